/** Nodes for the effects that are not integrated along the line, in units of their posterior standard deviation. */
import { LOG_ROOT_TWO_PI, normalQuantile } from '../../numeric/distributions';
import { sum } from '../../numeric/summaries';

export interface OuterRule {
  /** Node k has coordinate j at nodes[k·dimension + j]. */
  nodes: Float64Array;
  /** For ∫ f(x) dx. */
  logWeights: Float64Array;
}

/** The trapezoid's step at each fineness. */
export const STEPS = [0.8, 0.5, 0.3, 0.18];
/** The posterior's tails are exponential, so nodes spread out as x = sinh(STRETCH·g)/STRETCH, for |g| up to REACH. */
const STRETCH = 0.35;
const REACH = 4.9;
/** Past three dimensions a grid is too large, and quasi-random points take over. */
const MOST_GRID_DIMENSIONS = 3;
const FEWEST_POINTS = 1000;
const PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23];

function gridPoints(dimension: number, step: number): number[][] {
  if (dimension === 0) return [[]];
  const side = Math.floor(REACH / step);
  return gridPoints(dimension - 1, step).flatMap((point) =>
    Array.from({ length: 2 * side + 1 }, (_, k) => [...point, (k - side) * step]).filter(
      (g) => Math.hypot(...g) <= REACH,
    ),
  );
}

/** Halton's points, made normal, each with its mirror image. */
function haltonPoints(dimension: number, count: number): number[][] {
  const radicalInverse = (index: number, base: number): number =>
    index === 0 ? 0 : ((index % base) + radicalInverse(Math.floor(index / base), base)) / base;
  return Array.from({ length: count / 2 }, (_, k) =>
    PRIMES.slice(0, dimension).map((base) => normalQuantile(radicalInverse(k + 1, base))),
  ).flatMap((point) => [point, point.map((g) => -g)]);
}

/** The number of finenesses that are affordable. */
export const finenesses = (dimension: number) => (dimension < MOST_GRID_DIMENSIONS ? STEPS.length : 2);

export function outerRule(dimension: number, fineness: number): OuterRule {
  const isGrid = dimension <= MOST_GRID_DIMENSIONS;
  const step = STEPS[fineness] * (dimension === MOST_GRID_DIMENSIONS ? 1.3 : 1);
  const points = isGrid
    ? gridPoints(dimension, step)
    : haltonPoints(dimension, FEWEST_POINTS * 4 ** fineness);
  const logCell = (g: number) => (isGrid ? Math.log(step) : (g * g) / 2 + LOG_ROOT_TWO_PI);
  return {
    nodes: Float64Array.from(points.flat(), (g) => Math.sinh(STRETCH * g) / STRETCH),
    logWeights: Float64Array.from(
      points,
      (point) =>
        sum(point.map((g) => logCell(g) + Math.log(Math.cosh(STRETCH * g)))) -
        (isGrid ? 0 : Math.log(points.length)),
    ),
  };
}
