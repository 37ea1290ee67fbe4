/** From the sample to the unweighted rows that the estimators take. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { type QuantileData, quantileData } from '../../../models/quantile/model';
import { whiten } from '../../../models/quantile/whiten';
import { type Matrix, submatrix } from '../../../numeric/matrix';
import { indices, pick, sum } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Check, Findings } from '../../../report/result';
import { capitalize, count, listOf, quantileName, rowsPhrase } from '../../../report/words';
import { type ModelOptions, checkedDesign } from './fields';

/** With fewer cases than this for each coefficient beyond a quantile, large-sample intervals lose their coverage. */
const CASES_BEYOND = 5;

/** What figures of a fit need. */
export type Observed = Pick<Setting, 'sample' | 'design' | 'outcome' | 'y'>;

export interface Setting {
  sample: Sample;
  design: Design;
  outcome: string;
  /** The sample's own outcome and weights. */
  y: Float64Array;
  weights?: Float64Array;
  /** Rows repeated by their counts, or multiplied by their weights. */
  data: QuantileData;
  /** For each row of `data`: the sample's index of it, and what it was multiplied by. */
  source: Int32Array;
  multipliers: Float64Array;
  checks: Check[];
}

function repeatedRows(counts: Float64Array): Int32Array {
  const source = new Int32Array(sum(counts));
  let next = 0;
  counts.forEach((times, i) => source.fill(i, next, (next += times)));
  return source;
}

function multipliedRows(x: Matrix, multipliers: Float64Array): Matrix {
  return { ...x, data: x.data.map((value, at) => value * multipliers[Math.floor(at / x.cols)]) };
}

export function prepareSetting(all: Sample, options: ModelOptions): Setting {
  const { sample, design } = checkedDesign(all, options);
  const y = sample.numbers(options.outcome);
  const weights = options.weights ? sample.numbers(options.weights) : undefined;
  const counts = options.weightKind === 'frequency' ? weights : undefined;
  const source = counts ? repeatedRows(counts) : indices(sample.size);
  const multipliers = weights && !counts ? weights : new Float64Array(source.length).fill(1);
  const x = counts
    ? submatrix(design.x, source, null)
    : weights
      ? multipliedRows(design.x, weights)
      : design.x;
  const space = whiten(x);
  if (!space) {
    throw new Refusal(
      'The weights are so unequal that the rows that count cannot tell the predictors apart. Check them.',
      'weights',
    );
  }
  const data = quantileData(space, weights ? pick(y, source).map((value, i) => value * multipliers[i]) : y);
  const checks: Check[] = [];
  if (sample.size < all.size) {
    const allWeights = all.numbers(options.weights!);
    const dropped = Array.from(all.rows.filter((_, i) => allWeights[i] === 0));
    const message =
      `${count(dropped.length, 'row')} with zero weight ${dropped.length === 1 ? 'was' : 'were'} then ` +
      `left out: ${rowsPhrase(dropped)}.`;
    checks.push({ level: 'info', message });
  }
  if (counts)
    checks.push({
      level: 'info',
      message: `The rows stand for ${count(source.length, 'case')}, counted in ${options.weights}.`,
    });
  return { sample, design, outcome: options.outcome, y, weights, data, source, multipliers, checks };
}

/** "the median and the 90th percentile". */
export function levelsPhrase(levels: readonly number[]): string {
  return listOf(levels.map((tau) => `the ${quantileName(tau)}`));
}

/** A subheading: "Median". */
export function levelHeading(tau: number): string {
  return capitalize(quantileName(tau));
}

export function thinTailCheck({ data }: Setting, levels: readonly number[]): Check[] {
  const { rows: n, cols: k } = data.space.x;
  const thin = levels.filter((tau) => n * Math.min(tau, 1 - tau) < CASES_BEYOND * k);
  if (thin.length === 0) return [];
  const advice = `With ${count(k, 'coefficient')}, about ${CASES_BEYOND * k} are needed for steady estimates and intervals.`;
  return [{ level: 'warning', message: `Few cases lie beyond ${levelsPhrase(thin)}. ${advice}` }];
}

/** The whole result where the solver failed: no numbers. */
export function failedFindings(): Findings {
  const message =
    'The fit did not converge, so there are no results. Simplify the model, or check the data for extreme values.';
  return {
    summary: [],
    checks: [{ level: 'error', message }],
    tables: [],
    figures: [],
    methods: 'Quantile regression was tried, and did not converge.',
  };
}

export function refusePerfectFit({ outcome }: Setting, { objective }: { objective: number }): void {
  if (objective > 0) return;
  throw new Refusal(
    `The predictors give ${outcome} exactly (a perfect fit), so all its quantiles are the same. Remove any predictor that it was calculated from.`,
    'predictors',
  );
}
