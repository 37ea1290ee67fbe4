/** Distances from the reweighted minimum covariance determinant (MCD) estimate, by FAST-MCD (Rousseeuw and Van Driessen 1999). */
import { cholesky, forwardSolve, logDeterminant } from '../../numeric/cholesky';
import { chiSquaredCdf, chiSquaredQuantile } from '../../numeric/distributions';
import {
  type Matrix,
  columnAt,
  crossProduct,
  dot,
  entry,
  matrixOf,
  scaled,
  submatrix,
} from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { indices, mean, median, selectInPlace } from '../../numeric/summaries';
import { rowOrder } from './columns';
import { spreadRows } from './whiten';

/** Starts take two concentration steps on at most this many rows; the best few are then finished on all. */
const STARTS = 500;
const SEARCH_ROWS = 1000;
const FINALISTS = 10;
const MOST_STEPS = 100;

/** With less than this share of a variable's variance left unexplained by the others, a subset lies on a plane. */
const FLAT = 1e-12;

/** The share of normal data inside the usual cut-off. */
export const INSIDE = 0.975;

interface Ellipsoid {
  centre: number[];
  factor: Matrix;
  logVolume: number;
}

function ellipsoidOf(x: Matrix, rows: ArrayLike<number>): Ellipsoid | null {
  const part = submatrix(x, rows, null);
  const centre = Array.from({ length: x.cols }, (_, j) => mean(columnAt(part, j)));
  for (let at = 0; at < part.data.length; at++) part.data[at] -= centre[at % x.cols];
  const covariance = scaled(crossProduct(part), 1 / (rows.length - 1));
  const factor = cholesky(covariance);
  if (!factor || centre.some((_, j) => entry(factor, j, j) ** 2 <= FLAT * entry(covariance, j, j)))
    return null;
  return { centre, factor, logVolume: logDeterminant(factor) };
}

function squaredDistances({ rows, cols, data }: Matrix, { centre, factor }: Ellipsoid): Float64Array {
  const row = new Float64Array(cols);
  const distances = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) row[j] = data[i * cols + j] - centre[j];
    distances[i] = dot(forwardSolve(factor, row), row);
  }
  return distances;
}

const halfOf = ({ rows, cols }: Matrix) => (rows + cols + 1) >> 1;

/** Each step refits to the nearest half of the rows, which cannot enlarge the ellipsoid. Null where they lie on a plane. */
function concentrate(x: Matrix, start: Ellipsoid, steps: number): Ellipsoid | null {
  const size = halfOf(x);
  const nearest = new Int32Array(size);
  let current = start;
  for (let step = 0; step < steps; step++) {
    const distances = squaredDistances(x, current);
    const limit = selectInPlace(distances.slice(), size - 1);
    let found = 0;
    for (let i = 0; i < x.rows; i++) if (distances[i] < limit) nearest[found++] = i;
    for (let i = 0; found < size; i++) if (distances[i] === limit) nearest[found++] = i;
    const next = ellipsoidOf(x, nearest);
    if (!next || (step > 0 && next.logVolume > current.logVolume - 1e-10)) return next;
    current = next;
  }
  return current;
}

function randomStart(x: Matrix, random: Random): Ellipsoid | null {
  const rows = random.shuffle(indices(x.rows));
  for (let size = x.cols + 1; size < 2 * x.rows; size *= 2) {
    const start = ellipsoidOf(x, rows.subarray(0, size));
    if (start) return start;
  }
  return null;
}

/** The variance of the central `share` of a normal cloud, over that of the whole (Croux and Haesbroeck 1999). */
function trimmedVariance(share: number, m: number): number {
  return share < 1 ? chiSquaredCdf(chiSquaredQuantile(share, m), m + 2) / share : 1;
}

/** One for each row. Null where half of the rows lie on a plane, as when a variable has one very common value. */
export function robustDistances(points: Matrix, seed: number): Float64Array | null {
  const { rows: n, cols: m } = points;
  const centres = Array.from({ length: m }, (_, j) => median(columnAt(points, j)));
  const centred = matrixOf(n, m, (i, j) => entry(points, i, j) - centres[j]);
  const x = submatrix(centred, rowOrder(centred), null);
  const part = submatrix(x, spreadRows(n, SEARCH_ROWS), null);
  const best = (candidates: (Ellipsoid | null)[], count: number) =>
    candidates.every((candidate) => !!candidate)
      ? candidates.sort((a, b) => a.logVolume - b.logVolume).slice(0, count)
      : [];
  const starts = Array.from({ length: STARTS }, (_, index) => {
    const start = randomStart(part, new Random(seed, index));
    return start && concentrate(part, start, 2);
  });
  const finalists = best(starts, FINALISTS).map((start) => concentrate(part, start, MOST_STEPS));
  const [winner] = best(finalists, 1);
  const raw = winner && concentrate(x, winner, MOST_STEPS);
  if (!raw) return null;
  const limit = chiSquaredQuantile(INSIDE, m) / trimmedVariance(halfOf(x) / n, m);
  const distances = squaredDistances(x, raw);
  const reweighted = ellipsoidOf(
    x,
    indices(n).filter((i) => distances[i] <= limit),
  );
  const correction = trimmedVariance(INSIDE, m);
  return (
    reweighted && squaredDistances(centred, reweighted).map((squared) => Math.sqrt(squared * correction))
  );
}
