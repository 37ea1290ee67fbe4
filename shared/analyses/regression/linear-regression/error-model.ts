/** Fits the model under the chosen kind of scatter, and says what was done. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import type { Job } from '../../../job';
import { fitSerialErrors } from '../../../models/linear/autocorrelation';
import { type Covariances, allCovariances, classicalCovariance } from '../../../models/linear/covariance';
import { type ErrorStructure, knownErrors, weightedErrors } from '../../../models/linear/error-structure';
import { fitGroupWeights, fitSmoothedWeights } from '../../../models/linear/estimated-weights';
import { type LinearFit, fitLinear, logLikelihood } from '../../../models/linear/fit';
import { chiSquaredUpper } from '../../../numeric/distributions';
import { type Matrix, fromColumns, transpose } from '../../../numeric/matrix';
import { extent, pick } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { type Check, makeRecord, makeTable } from '../../../report/result';
import { count, estimatePhrase } from '../../../report/words';
import { takeWeights } from '../common/inputs';
import type { Part } from '../../present/parts';
import type { Options } from './fields';

/** Below these sizes the simulated coverage of intervals falls under 93%. */
const ROWS_FOR_SERIAL_ERRORS = 100;
const ROWS_FOR_SMOOTHED_WEIGHTS = 200;
const GROUP_ROWS_FOR_WEIGHTS = 10;

/** Calendar months differ in length by a tenth, and still count as even steps. */
const EVEN_STEPS = 1.15;

/** A group whose residuals are below this share of the overall variance is fitted exactly. */
const NO_SCATTER = 1e-20;

export interface ErrorModel {
  /** With no more than the known weights or covariance: the fit that the tests of assumptions examine. */
  initial: LinearFit;
  fit: LinearFit;
  covariance: Matrix;
  /** Absent where the weights were estimated. */
  alternatives?: Covariances;
  part: Part;
}

type Refined = Pick<ErrorModel, 'fit' | 'part'> & { covariance?: Matrix };

function refuseAliased(): never {
  throw new Refusal(
    'The weights or covariances are so uneven that the coefficients cannot be told apart. Check them, or remove predictors.',
  );
}

function givenErrors(sample: Sample, options: Options): ErrorStructure | undefined {
  const weights = takeWeights(sample, options.weights);
  if (options.errors !== 'known') return weights && weightedErrors(weights);
  const matrix = fromColumns(
    Array.from(sample.rows, (row) => sample.numbers(options.errorCovariance[row - 1])),
  );
  const isSymmetric = transpose(matrix).data.every(
    (value, at) => Math.abs(value - matrix.data[at]) <= 1e-8 * Math.abs(value),
  );
  const errors = isSymmetric && knownErrors(matrix);
  if (errors) return errors;
  throw new Refusal(
    `The covariance matrix is not ${isSymmetric ? 'positive definite' : 'symmetric'}. Check its values and the order of its columns.`,
    'errorCovariance',
  );
}

const roughIntervals = (cause: string): Check => ({
  level: 'warning',
  message: `${cause}, so the intervals are somewhat too narrow. Treat borderline results with caution.`,
});

function withGroupWeights(sample: Sample, initial: LinearFit, group: string): Refined {
  const { levels, members } = sample.groups(group);
  const meanSquares = members.map(
    (rows) => pick(initial.residuals, rows).reduce((total, e) => total + e * e, 0) / rows.length,
  );
  const exact = meanSquares.findIndex((value) => value < NO_SCATTER * initial.variance);
  if (exact >= 0)
    throw new Refusal(
      `${group} ${levels[exact]} has no scatter about the fit, so its weight would be infinite. Merge it with another group.`,
      'group',
    );
  const table = makeTable(
    {
      id: 'groupWeights',
      title: `Weights by ${group}`,
      section: 'assumptions',
      note: 'Each weight is 1 over the mean squared residual of the unweighted fit.',
    },
    levels,
    [
      ['group', group, (level) => level, 'text'],
      ['n', 'Rows', (_, g) => members[g].length, 'integer'],
      ['sd', 'Residual SD', (_, g) => Math.sqrt(meanSquares[g])],
      ['weight', 'Weight', (_, g) => 1 / meanSquares[g]],
    ],
  );
  const isSmall = members.some(({ length }) => length < GROUP_ROWS_FOR_WEIGHTS);
  return {
    ...(fitGroupWeights(initial, members) ?? refuseAliased()),
    part: {
      tables: [table],
      checks: isSmall
        ? [roughIntervals(`Some weights rest on fewer than ${GROUP_ROWS_FOR_WEIGHTS} rows`)]
        : [],
      methods: `Rows were weighted by the inverse of the residual variance within ${group}, with the standard errors of Fuller and Rao (1978).`,
    },
  };
}

