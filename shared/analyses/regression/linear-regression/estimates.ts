/** The coefficients and predictions, with their intervals. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { criticalValue } from '../../../numeric/distributions';
import { dot, entry, quadraticForm, rowOf } from '../../../numeric/matrix';
import { type Estimate, waldEstimate } from '../../../numeric/wald';
import { type Check, type ResultTable, makeTable } from '../../../report/result';
import { count, estimatePhrase, formatNumber, formatPercent, listOf } from '../../../report/words';
import {
  coefficientEffects,
  coefficientLabel,
  coefficientSentences,
  estimateColumns,
} from '../../present/coefficients';
import { describeProfile, extrapolationChecks } from '../common/new-cases';
import type { Part } from '../../present/parts';
import type { ErrorModel } from './error-model';
import type { Options } from './fields';
import type { Reported } from './prior-information';

/** A common rule of thumb: with fewer rows for each slope, a model fits its own sample far better than the next. */
const ROWS_PER_SLOPE = 5;
const MOST_PREDICTION_SENTENCES = 2;

const STANDARD_ERRORS = {
  classical: '',
  hc0: ' and heteroscedasticity-consistent (HC0) standard errors',
  hc1: ' and heteroscedasticity-consistent (HC1) standard errors',
  hc3: ' and heteroscedasticity-consistent (HC3) standard errors',
  jackknife: ' and jackknife standard errors',
};

/** A combination that the restrictions fix has no interval. */
function infer(
  { coefficients, centre, df }: Reported,
  weights: ArrayLike<number>,
  variance: number,
  level: number,
): Estimate {
  return {
    ...waldEstimate(dot(weights, centre), variance > 0 ? Math.sqrt(variance) : NaN, level, df),
    estimate: dot(weights, coefficients),
  };
}

function sizeChecks({ fit }: ErrorModel, design: Design, outcome: string): Check[] {
  if (fit.isPerfect) {
    const message =
      `The predictors give ${outcome} exactly (a perfect fit), so standard errors, ` +
      `P values and diagnostics are not defined. Check whether ${outcome} was computed from them.`;
    return [{ level: 'warning', message }];
  }
  const slopes = design.x.cols - Number(design.intercept);
  if (design.x.rows >= ROWS_PER_SLOPE * slopes) return [];
  return [
    {
      level: 'warning',
      message:
        `There are only ${count(design.x.rows, 'row')} for ${count(slopes, 'slope')}, ` +
        'so the model will fit new patients less well than these. Consider fewer predictors.',
    },
  ];
}

function standardErrorTable(design: Design, { alternatives }: ErrorModel): ResultTable[] {
  if (!alternatives || alternatives.aloneRow >= 0) return [];
  const se = (kind: Options['covariance']) => (_: unknown, j: number) =>
    Math.sqrt(entry(alternatives[kind], j, j));
  const note =
    'Robust standard errors far from the classical ones are a sign of unequal scatter. HC1 is also the weighted jackknife.';
  return [
    makeTable(
      {
        id: 'standardErrors',
        title: 'Standard errors by each method',
        section: 'assumptions',
        group: 'Equal scatter',
        supplementary: true,
        note,
      },
      design.coefficients,
      [
        ['term', 'Term', coefficientLabel, 'text'],
        ['classical', 'Classical', se('classical')],
        ['hc0', 'HC0', se('hc0')],
        ['hc1', 'HC1', se('hc1')],
        ['hc3', 'HC3', se('hc3')],
        ['jackknife', 'Jackknife', se('jackknife')],
        ['jackknifeEstimate', 'Jackknife estimate', (_, j) => alternatives.jackknifeEstimate[j]],
      ],
    ),
  ];
}

