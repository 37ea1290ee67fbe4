/** The series as the search takes it, and the regimes that a set of breaks gives. */
import type { Sample } from '../../../data/sample';
import { INTERCEPT } from '../../../formula/design';
import { type Step, StepDesign } from '../../../models/breaks/steps';
import { isTwoValued } from '../../../models/quantile/columns';
import { columnAt, dot, fromColumns, matrixOf, quadraticForm, scaled } from '../../../numeric/matrix';
import { leastSquares } from '../../../numeric/qr';
import { mean, standardDeviation } from '../../../numeric/summaries';
import { type Estimate, waldEstimate } from '../../../numeric/wald';
import { Refusal } from '../../../refusal';
import { coefficientLabel } from '../../present/coefficients';
import type { Series } from '../../present/series';
import { type Options, checkedSeries } from './definition';

/** Residuals this small beside the outcome's spread are rounding error. */
const PERFECT = 1e-10;

export interface Setting {
  options: Options;
  series: Series;
  /** Row t of the design is reading t + skipped. */
  skipped: number;
  design: StepDesign;
  /** A coefficient in the data's units is offset + value/scale. */
  columns: { name: string; scale: number; offset: number }[];
  breaking: number[];
  /** What was taken from the outcome. */
  centre: number;
}

/** Continuous predictors are centred, so that a slope turns about their mean and the intercept is the level there. */
export function prepare(sample: Sample, options: Options): Setting {
  const { series, design } = checkedSeries(sample, options);
  const skipped = Number(options.lagged);
  const raw = [
    ...design.coefficients.map((coefficient, j) => ({
      name: j === 0 ? 'level' : coefficientLabel(coefficient),
      term: j === 0 ? INTERCEPT : coefficient.term,
      values: columnAt(design.x, j).subarray(skipped),
    })),
    ...(skipped
      ? [{ name: 'previous reading', term: undefined, values: series.values.subarray(0, -1) }]
      : []),
  ].slice(options.intercept ? 0 : 1);
  const centre = mean(series.values.subarray(skipped));
  const columns = raw.map(({ name, term, values }) => ({
    name,
    scale: term === INTERCEPT ? 1 : standardDeviation(values),
    offset: term === INTERCEPT ? centre : 0,
  }));
  const x = fromColumns(
    raw.map(({ values }, k) => {
      const middle = options.intercept && isTwoValued(values) ? 0 : mean(values);
      return values.map((value) => (value - middle) / columns[k].scale);
    }),
  );
  const steps = new StepDesign(
    x,
    series.values.subarray(skipped).map((value) => value - centre),
  );
  if (!((steps.refit([])?.rss ?? 0) > PERFECT * dot(steps.y, steps.y)))
    throw new Refusal(
      `The predictors give ${series.name} exactly, or repeat one another, so no break can be judged. Remove one.`,
      'predictors',
    );
  const breaking = [...raw.keys()].filter(
    (k) =>
      raw[k].term !== undefined && (options.breaking.length === 0 || options.breaking.includes(raw[k].term)),
  );
  return { options, series, skipped, design: steps, columns, breaking, centre };
}

export interface Regime extends Estimate {
  k: number;
  from: number;
  /** The row after its last. */
  to: number;
  /** From the regime before. */
  change?: Estimate;
}

/** @param whiten Applied to the outcome and to each column, for generalized least squares. */
export function regimesOf(
  { design, columns, options }: Setting,
  breaks: Step[],
  whiten = (values: Float64Array) => values,
): Regime[] {
  const [steps, { rows, cols, data }] = [[...design.base, ...breaks], design.x];
  const x = matrixOf(rows, steps.length, (t, at) => (t >= steps[at].t ? data[t * cols + steps[at].k] : 0));
  const fit = leastSquares(fromColumns(steps.map((_, at) => whiten(columnAt(x, at)))), whiten(design.y));
  if (!fit) return [];
  const covariance = scaled(fit.unscaledCovariance, fit.sumOfSquares / (rows - steps.length));
  return columns.flatMap(({ scale, offset }, k) => {
    const own = steps.filter((step) => step.k === k).sort((a, b) => a.t - b.t);
    const estimateOf = (counted: Step[], shift: number) => {
      const weights = steps.map((step) => Number(counted.includes(step)) / scale);
      return waldEstimate(
        shift + dot(weights, fit.coefficients),
        Math.sqrt(quadraticForm(covariance, weights)),
        options.level,
        rows - steps.length,
      );
    };
    return own.map((step, at) => ({
      k,
      from: step.t,
      to: own[at + 1]?.t ?? rows,
      ...estimateOf(own.slice(0, at + 1), offset),
      change: at > 0 ? estimateOf([step], 0) : undefined,
    }));
  });
}