function withSmoothedWeights(initial: LinearFit, { window, varianceFloor, steps: given }: Options): Refined {
  const { fit, covariance, steps } =
    fitSmoothedWeights(initial, { window, floor: varianceFloor, steps: given }) ?? refuseAliased();
  const checks: Check[] = [
    {
      level: 'info',
      message:
        steps === 0
          ? 'No reweighting step was taken: the fit is unweighted, with robust standard errors.'
          : `The weights were updated in ${count(steps, 'step')}.`,
    },
  ];
  if (fit.x.rows < ROWS_FOR_SMOOTHED_WEIGHTS)
    checks.push(roughIntervals(`Iterated weights need ${ROWS_FOR_SMOOTHED_WEIGHTS} rows or more`));
  const methods =
    `Weights were the inverse of a moving mean of ${window} squared residuals plus ${varianceFloor} ` +
    `times the residual variance, in ${count(steps, 'step')} (Van der Genugten 1993).`;
  return { fit, covariance, part: { checks, methods } };
}

function withSerialErrors(
  sample: Sample,
  initial: LinearFit,
  kind: 'ar1' | 'ma1',
  options: Options,
  job: Job,
): Refined {
  const { level, time } = options;
  if (initial.df < 3)
    throw new Refusal(
      'Too few rows to estimate a correlation between them as well. Add data, or choose independent rows.',
      'errors',
    );
  const settings = {
    level,
    weights: takeWeights(sample, options.weights),
    onFit: () => job.progress('Estimating the correlation'),
  };
  const { fit, parameter, lower, upper, likelihoodRatio, atEdge } =
    fitSerialErrors(initial.x, initial.y, kind, settings) ?? refuseAliased();
  const [name, meaning] =
    kind === 'ar1'
      ? ['AR(1)', 'correlation between neighbouring errors']
      : ['MA(1)', 'moving-average coefficient of the errors'];
  const p = chiSquaredUpper(likelihoodRatio, 1);
  const positions = Float64Array.from(time === undefined ? sample.rows : sample.numbers(time));
  const [shortest, longest] = extent(positions.slice(1).map((value, i) => value - positions[i]));
  const checks: Check[] = [];
  if (longest > EVEN_STEPS * shortest)
    checks.push({
      level: 'warning',
      message: `The series has gaps or uneven steps, but ${name} errors treat successive rows as equally far apart.`,
    });
  if (atEdge)
    checks.push({
      level: 'warning',
      message: `The ${meaning} is at the edge of its range, so the intervals are not reliable. Add a missing trend, or choose other errors.`,
    });
  if (sample.size < ROWS_FOR_SERIAL_ERRORS)
    checks.push(
      roughIntervals(`The correlation is estimated from fewer than ${ROWS_FOR_SERIAL_ERRORS} rows`),
    );
  const table = makeRecord(
    {
      id: 'correlation',
      title: `${name} errors`,
      note: 'The interval is from the profile likelihood; P compares with independent rows.',
    },
    [
      ['estimate', kind === 'ar1' ? 'Correlation (ρ)' : 'Coefficient (θ)', parameter],
      ['lower', 'Lower', lower],
      ['upper', 'Upper', upper],
      ['logLikelihood', 'Log-likelihood', logLikelihood(fit)],
      ['p', 'P', p, 'p'],
    ],
  );
  const summary = [`The ${meaning} is ${estimatePhrase({ estimate: parameter, lower, upper, p }, level)}.`];
  return {
    fit,
    part: {
      summary,
      checks,
      tables: [table],
      methods: `Errors followed an ${name} process in ${time ?? 'row'} order, estimated by maximum likelihood.`,
    },
  };
}

function refine(sample: Sample, initial: LinearFit, options: Options, job: Job): Refined {
  const { errors } = options;
  if (errors === 'independent' || errors === 'known' || initial.isPerfect)
    return {
      fit: initial,
      part: {
        methods:
          errors === 'known' ? 'The covariance of the errors was taken as known up to a factor.' : undefined,
      },
    };
  if (errors === 'group-weights') return withGroupWeights(sample, initial, options.group!);
  return errors === 'smoothed-weights'
    ? withSmoothedWeights(initial, options)
    : withSerialErrors(sample, initial, errors, options, job);
}

export function fitErrorModel(sample: Sample, design: Design, options: Options, job: Job): ErrorModel {
  const initial =
    fitLinear(design.x, sample.varying(options.outcome), givenErrors(sample, options)) ?? refuseAliased();
  const { fit, part, covariance } = refine(sample, initial, options, job);
  if (covariance) return { initial, fit, part, covariance };
  const isRobust = options.covariance !== 'classical';
  const alternatives = isRobust || options.assumptions ? allCovariances(fit) : undefined;
  if (isRobust && alternatives!.aloneRow >= 0) {
    throw new Refusal(
      `Row ${sample.rows[alternatives!.aloneRow]} alone decides a coefficient, ` +
        'as when a level has one row, so robust standard errors cannot be computed. ' +
        'Merge that level, or use classical ones.',
      'covariance',
    );
  }
  return {
    initial,
    fit,
    part,
    alternatives,
    covariance: alternatives?.[options.covariance] ?? classicalCovariance(fit),
  };
}
