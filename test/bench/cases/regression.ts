import { findAnalysis } from '../../../shared/analyses/catalogue';
import {
  chosenErrors,
  findStarts,
  fitErrors,
} from '../../../shared/analyses/curves/nonlinear-regression/fitting';
import { setUp } from '../../../shared/analyses/curves/nonlinear-regression/setup';
import { prepareAnalysis } from '../../../shared/analyses/frame/run-analysis';
import { tableOf } from '../../../shared/data/table';
import { deleteEachCase } from '../../../shared/models/linear/deletion';
import { fitLinear } from '../../../shared/models/linear/fit';
import { covarianceOf } from '../../../shared/models/nonlinear/covariance';
import { Likelihood } from '../../../shared/models/nonlinear/likelihood';
import { diagonal, fromColumns } from '../../../shared/numeric/matrix';
import { Random } from '../../../shared/numeric/random';
import { skewedColumns } from '../../support/skewed';
import { whole } from '../whole';

/** Four normal predictors and t(4) errors, with a fifth of the outcomes below a limit. */
function censored(n) {
  const random = new Random(1);
  const xs = [1, 2, 3, 4].map(() => Array.from({ length: n }, () => random.normal()));
  const latent = xs[0].map((_, i) => xs.reduce((total, x) => total + x[i], random.t(4)));
  return {
    y: latent.map((value) => Math.max(value, -2)),
    below: latent.map((value) => Number(value < -2)),
    ...Object.fromEntries(xs.map((x, j) => [`x${j + 1}`, x])),
  };
}

const TOBIT = { outcome: 'y', censored: 'below', predictors: ['x1', 'x2', 'x3', 'x4'], errors: 't', nu: 4 };
const FIT_ONLY = { compare: false, profiles: false, scaleTest: false, simulations: 0 };

export const benchmarks = [
  {
    task: 'Least squares with deletion measures, 10 coefficients, n = 1,000,000',
    ratio: 2,
    data: () => skewedColumns(1_000_000, 9),
    ogive({ y, ...predictors }) {
      const [x, outcome] = [
        fromColumns([y.map(() => 1), ...Object.values(predictors)]),
        Float64Array.from(y),
      ];
      return () => {
        const fit = fitLinear(x, outcome);
        const { studentized, dffits, dfbetas } = deleteEachCase(fit);
        return [...fit.coefficients, studentized[0], dffits[0], dfbetas.data[1]];
      };
    },
    peer: {
      name: 'lm and influence.measures',
      code: 'f <- lm(y ~ ., d); m <- influence.measures(f)$infmat; c(coef(f), m[1, "dffit"] * sqrt(1 / m[1, "hat"] - 1), m[1, "dffit"], m[1, 2])',
    },
  },
  {
    task: 'Censored t regression with standard errors, n = 100,000',
    ratio: 2,
    tolerance: 1e-5,
    data: () => censored(100_000),
    ogive(data) {
      const table = tableOf(data);
      return () => {
        const { sample, options } = prepareAnalysis(findAnalysis('nonlinear-regression'), table, {
          ...TOBIT,
          ...FIT_ONLY,
        });
        const setup = setUp(sample, options);
        const fit = fitErrors(setup, findStarts(setup), chosenErrors(setup));
        const variances = diagonal(covarianceOf(new Likelihood(fit.problem), fit, 'observed'));
        return [...fit.theta.slice(0, 5), ...variances.slice(0, 5).map(Math.sqrt)];
      };
    },
    peer: {
      name: 'survreg',
      setup: 'library(survival)',
      code: 'f <- survreg(Surv(y, !below, type = "left") ~ x1 + x2 + x3 + x4, d, dist = "t", parms = 4); c(coef(f), sqrt(diag(vcov(f)))[1:5])',
    },
  },
  {
    task: 'The same with its tables and plots, without diagnostics',
    seconds: 1,
    data: () => censored(100_000),
    ...whole('nonlinear-regression', { ...TOBIT, ...FIT_ONLY, diagnostics: false }),
  },
  {
    task: 'Censored t regression, n = 200, with every deletion refitted',
    seconds: 1,
    data: () => censored(200),
    ...whole('nonlinear-regression', { ...TOBIT, ...FIT_ONLY, deletion: 'refit' }),
  },
];
