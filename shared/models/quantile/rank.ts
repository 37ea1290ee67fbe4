/** Regression rank-score tests (Gutenbrunner, Jurečková, Koenker and Portnoy 1993), and intervals by inverting them (Koenker 1994). */
import { criticalValue, fUpper, normalDensity, normalQuantile } from '../../numeric/distributions';
import {
  type Matrix,
  dot,
  identity,
  quadraticForm,
  sandwich,
  submatrix,
  times,
  transposeTimes,
} from '../../numeric/matrix';
import { indices, pick } from '../../numeric/summaries';
import { type JointTest, waldTest } from '../../numeric/wald';
import { fitQuantile } from './fit';
import { type QuantileModel, unwhiten } from './model';
import { walkProcess } from './process';
import { dualRates, nudge, tiltRange, tiltedValue } from './tilts';
import { whiten } from './whiten';

/**
 * With ties the scores of the reduced model are not unique. Moving this share of the way to the estimate picks
 * those least against the hypothesis, whatever the order of the rows, so that the P value agrees with the interval.
 */
const TOWARDS_ESTIMATE = 1e-7;

export type RankScore = 'tau' | 'wilcoxon' | 'normal' | 'sign';

/** For scores over all levels: the integral of the score function φ, and φ's variance. */
const SCORE_FUNCTIONS = {
  wilcoxon: { integral: (t: number) => (t * t - t) / 2, variance: 1 / 12 },
  normal: { integral: (t: number) => (t > 0 && t < 1 ? -normalDensity(normalQuantile(t)) : 0), variance: 1 },
};

/**
 * The test of y − ξ·x_j has the statistic x_j'ψ, which is the slope of the loss profiled over the other
 * coefficients. So the ξ at which it reaches its cut-off is one fit, tilted by that cut-off: no search is needed.
 * @param contrast The interval is for contrast · β.
 * @param bread H⁻¹ for the form that allows unequal spread.
 * @param interpolated Between the last two breakpoints, as quantreg does; otherwise the exact limit.
 */
export function rankInterval(
  model: QuantileModel,
  contrast: ArrayLike<number>,
  level: number,
  { bread = model.gramInverse, interpolated = false } = {},
): [number, number] {
  const { simplex, space, gram, tau } = model;
  const whitened = times(space.transform, contrast);
  const direction = times(bread, whitened);
  if (!whitened.some(Boolean)) return [0, 0];
  const spread = Math.sqrt(tau * (1 - tau) * quadraticForm(gram, direction)) / dot(whitened, direction);
  const cutOff = criticalValue(level, space.x.rows - space.x.cols) * spread;
  const [lower, upper] = [-1, 1].map((sign) => {
    const outward = Float64Array.from(contrast, (value) => sign * value);
    let limit = tiltedValue(simplex, outward, cutOff);
    if (interpolated && Number.isFinite(limit)) {
      const rates = dualRates(simplex, outward);
      const [fall, rise] = tiltRange(simplex, rates);
      const inside =
        fall < cutOff ? tiltedValue(simplex, outward, cutOff - fall - nudge(simplex, rates)) : limit;
      if (rise < Infinity) limit = inside + (fall / (fall + rise)) * (limit - inside);
    }
    simplex.restore();
    return sign * limit + 0;
  });
  return [lower, upper];
}

function scoresAt(x: Matrix, y: Float64Array, tau: number, start: Float64Array): Float64Array {
  if (x.cols === 0) return y.map((value) => tau - Number(value < 0));
  const fit = fitQuantile(x, y, tau, { start: { coefficients: start } });
  return fit.converged ? fit.duals : fit.duals.fill(NaN);
}

/** −∫φ(t) da_i(t). Only the members of the basis have a_i changing, at the rate of their duals. */
function integratedScores(x: Matrix, y: Float64Array, integral: (t: number) => number): Float64Array {
  const scores = new Float64Array(x.rows);
  const space = x.cols > 0 && whiten(x);
  const finished =
    space &&
    walkProcess(space, y, (simplex, from, to, rates) => {
      const area = integral(to) - integral(from);
      simplex.basis.members.forEach((row, place) => (scores[row] -= rates[place] * area));
    });
  return finished ? scores : scores.fill(NaN);
}

/** Tests that the coefficients of these columns are zero. The statistics are NaN where the scores cannot be had. */
export function rankTest(
  model: QuantileModel,
  columns: readonly number[],
  { bread = model.gramInverse, score = 'tau' as RankScore } = {},
): JointTest {
  const { space, y, gram, coefficients } = model;
  const { rows: n, cols: k } = space.x;
  const kept = indices(k).filter((j) => !columns.includes(j));
  const [reduced, tested] = [submatrix(space.x, null, kept), submatrix(space.x, null, columns)];
  const estimates = pick(coefficients, columns);
  const response = times(tested, estimates).map((part, i) => y[i] - TOWARDS_ESTIMATE * part);
  const tau = score === 'sign' ? 0.5 : model.tau;
  const overAll = score === 'wilcoxon' || score === 'normal' ? SCORE_FUNCTIONS[score] : undefined;
  const scores = overAll
    ? integratedScores(reduced, response, overAll.integral)
    : scoresAt(reduced, response, tau, pick(coefficients, kept));
  const df = [columns.length, n - k] as const;
  if (score === 'tau' && !estimates.some(Boolean))
    return { chiSquared: 0, f: 0, df1: df[0], df2: df[1], p: 1 };

  // With Z the tested columns projected off the rest, Z'ψ = X₂'ψ and Z'Z = A⁻¹BA⁻¹ for the blocks A of H⁻¹ and B of H⁻¹JH⁻¹.
  const block = (matrix: Matrix) => submatrix(unwhiten(space, matrix), columns, columns);
  const step = times(block(bread), transposeTimes(tested, scores));
  const { chiSquared: form } = waldTest(step, block(sandwich(bread, gram)), identity(columns.length));
  const chiSquared = form / (overAll?.variance ?? tau * (1 - tau));
  return { chiSquared, f: chiSquared / df[0], df1: df[0], df2: df[1], p: fUpper(chiSquared / df[0], ...df) };
}
