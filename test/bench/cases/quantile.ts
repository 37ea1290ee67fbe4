import { serialJob } from '../../../shared/job';
import { bootstrapQuantiles, drawCovariance } from '../../../shared/models/quantile/bootstrap';
import { exactDeletion } from '../../../shared/models/quantile/deletion';
import { fitQuantile } from '../../../shared/models/quantile/fit';
import { fitModel, quantileData } from '../../../shared/models/quantile/model';
import { whiten } from '../../../shared/models/quantile/whiten';
import { diagonal, fromColumns } from '../../../shared/numeric/matrix';
import { Random } from '../../../shared/numeric/random';
import { indices } from '../../../shared/numeric/summaries';
import { whole } from '../whole';

/** Normal predictors and t errors with 3 degrees of freedom; k counts the intercept. */
function simulated(n, k) {
  const random = new Random(1);
  const predictors = Array.from({ length: k - 1 }, () => new Float64Array(n).map(() => random.normal()));
  const y = new Float64Array(n).map((_, i) => predictors.reduce((total, x) => total + x[i], 1 + random.t(3)));
  return { y, ...Object.fromEntries(predictors.map((x, j) => [`x${j + 1}`, x])) };
}

const designOf = ({ y, ...predictors }) => fromColumns([y.map(() => 1), ...Object.values(predictors)]);
const medianModel = (x, y) => fitModel(quantileData(whiten(x), y), 0.5);
const setup = 'library(quantreg); y <- d$y; x <- cbind(1, as.matrix(d[-1]))';

/** The simplex is left out where it takes many times as long as the others. */
const fits = [
  [5000, ['br', 'fn', 'pfn']],
  [100_000, ['fn', 'pfn']],
  [1_000_000, ['fn', 'pfn']],
].map(([n, methods]) => ({
  task: `Quantile fit, 10 coefficients, n = ${n.toLocaleString('en')}`,
  ratio: 2,
  tolerance: 1e-4,
  data: () => simulated(n, 10),
  ogive(data) {
    const x = designOf(data);
    return () => fitQuantile(x, data.y, 0.5).coefficients;
  },
  peer: {
    name: `quantreg, best of ${methods.join(', ')}`,
    setup,
    code: methods.map((method) => `rq.fit(x, y, 0.5, method = "${method}")$coefficients`),
  },
}));

export const benchmarks = [
  ...fits,
  {
    task: 'Quantile regression, 1,000 pairs bootstraps, n = 2,000, 6 coefficients',
    ratio: 3,
    // The two draw different resamples, so the standard errors (about 0.03) agree only to about 4%.
    tolerance: 0.005,
    data: () => simulated(2000, 6),
    ogive(data) {
      const x = designOf(data);
      const settings = { method: 'pairs', seed: 1, replicates: 1000 };
      return async () => {
        const { joint } = await bootstrapQuantiles([medianModel(x, data.y)], settings, serialJob());
        return diagonal(drawCovariance(joint)).map(Math.sqrt);
      };
    },
    peer: {
      name: 'boot.rq, best of xy, pxy',
      setup,
      code: ['xy', 'pxy'].map(
        (method) =>
          `set.seed(1); apply(boot.rq(x, y, 0.5, R = 1000, bsmethod = "${method}", coef = rq.fit(x, y)$coefficients)$B, 2, sd)`,
      ),
    },
  },
  {
    task: 'Quantile regression, exact deletion of every case, the same data',
    ratio: 50,
    data: () => simulated(2000, 6),
    ogive(data) {
      const x = designOf(data);
      return async () => {
        const model = medianModel(x, data.y);
        const { changes } = await exactDeletion(model, indices(x.rows), serialJob());
        return changes.data.map((change, at) => change + model.coefficients[at % x.cols]);
      };
    },
    peer: {
      name: 'a loop of rq.fit',
      setup,
      code: 'sapply(seq_along(y), function(i) rq.fit(x[-i, ], y[-i], 0.5)$coefficients)',
    },
  },
  {
    task: 'Quantile regression, the whole default analysis, 10 coefficients, n = 100,000',
    seconds: 5,
    data: () => simulated(100_000, 10),
    ...whole('quantile-regression', { outcome: 'y', predictors: Object.keys(simulated(1, 10)).slice(1) }),
  },
];
