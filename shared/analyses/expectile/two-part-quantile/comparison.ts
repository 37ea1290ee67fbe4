/** The positive amounts by a quantile mixed model, whose normal patient levels stand in for the classes. */
import type { Job } from '../../../job';
import { effectSizes, startFromNormalFit } from '../../../models/bayes-mixed/start';
import type { MixedData } from '../../../models/mixed/data';
import { fitMixed } from '../../../models/mixed/fit';
import { levelsTask } from '../../../models/quantile-mixed/refits';
import { cholesky } from '../../../numeric/cholesky';
import { entry, matrixOf, submatrix } from '../../../numeric/matrix';
import { indices, pick } from '../../../numeric/summaries';
import { makeTable } from '../../../report/result';
import { coefficientLabel } from '../../present/coefficients';
import type { Part } from '../../present/parts';
import type { Level } from './levels';
import type { Setting } from './setting';

export async function comparisonPart(
  { data, positive, taus }: Setting,
  levels: Level[],
  job: Job,
): Promise<Part> {
  const rows = indices(data.y.length).filter((row) => !Number.isNaN(data.y[row]));
  const starts = Int32Array.from(
    [...rows.keys(), rows.length].filter((at) => data.subjects[rows[at]] !== data.subjects[rows[at - 1]]),
  );
  const [common, own] = [positive.part.common, positive.part.own].map((part) => submatrix(part, rows, null));
  const x = matrixOf(rows.length, common.cols + own.cols, (i, j) =>
    j < common.cols ? entry(common, i, j) : entry(own, i, j - common.cols),
  );
  const mixed: MixedData = {
    starts,
    time: Float64Array.from(rows),
    y: pick(data.y, rows),
    sides: new Int8Array(rows.length),
    mean: { kind: 'linear', x, z: submatrix(own, null, [0]) },
  };
  const normal =
    starts.length <= rows.length ? fitMixed(mixed, { correlation: 'none', diagonal: true }) : undefined;
  const missing: Part = {
    checks: [
      {
        level: 'info',
        message:
          'The quantile mixed model could not be fitted to the positive values, so that comparison is left out.',
      },
    ],
  };
  if (!normal?.converged || !cholesky(normal.covariance)) return missing;
  const input = {
    data: mixed,
    levels: taus,
    form: 'diagonal' as const,
    start: startFromNormalFit(normal),
    covariance: normal.covariance,
    effectSizes: effectSizes(normal),
    smoothed: false,
  };
  const fits = await job.map(levelsTask, input, taus.length, 'Fitting the quantile mixed model');
  if (fits.some(({ uncertainty }) => !uncertainty)) return missing;
  const terms = fits.flatMap(({ fit, uncertainty }, at) => {
    // The change of units is linear, so it carries each patient's influence as it does the coefficients.
    const influences = Array.from(indices(starts.length - 1), (i) =>
      positive.reported(submatrix(uncertainty!.changes, [i], null).data, 0),
    );
    return positive.design.coefficients.map((coefficient, j) => ({
      tau: fit.tau,
      term: coefficientLabel(coefficient),
      estimate: positive.reported(fit.beta, 0)[j],
      se: Math.sqrt(influences.reduce((total, change) => total + change[j] ** 2, 0)),
      classes: positive.common.includes(j) ? positive.reported(levels[at].fit.positive, 0)[j] : NaN,
    }));
  });
  const note =
    'Of the positive values alone, with a normal level for each patient and sandwich standard errors.';
  return {
    tables: [
      makeTable(
        { id: 'comparison', title: 'Compared with a quantile mixed model', note, supplementary: true },
        terms,
        [
          ['tau', 'Quantile', ({ tau }) => tau],
          ['term', 'Term', ({ term }) => term, 'text'],
          ['classes', 'With classes', ({ classes }) => classes],
          ['estimate', 'Mixed model', ({ estimate }) => estimate],
          ['se', 'SE', ({ se }) => se],
        ],
      ),
      makeTable(
        { id: 'comparison-fit', title: 'The quantile mixed model’s fit', supplementary: true },
        fits,
        [
          ['tau', 'Quantile', ({ fit }) => fit.tau],
          ['variance', 'Variance between patients', ({ fit }) => fit.d.data[0]],
          ['sigma', 'Scale σ', ({ fit }) => fit.sigma],
          ['logLikelihood', 'Log-likelihood', ({ fit }) => fit.logLikelihood],
        ],
      ),
    ],
  };
}
