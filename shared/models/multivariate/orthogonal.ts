/** Fitting y = b·exp(cx), or a straight line, by distances across both axes (Marošević and Jukić 1997). */
import { defineTask } from '../../job';
import { nelderMead } from '../../numeric/nelder-mead';
import { Random } from '../../numeric/random';
import { findRoot } from '../../numeric/search';
import { indices, pick, standardDeviation } from '../../numeric/summaries';

export type Loss = 'orthogonal' | 'orthogonal-squares' | 'city-block' | 'vertical' | 'vertical-squares';

/** How many curves through two points are scored, and how many of those are polished: for the fit, and for a resample. */
const SEARCH = {
  thorough: { pairs: 600, polished: 8, tolerance: 1e-12 },
  quick: { pairs: 12, polished: 1, tolerance: 1e-6 },
};

/** x is centred, and both axes are in the same units. */
export interface Points {
  x: Float64Array;
  y: Float64Array;
  weights: Float64Array;
  isLine: boolean;
}

/** The line a + cx, or the curve exp(a + cx). */
export type Curve = [a: number, c: number];

export const heightAt = (isLine: boolean, [a, c]: number[], x: number) =>
  isLine ? a + c * x : Math.exp(a + c * x);
const crossingAt = (isLine: boolean, [a, c]: number[], y: number) => ((isLine ? y : Math.log(y)) - a) / c;

/** The x of the nearest point of the curve. On its concave side there can be two local ones, parted where the squared distance bends. */
export function footOf(isLine: boolean, curve: number[], x: number, y: number): number {
  const [a, c] = curve;
  if (isLine) return (x + c * (y - a)) / (1 + c * c);
  const [crossing, reach] = [crossingAt(false, curve, y), Math.abs(Math.exp(a + c * x) - y)];
  if (c === 0 || reach === 0) return x;
  const far = x + Math.sign(crossing - x) * Math.min(reach, Math.abs(crossing - x));
  const root = Math.sqrt(y * y - 8 / (c * c));
  const bends = [y - root, y + root]
    .map((height) => crossingAt(false, curve, height / 4))
    .filter((s) => (s - x) * (s - far) < 0);
  const edges = [x, far, ...bends].sort((p, q) => p - q);
  const slope = (s: number) => {
    const height = Math.exp(a + c * s);
    return s - x + c * height * (height - y);
  };
  const square = (s: number) => (s - x) ** 2 + (Math.exp(a + c * s) - y) ** 2;
  return edges.slice(1).reduce(
    (best, edge, at) => {
      const found = findRoot(slope, edges[at], edge, 1e-9 * reach);
      return square(found) < square(best) ? found : best;
    },
    square(far) < square(x) ? far : x,
  );
}

export function distanceOf(loss: Loss, isLine: boolean, curve: number[], x: number, y: number): number {
  const vertical = Math.abs(heightAt(isLine, curve, x) - y);
  if (loss === 'city-block')
    return Math.min(vertical, curve[1] === 0 ? Infinity : Math.abs(crossingAt(isLine, curve, y) - x));
  if (loss === 'vertical' || loss === 'vertical-squares') return vertical;
  const foot = footOf(isLine, curve, x, y);
  return Math.hypot(foot - x, heightAt(isLine, curve, foot) - y);
}

export interface OrthogonalFit {
  curve: Curve;
  objective: number;
  converged: boolean;
}

/** The objective has kinks and local minima, so curves through two points are scored and the best are polished. */
export function fitOrthogonal(points: Points, loss: Loss, random: Random, start?: Curve): OrthogonalFit {
  const { x, y, weights, isLine } = points;
  const [n, search, power] = [
    x.length,
    SEARCH[start ? 'quick' : 'thorough'],
    loss.endsWith('squares') ? 2 : 1,
  ];
  const objective = (curve: number[]) =>
    x.reduce((total, at, i) => total + weights[i] * distanceOf(loss, isLine, curve, at, y[i]) ** power, 0);
  const heights = isLine ? y : y.map(Math.log);
  const through = (i: number, j: number): Curve => {
    const c = (heights[j] - heights[i]) / (x[j] - x[i]);
    return [heights[i] - c * x[i], c];
  };
  const pairs =
    n * (n - 1) <= 2 * search.pairs
      ? Array.from(indices(n)).flatMap((i) => Array.from(indices(i), (j) => through(i, j)))
      : Array.from({ length: search.pairs }, () => through(random.integer(n), random.integer(n)));
  const starts = [...(start ? [start] : []), ...pairs.filter(([, c]) => Number.isFinite(c))]
    .map((curve) => ({ curve, objective: objective(curve), converged: true }))
    .filter((fit) => Number.isFinite(fit.objective));
  const units = [standardDeviation(heights) || 1, (standardDeviation(heights) || 1) / standardDeviation(x)];
  const polished = starts
    .sort((a, b) => a.objective - b.objective)
    .slice(0, search.polished)
    .map((first) => {
      const at = (move: number[]): Curve => [
        first.curve[0] + units[0] * move[0],
        first.curve[1] + units[1] * move[1],
      ];
      if (first.objective === 0) return first;
      const {
        x: move,
        value,
        converged,
      } = nelderMead((step) => objective(at(step)) / first.objective, [0, 0], 0.05, search.tolerance);
      return value < 1 - 1e-12 ? { curve: at(move), objective: value * first.objective, converged } : first;
    });
  return (
    polished.sort((a, b) => a.objective - b.objective)[0] ?? {
      curve: [NaN, NaN],
      objective: NaN,
      converged: false,
    }
  );
}

/** A row drawn several times is one row of larger weight. */
export const bootstrapTask = defineTask(
  'orthogonal-bootstrap',
  ({ points, loss, start, seed }: { points: Points; loss: Loss; start: Curve; seed: number }) =>
    (index) => {
      const [random, counts] = [new Random(seed, index + 1), new Float64Array(points.x.length)];
      for (let left = counts.length; left > 0; left--) counts[random.integer(counts.length)]++;
      const rows = indices(counts.length).filter((i) => counts[i] > 0);
      const drawn = {
        ...points,
        x: pick(points.x, rows),
        y: pick(points.y, rows),
        weights: pick(
          counts.map((count, i) => count * points.weights[i]),
          rows,
        ),
      };
      const fit = fitOrthogonal(drawn, loss, random, start);
      return fit.converged && fit.curve.every(Number.isFinite) ? fit.curve : null;
    },
);
