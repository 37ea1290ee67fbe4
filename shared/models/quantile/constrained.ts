/** A regression quantile under linear constraints, each imposed by a row whose loss is steep on the wrong side. */
import type { Restriction } from '../../formula/restriction';
import { dot, rowOf, times, zeros } from '../../numeric/matrix';
import { quantileSlopes, solveExactly } from './fit';
import { residualAt } from './loss';
import type { QuantileModel } from './model';
import { Simplex } from './simplex';
import { whiten } from './whiten';

/**
 * The penalty is exact once it exceeds the constraint's multiplier. For one constraint, scaled to the length of a
 * typical row, that is at most about n; nearly opposed constraints can need more.
 */
const PENALTIES = [10, 1e3, 1e5];

export function satisfies(coefficients: Float64Array, { weights, relation, value }: Restriction): boolean {
  const shortfall = residualAt({ rows: 1, cols: weights.length, data: weights }, [value], coefficients, 0);
  return relation === '=' ? shortfall === 0 : shortfall <= 0;
}

/** The coefficients, or null where no coefficients satisfy all the constraints. */
export function constrainedCoefficients(
  model: QuantileModel,
  constraints: Restriction[],
): Float64Array | null {
  const { rows: n, cols: k, data } = model.space.x;
  const x = zeros(n + constraints.length, k);
  const y = new Float64Array(x.rows);
  x.data.set(data);
  y.set(model.y);
  constraints.forEach(({ weights, value }, c) => {
    const whitened = times(model.space.transform, weights);
    const factor = Math.sqrt(k / (n * dot(whitened, whitened)));
    rowOf(x, n + c).set(weights.map((weight) => factor * weight));
    y[n + c] = factor * value;
  });
  const space = whiten(x)!;
  for (const penalty of PENALTIES) {
    const [lower, upper] = quantileSlopes(x.rows, model.tau);
    constraints.forEach(({ relation }, c) => {
      upper[n + c] = penalty * n;
      lower[n + c] = relation === '=' ? -penalty * n : 0;
    });
    const simplex = new Simplex(space, y, lower, upper).startAt(model.coefficients, model.basis);
    if (solveExactly(simplex) !== 'optimal') continue;
    const coefficients = simplex.coefficients();
    const holds = (constraint: Restriction, c: number) =>
      simplex.basis.members.includes(n + c) || satisfies(coefficients, constraint);
    if (constraints.every(holds)) return coefficients;
  }
  return null;
}
