/** Residuals, weights and their plots. */
import { ABOVE, BELOW, EXACT } from '../../../data/table';
import type { Job } from '../../../job';
import { type Residuals, residualsOf, weightsOf } from '../../../models/nonlinear/cases';
import { lawAt } from '../../../models/nonlinear/likelihood';
import { envelopeTask } from '../../../models/nonlinear/refits';
import { normalQuantile } from '../../../numeric/distributions';
import { extent, median, quantileOfSorted } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import type { Check } from '../../../report/result';
import { capitalize, formatNumber, rowsPhrase } from '../../../report/words';
import { quantilePlot } from '../../present/plots';
import { WITHIN } from '../limits';
import { horizontalAxis } from './curve-figure';
import { USUAL_SIMULATIONS } from './fields';
import { type Fitted, type Part, isAffordable } from './fitting';
import { errorsName } from './wording';

/** A simulation's refit and its residuals, in passes over the data. Residuals of skewed errors need an integral a row. */
const PASSES_A_SIMULATION = { symmetric: 10, skewed: 40 };
/** With fewer simulations the 2.5% and 97.5% points are not defined. */
const FEWEST_SIMULATIONS = 39;
/** A row is called an outlier where normal scatter of the same middle spread would give one in this share of data sets. */
const OUTLIER_CHANCE = 0.01;
const QUARTILE_OF_NORMAL = 0.6745;
/** And, where the errors have heavy tails, if it also counts less than this beside the typical row. */
const SMALL_WEIGHT = 0.35;

export interface CaseValues extends Residuals {
  /** Observed minus fitted; NaN in a censored row. */
  raw: Float64Array;
  /** NaN also where the errors have no variance. */
  pearson: Float64Array;
  weights: Float64Array;
  outliers: number[];
}

export function caseValues({ likelihood, fit, limits, sample }: Fitted): CaseValues {
  const residuals = residualsOf(likelihood, fit);
  const { fitted, scales } = residuals;
  const weights = weightsOf(likelihood, fit, residuals);
  const deviation = Math.sqrt(lawAt(fit.problem, fit.theta, fit.tails).variance());
  const raw = fitted.map((mean, i) => (limits.sides[i] === EXACT ? limits.values[i] - mean : NaN));
  const pearson = raw.map((residual, i) => (deviation < Infinity ? residual / scales[i] / deviation : NaN));
  const gaps = fitted.map(
    (mean, i) => Math.max(0, limits.lower[i] - mean, mean - limits.upper[i]) / scales[i],
  );
  const measured = gaps.filter((_, i) => limits.sides[i] === EXACT);
  const far = -normalQuantile(OUTLIER_CHANCE / 2 / sample.size);
  const [spread, typicalWeight] = [
    Math.max(1, measured.length > 0 ? median(measured) / QUARTILE_OF_NORMAL : 1),
    median(weights),
  ];
  const isOutlier = (i: number) =>
    fit.problem.family === 'normal'
      ? Math.abs(residuals.quantile[i]) > far
      : gaps[i] > far * spread && weights[i] < SMALL_WEIGHT * typicalWeight;
  return {
    ...residuals,
    raw,
    pearson,
    weights,
    outliers: [...gaps.keys()].filter(isOutlier).sort((a, b) => gaps[b] - gaps[a]),
  };
}

/** The limit on one side that holds for every row: as given, or the one limit in the data if no measured value is beyond it. */
function assayLimit({ limits, options }: Fitted, side: number): number {
  const given = side === BELOW ? options.lowerLimit : options.upperLimit;
  const [low, high] = extent(limits.values.filter((_, i) => limits.sides[i] === side));
  return (
    given ??
    (low === high && limits.values.every((value) => side * value <= side * low) ? low : side * Infinity)
  );
}

