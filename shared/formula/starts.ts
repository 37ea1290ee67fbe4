/**
 * Automatic starting values. Parameters that the curve is linear in are solved for (Golub and Pereyra 1973); the
 * others are tried at values on the scales of the data, and the most promising sets are improved by least squares.
 */
import { zeros } from '../numeric/matrix';
import { type Box, clampToBox } from '../numeric/newton';
import { leastSquares } from '../numeric/qr';
import { Random } from '../numeric/random';
import { extent, grid, indices, mean, order, pick, quantileOfSorted, sorted } from '../numeric/summaries';
import { CompiledCurve, type Curve, curveRows } from './curve';
import { type CurveFit, fitLeastSquares } from './least-squares';

/** The search sees at most this many rows, spread along the first column, so its cost does not grow with the data. */
const SEARCH_ROWS = 300;
const MOST_TRIALS = 1500;
/** Of the best trials, so many get a few steps of least squares; the best of those is then fitted in full. */
const FINALISTS = 12;
const FINALIST_STEPS = 30;
/** Mirror solutions tie; a later finalist must be better by this share to displace an earlier one. */
const CLEARLY_BETTER = 1e-6;

/** The sizes that guesses are made from. */
export interface Scales {
  /** The smallest, the quartiles and the largest. */
  x: number[];
  y: number[];
  /** The range of x. */
  span: number;
  /** Positive values from the smallest positive x to the largest, evenly spaced in logarithms. */
  doses: number[];
  /** The mean of the curve's second column, or 1. */
  amount: number;
}

export type Guess = (scales: Scales) => number[];

function fiveNumbers(values: ArrayLike<number>): number[] {
  const ascending = sorted(values);
  return [0, 0.25, 0.5, 0.75, 1].map((p) => quantileOfSorted(ascending, p));
}

function scalesOf({ columns }: Curve, column: number, y: Float64Array): Scales {
  const values = columns[column]?.values ?? Float64Array.of(1);
  const x = fiveNumbers(values);
  const positive = values.filter((value) => value > 0);
  const [least, most] = positive.length > 0 ? extent(positive) : [1, 1];
  const doses = Array.from(grid(Math.log(least), Math.log(most), 9), Math.exp);
  return {
    x,
    y: fiveNumbers(y),
    span: x[4] - x[0] || 1,
    doses,
    amount: columns[1] ? mean(columns[1].values) : 1,
  };
}

/** A parameter of unknown meaning may be a pure number, a position, a width, a rate, a level or a logarithm of one. */
function drawUnknown(scales: Scales[], random: Random): number {
  const choose = <Item>(items: Item[]) => items[random.integer(items.length)];
  const { x, y, span, doses } = choose(scales);
  const spread = (decades: number) => 10 ** (decades * (2 * random.uniform() - 1));
  const sign = random.uniform() < 0.75 ? 1 : -1;
  return choose([
    () => sign * spread(0.5),
    () => sign * spread(2),
    () => x[0] + span * random.uniform(),
    () => choose(doses) * spread(0.3),
    () => sign * 0.1 * span * spread(1),
    () => (sign * 4 * spread(1.3)) / span,
    () => Math.log((4 * spread(1.3)) / span),
    () => choose(y) * spread(0.1),
    () => (choose(y) || 1) ** choose([-1, 1]) * span ** choose([-1, 0, 1]) * spread(0.7),
  ])();
}

export interface StartSearch extends Box {
  /** Values to keep, NaN where there is none. */
  given?: ArrayLike<number>;
  /** Values worth trying for each parameter, where its meaning is known. */
  guesses?: (Guess | undefined)[];
}

/** Every combination of the guesses where there are few, and otherwise seeded draws. */
function trialValues(curve: Curve, y: Float64Array, sought: number[], { guesses }: StartSearch): number[][] {
  const scales = Array.from({ length: Math.max(1, curve.columns.length) }, (_, column) =>
    scalesOf(curve, column, y),
  );
  const lists = sought.map((j) => guesses?.[j]?.(scales[0]));
  if (lists.reduce((product, list) => product * (list?.length ?? Infinity), 1) <= MOST_TRIALS) {
    return lists.reduce<number[][]>(
      (sets, list) => sets.flatMap((set) => list!.map((value) => [...set, value])),
      [[]],
    );
  }
  const random = new Random(1);
  return Array.from({ length: MOST_TRIALS }, () =>
    lists.map((list) => (list ? list[random.integer(list.length)] : drawUnknown(scales, random))),
  );
}

/** Sets the linear parameters of θ, which come in as zero, and gives the sum of squares. */
function linearSolver(
  curve: Curve,
  y: Float64Array,
  linear: number[],
  box: Box,
): (theta: Float64Array) => number {
  const compiled = new CompiledCurve(curve, linear);
  const [values, jacobian] = [new Float64Array(curve.size), zeros(curve.size, linear.length)];
  return (theta) => {
    if (linear.length > 0) {
      compiled.evaluate(clampToBox(theta, box), 0, curve.size, values, jacobian.data);
      for (let i = 0; i < y.length; i++) values[i] = y[i] - values[i];
      const solved = leastSquares(jacobian, values)?.coefficients;
      linear.forEach((j, at) => (theta[j] += solved ? solved[at] : 1));
    }
    compiled.evaluate(clampToBox(theta, box), 0, curve.size, values);
    let squares = 0;
    for (let i = 0; i < y.length; i++) squares += (y[i] - values[i]) ** 2;
    return squares;
  };
}

/** Undefined where no trial gives a curve that can be computed in the rows searched. */
export function searchStart(
  whole: Curve,
  outcome: Float64Array,
  search: StartSearch = {},
): Float64Array | undefined {
  const along =
    whole.size > SEARCH_ROWS && whole.columns[0] ? order(whole.columns[0].values) : indices(whole.size);
  const rows =
    whole.size > SEARCH_ROWS
      ? grid(0, whole.size - 1, SEARCH_ROWS).map((at) => along[Math.round(at)])
      : along;
  const [curve, y] = [curveRows(whole, rows), pick(outcome, rows)];
  const given = Float64Array.from(curve.parameters, (_, j) => search.given?.[j] ?? NaN);
  const open = [...given.keys()].filter((j) => Number.isNaN(given[j]));
  if (open.length === 0) return given;
  const compiled = new CompiledCurve(curve);
  const linear = compiled.linearParameters(open);
  const sought = open.filter((j) => !linear.includes(j));
  const solve = linearSolver(curve, y, linear, search);
  const trials = trialValues(curve, y, sought, search).map((values) => {
    const theta = given.map((value) => value || 0);
    sought.forEach((j, at) => (theta[j] = values[at]));
    return { theta, squares: solve(theta) };
  });
  const keepGiven = (bounds: ArrayLike<number> | undefined, none: number) =>
    given.map((value, j) => (Number.isNaN(value) ? (bounds?.[j] ?? none) : value));
  const box = { lower: keepGiven(search.lower, -Infinity), upper: keepGiven(search.upper, Infinity) };
  const finalists = trials.filter(({ squares }) => squares < Infinity).sort((a, b) => a.squares - b.squares);
  let best: CurveFit | undefined;
  for (const { theta } of finalists.slice(0, FINALISTS)) {
    const fit = fitLeastSquares(compiled, y, theta, { ...box, maxSteps: FINALIST_STEPS });
    if (!best || fit.sumOfSquares < (1 - CLEARLY_BETTER) * best.sumOfSquares) best = fit;
  }
  return best?.estimate;
}