export function coefficientPart(
  sample: Sample,
  design: Design,
  model: ErrorModel,
  reported: Reported,
  options: Options,
): Part {
  const { outcome, level, weights, predictors } = options;
  const unitVector = (j: number) => reported.centre.map((_, l) => Number(l === j));
  const estimates = design.coefficients.map((_, j) =>
    infer(reported, unitVector(j), entry(reported.covariance, j, j), level),
  );
  const note =
    `Each estimate is the difference in mean ${outcome} for one unit more of the term, ` +
    'or against the reference level.' +
    `${design.intercept ? ' The intercept is the mean when every term is zero.' : ''}`;
  const table = makeTable(
    { id: 'coefficients', title: `Coefficients for mean ${outcome}`, note },
    estimates,
    [
      ['term', 'Term', (_, j) => coefficientLabel(design.coefficients[j]), 'text'],
      ...estimateColumns((estimate: Estimate) => estimate, level, ['p']),
      ['t', 't', ({ statistic }) => statistic],
      ['p', 'P', ({ p }) => p, 'p'],
      reported.isRestricted && ['unrestricted', 'Unrestricted', (_, j) => model.fit.coefficients[j]],
    ],
  );
  const on = predictors.length > 0 ? ` on ${listOf(predictors, 30)}` : '';
  const method = model.fit.errors
    ? `${model.fit.errors.independent ? 'weighted' : 'generalised'} least squares${weights ? ` (weights: ${weights})` : ''}`
    : 'least squares';
  return {
    summary: coefficientSentences(design.coefficients, estimates, {
      quantity: `mean ${outcome}`,
      level,
      unit: sample.unit(outcome),
    }),
    checks: sizeChecks(model, design, outcome),
    tables: [table, ...(model.fit.isPerfect ? [] : standardErrorTable(design, model))],
    effects: coefficientEffects(design.coefficients, estimates),
    methods:
      `${outcome} was regressed${on}${design.intercept ? '' : ' without an intercept'} in ` +
      `${count(sample.size, 'row')} by ${method}, with ${formatPercent(level, 5)} t ` +
      `intervals${STANDARD_ERRORS[options.covariance]}.`,
  };
}

export function predictionPart(sample: Sample, design: Design, reported: Reported, options: Options): Part {
  const { predict, level, outcome, errors } = options;
  if (predict.length === 0) return {};
  const x = design.encode(predict);
  const hasOneScatter = options.weights === undefined && ['independent', 'ar1', 'ma1'].includes(errors);
  const cases = predict.map((profile, i) => {
    const variance = quadraticForm(reported.covariance, rowOf(x, i));
    const mean = infer(reported, rowOf(x, i), variance, level);
    const margin = hasOneScatter
      ? criticalValue(level, reported.df) * Math.sqrt(variance + reported.variance)
      : NaN;
    return {
      name: describeProfile(design.variables, profile),
      mean,
      low: mean.estimate - margin,
      high: mean.estimate + margin,
    };
  });
  const note = hasOneScatter
    ? 'The first interval is for the mean of such patients. The prediction limits are for one new patient, and assume normal, equal scatter.'
    : 'The interval is for the mean of such patients. There are no limits for one new patient, whose scatter is not known.';
  const table = makeTable({ id: 'predictions', title: `Predicted ${outcome}`, note }, cases, [
    ['case', 'New case', ({ name }) => name, 'text'],
    ...estimateColumns(({ mean }: (typeof cases)[number]) => mean, level, ['p']),
    hasOneScatter && ['predictionLower', 'Lower prediction limit', ({ low }) => low],
    hasOneScatter && ['predictionUpper', 'Upper prediction limit', ({ high }) => high],
  ]);
  const summary = cases.slice(0, MOST_PREDICTION_SENTENCES).map(({ name, mean, low, high }) => {
    const single = Number.isNaN(low)
      ? ''
      : `; the ${formatPercent(level, 5)} prediction interval for one patient is ${formatNumber(low)} to ${formatNumber(high)}`;
    return `For ${name}, the predicted mean ${outcome} is ${estimatePhrase({ ...mean, p: undefined }, level, sample.unit(outcome))}${single}.`;
  });
  return { summary, tables: [table], checks: extrapolationChecks(sample, design.variables, predict) };
}
