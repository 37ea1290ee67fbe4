/** The leverage of each case on its own, and its place on the outlier map. */
import { isTwoValued } from '../../../models/quantile/columns';
import { predictiveLeverage } from '../../../models/quantile/elemental';
import { type QuantileModel, hatValues } from '../../../models/quantile/model';
import { INSIDE, robustDistances } from '../../../models/quantile/robust-distance';
import { whiten } from '../../../models/quantile/whiten';
import { chiSquaredQuantile } from '../../../numeric/distributions';
import { columnAt, fromColumns, submatrix } from '../../../numeric/matrix';
import { indices, median } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Setting } from '../common/setting';
import type { Options } from './definition';
import type { Survey } from './sets';

/** The median size of a standard normal, as it is usually rounded. */
const NORMAL_MEDIAN_SIZE = 0.6745;

export const RESIDUAL_LINE = 3;

export interface Cases {
  hats: Float64Array;
  hatLine: number;
  /** The chosen set, and each case's predictive leverage for it. */
  chosen: Int32Array;
  predictive: Float64Array;
  /** The number of sets that the case is in, and the share of the levels that those cover. */
  memberships: Int32Array;
  shares: Float64Array;
  scale: number;
  /** NaN where most residuals are zero. */
  scaledResiduals: Float64Array;
  /** The number of continuous predictors, and the robust distances in them, where these can be had. */
  dimensions: number;
  distances: Float64Array | null;
  distanceLine: number;
  /** Far from the rest in their predictors, the farthest first. By hat value where there are no distances. */
  remote: number[];
  /** Far from the median fit. */
  outlying: number[];
}

/** Indicators would make the robust covariance singular, and a spline's pieces lie on a curve: its variable stands for them. */
function continuousColumns({ design, sample }: Setting): Float64Array[] {
  const plain = design.coefficients.flatMap(({ kind }, j) =>
    kind === 'number' ? [columnAt(design.x, j)] : [],
  );
  const curved = new Set(
    design.coefficients.flatMap(({ kind, variables }) => (kind === 'spline' ? variables : [])),
  );
  return [...plain, ...[...curved].map((name) => sample.numbers(name))].filter(
    (values) => !isTwoValued(values),
  );
}

function chosenSet({ sample }: Setting, { q, leading }: Survey, rows: number[]): Int32Array {
  if (rows.length === 0) return leading[0].cases;
  const cases = Int32Array.from(rows, (row) => sample.rows.indexOf(row)).sort();
  if (whiten(submatrix(q, cases, null))) return cases;
  throw new Refusal(
    'No single fit passes through those rows: their predictors are too alike. Choose another set.',
    'set',
  );
}

export function assessCases(
  setting: Setting,
  survey: Survey,
  middle: QuantileModel,
  options: Options,
): Cases {
  const { q, sets, levels } = survey;
  const { rows: n, cols: k } = q;
  const [memberships, shares] = [new Int32Array(n), new Float64Array(n)];
  for (const { from, to, cases } of sets) {
    const share = levels
      ? levels.filter((tau) => tau >= from && tau <= to).length / levels.length
      : to - from;
    for (const i of cases) {
      memberships[i]++;
      shares[i] += share;
    }
  }
  const hats = hatValues(setting.data);
  const hatLine = (2 * k) / n;
  const columns = continuousColumns(setting);
  const distances = columns.length > 0 ? robustDistances(fromColumns(columns), options.seed) : null;
  const distanceLine = Math.sqrt(chiSquaredQuantile(INSIDE, Math.max(1, columns.length)));
  const scale = median(middle.residuals.map(Math.abs)) / NORMAL_MEDIAN_SIZE;
  const scaledResiduals = middle.residuals.map((r) => (scale > 0 ? r / scale : NaN));
  const above = (values: Float64Array, line: number) =>
    Array.from(indices(n).filter((i) => values[i] > line)).sort((a, b) => values[b] - values[a]);
  const chosen = chosenSet(setting, survey, options.set);
  return {
    hats,
    hatLine,
    chosen,
    predictive: predictiveLeverage(q, chosen),
    memberships,
    shares,
    scale,
    scaledResiduals,
    dimensions: columns.length,
    distances,
    distanceLine,
    remote: distances ? above(distances, distanceLine) : above(hats, hatLine),
    outlying: above(scaledResiduals.map(Math.abs), RESIDUAL_LINE),
  };
}
