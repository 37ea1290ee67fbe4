/** Where a curve's fit starts: the user's values, and automatic ones for the rest. */
import type { Sample } from '../../data/sample';
import { CompiledCurve, type Curve, curveRows, curveValues, linearize } from '../../formula/curve';
import type { Expression } from '../../formula/expression';
import { type CurveFit, fitLeastSquares } from '../../formula/least-squares';
import { searchStart } from '../../formula/starts';
import { clampToBox } from '../../numeric/newton';
import { leastSquares } from '../../numeric/qr';
import { Refusal } from '../../refusal';
import { formatNumber, listOf } from '../../report/words';
import type { CurveModel } from './resolve-curve';

/** A fit from the automatic start replaces one from the user's only if its sum of squares is lower by this share. */
const CLEARLY_BETTER = 1e-4;

/** Why a formula has no finite value in the curve's single row: its innermost step that fails. */
function failingStep(curve: Curve, theta: Float64Array): string | undefined {
  const { formula } = curve;
  const valueOf = (part: Expression) => curveValues({ ...curve, formula: part }, theta)[0];
  if (Number.isFinite(valueOf(formula))) return undefined;
  const parts =
    formula.kind === 'call'
      ? formula.args
      : formula.kind === 'binary'
        ? [formula.left, formula.right]
        : 'operand' in formula
          ? [formula.operand]
          : [];
  for (const part of parts) {
    const inner = failingStep({ ...curve, formula: part }, theta);
    if (inner) return inner;
  }
  const [first, last] = [valueOf(parts[0]), valueOf(parts.at(-1)!)];
  const step = formula.kind === 'call' ? formula.name : formula.kind === 'binary' ? formula.operator : '';
  if (/^l(og|n)/.test(step))
    return `it takes the log of ${first < 0 ? `a negative number (${formatNumber(first)})` : formatNumber(first)}`;
  if (step === 'sqrt') return 'it takes the square root of a negative number';
  if (step === '^' && first < 0) return 'it raises a negative number to a fractional power';
  return (step === '/' && last === 0) || (step === '^' && first === 0)
    ? 'it divides by zero'
    : 'its value is too large to hold';
}

function refuseUndefined(sample: Sample, model: CurveModel, theta: Float64Array, isGiven: boolean): void {
  const bad = curveValues(model.curve, theta).findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return;
  const where = `row ${sample.rows[bad]} (${model.x} = ${formatNumber(sample.numbers(model.x)[bad])})`;
  const cause = failingStep(curveRows(model.curve, [bad]), theta);
  throw new Refusal(
    isGiven
      ? `At the starting values the curve cannot be computed in ${where}: ${cause}. Change the starting values or the formula, or leave that row out.`
      : `No starting values were found at which the curve can be computed: in ${where} ${cause}. ` +
          'Change the formula, give starting values, or leave that row out.',
    isGiven ? 'start' : 'curve',
  );
}

/** Puts the faster phase first, where the curve has a mirror solution and nothing tells the two apart. */
export function inConventionalOrder(
  { library, curve, lower, upper }: CurveModel,
  theta: Float64Array,
): Float64Array {
  const pairs = library?.mirror?.map((pair) => pair.map((name) => curve.parameters.indexOf(name)));
  const isPlain =
    curve.parameters.length === library?.parameters.length &&
    [...lower, ...upper].every((bound) => !Number.isFinite(bound));
  if (!pairs || !isPlain || pairs.flat().includes(-1) || theta[pairs[0][0]] >= theta[pairs[0][1]])
    return theta;
  const swapped = theta.slice();
  for (const [a, b] of pairs) [swapped[a], swapped[b]] = [theta[b], theta[a]];
  return swapped;
}

/** A value for each of the model's parameters. Refuses values at which the curve cannot be computed in some row. */
export function startingValues(
  sample: Sample,
  model: CurveModel,
  y: Float64Array,
  start: Record<string, number> = {},
): Float64Array {
  const given = new Map(Object.entries(start));
  const { pooled, parameters, library } = model;
  const firsts = pooled.parameters.map((name) => parameters.find(({ base }) => base === name)!);
  const known = pooled.parameters.map((name) => given.get(name) ?? NaN);
  const found = searchStart(pooled, y, {
    given: known,
    guesses: pooled.parameters.map(
      (name) => library?.parameters.find((parameter) => parameter.name === name)?.guess,
    ),
    lower: firsts.map(({ lower }) => lower),
    upper: firsts.map(({ upper }) => upper),
  });
  const values = found && given.size === 0 ? inConventionalOrder({ ...model, curve: pooled }, found) : found;
  const theta = Float64Array.from(
    parameters,
    ({ name, base, kind }) =>
      given.get(name) ??
      (kind === 'effect' ? 0 : (given.get(base) ?? values?.[pooled.parameters.indexOf(base)] ?? 1)),
  );
  const outside = parameters
    .filter(({ lower, upper }, j) => values && (theta[j] < lower || theta[j] > upper))
    .map(({ name }) => name);
  if (outside.length > 0)
    throw new Refusal(
      `The starting value of ${listOf(outside)} is outside its allowed range. Change one or the other.`,
      'start',
    );
  refuseUndefined(sample, model, clampToBox(theta, model), given.size > 0);
  return theta;
}

export interface PooledFit extends CurveFit {
  /** The user's starting values led nowhere, or to a clearly worse fit, and automatic ones were used instead. */
  restarted: boolean;
}

/** Least squares from the user's starting values, checked against a fit from automatic ones. */
export function fitFromStart(
  sample: Sample,
  model: CurveModel,
  y: Float64Array,
  start: Record<string, number> = {},
): PooledFit {
  const compiled = new CompiledCurve(model.curve);
  const fitFrom = (values: Record<string, number>) =>
    fitLeastSquares(compiled, y, startingValues(sample, model, y, values), model);
  const fit = fitFrom(start);
  if (Object.keys(start).length === 0)
    return { ...fit, estimate: inConventionalOrder(model, fit.estimate), restarted: false };
  const isSound = ({ converged, estimate }: CurveFit) =>
    converged && leastSquares(linearize(compiled, estimate).jacobian, y) !== null;
  try {
    const other = fitFrom({});
    const margin = isSound(fit) ? CLEARLY_BETTER : -CLEARLY_BETTER;
    const rounding = Number.EPSILON * y.reduce((total, value) => total + value * value, 0);
    if (isSound(other) && other.sumOfSquares + Math.sign(margin) * rounding < (1 - margin) * fit.sumOfSquares)
      return { ...other, restarted: true };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  return { ...fit, restarted: false };
}