async function simulateEnvelopes(fitted: Fitted, job: Job) {
  const { fit, options, limits, sample } = fitted;
  const passes = PASSES_A_SIMULATION[fit.problem.skew ? 'skewed' : 'symmetric'];
  const isChosen = options.simulations !== USUAL_SIMULATIONS;
  const runs = [options.simulations, FEWEST_SIMULATIONS].find(
    (count) => isChosen || isAffordable(fitted, fit.problem, count * passes),
  );
  if (runs === undefined)
    return { note: ' To save time no envelope was simulated; set the number of simulations to get one.' };
  if (runs === 0) return { note: '' };
  const assay: [number, number] = [assayLimit(fitted, BELOW), assayLimit(fitted, ABOVE)];
  const draws = (
    await job.map(envelopeTask, { fit, seed: options.seed, assay }, runs, 'Simulating the residual envelope')
  ).filter((draw) => draw !== null);
  if (draws.length === 0) return { note: ' No envelope could be simulated.' };
  function envelope(kind: 'quantile' | 'martingale') {
    const [lower, upper, column] = [
      new Float64Array(sample.size),
      new Float64Array(sample.size),
      new Float64Array(draws.length),
    ];
    for (let i = 0; i < sample.size; i++) {
      draws.forEach((draw, run) => (column[run] = draw[kind][i]));
      column.sort();
      [lower[i], upper[i]] = [quantileOfSorted(column, 0.025), quantileOfSorted(column, 0.975)];
    }
    return { name: '95% envelope', lower, upper };
  }
  const known = assay.filter(Number.isFinite).map((limit) => formatNumber(limit));
  const isCovered = limits.sides.every(
    (side) => side === EXACT || (side !== WITHIN && Number.isFinite(assay[Number(side === ABOVE)])),
  );
  const rule =
    limits.censoredCount === 0
      ? ''
      : isCovered
        ? `, censored at ${known.join(' and ')}`
        : '; each censored row kept its own limits, as those of the assay were not given';
  return {
    quantile: envelope('quantile'),
    martingale: envelope('martingale'),
    note: ` The band holds 95% of ${draws.length} refits to data simulated from the model${rule}.`,
  };
}

function scatterPlots(fitted: Fitted, cases: CaseValues): Figure[] {
  const { sample, limits, model, fit, options } = fitted;
  const along = model
    ? horizontalAxis(fitted, model.x)
    : { axis: { label: `Fitted ${sample.label(options.outcome)}` }, positions: cases.fitted, note: '' };
  const plot = (
    id: string,
    title: string,
    label: string,
    y: Float64Array,
    caption: string,
    supplementary: boolean,
    rule?: number,
  ): Figure => ({
    id,
    title,
    caption: caption + along.note,
    section: 'assumptions',
    supplementary,
    x: along.axis,
    y: { label },
    layers: [
      ...(rule === undefined ? [] : [{ kind: 'rule' as const, y: rule }]),
      {
        kind: 'points',
        x: along.positions,
        y,
        rows: sample.rows,
        flagged: cases.outliers,
        censoring: limits.censoredCount > 0 ? limits.sides : undefined,
      },
    ],
  });
  const reading =
    'An even band around zero supports the model. A bend suggests another curve, and a funnel that the scatter changes.';
  const figures = [
    plot(
      'residuals',
      'Residuals',
      'Quantile residual',
      cases.quantile,
      `Residuals on the scale of a standard normal. ${reading}`,
      false,
      0,
    ),
  ];
  if (cases.pearson.some(Number.isFinite))
    figures.push(
      plot(
        'pearson',
        'Pearson residuals',
        'Pearson residual',
        cases.pearson,
        `Measured values only, in standard deviations. ${reading}`,
        true,
        0,
      ),
    );
  if (fit.problem.family !== 'normal')
    figures.push(
      plot(
        'weights',
        'Weight of each row',
        'Weight',
        cases.weights,
        'Rows far from the fit get a small weight, and so count less.',
        false,
      ),
    );
  return figures;
}

export async function residualPlots(fitted: Fitted, cases: CaseValues, job: Job): Promise<Part> {
  const { sample, limits, fit } = fitted;
  const envelopes = await simulateEnvelopes(fitted, job);
  const common = { rows: sample.rows, censoring: limits.censoredCount > 0 ? limits.sides : undefined };
  const reading =
    `If ${errorsName(fit)} errors suit the data, nearly all points follow the ` +
    `${envelopes.quantile ? 'band' : 'line'}.${envelopes.note}`;
  const plots = [
    quantilePlot({
      ...common,
      id: 'qq',
      title: 'Do the residuals follow the chosen scatter?',
      caption: reading,
      label: 'Quantile residual',
      values: cases.quantile,
      envelope: envelopes.quantile,
    }),
    quantilePlot({
      ...common,
      id: 'qq-martingale',
      title: 'Martingale-type residuals',
      caption: `These are positive for low readings. ${reading}`,
      label: 'Martingale-type residual',
      values: cases.martingale,
      envelope: envelopes.martingale,
      supplementary: true,
    }),
  ];
  const rows = capitalize(rowsPhrase(cases.outliers.map((i) => sample.rows[i])));
  const lie = cases.outliers.length === 1 ? 'lies' : 'lie';
  const outliers: Check =
    fit.problem.family === 'normal'
      ? {
          level: 'warning',
          message: `${rows} ${lie} far from the fit. Normal errors give such rows full weight; Student t errors would not.`,
        }
      : {
          level: 'info',
          message: `${rows} ${lie} far from the fit and got little weight. Check for errors of entry.`,
        };
  const [residuals, ...others] = scatterPlots(fitted, cases);
  return { figures: [residuals, ...plots, ...others], checks: cases.outliers.length > 0 ? [outliers] : [] };
}
