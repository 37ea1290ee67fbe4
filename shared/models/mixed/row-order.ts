/** The order in which the likelihood conditions on a subject's rows. */
import { normalLogCdf, LOG_ROOT_TWO_PI } from '../../numeric/distributions';
import { dot, entry, rowOf, submatrix } from '../../numeric/matrix';
import { indices, pick } from '../../numeric/summaries';
import { type LinearMean, type MixedData, rowsOfSubject, subjectCount } from './data';
import { type MixedParameters, readingCovariance } from './parameters';

/** At each step the least likely of the censored rows, given those before it at their expected values. */
function prioritised(
  { y, sides, time, mean }: MixedData<LinearMean>,
  rows: Int32Array,
  parameters: MixedParameters,
): number[] {
  const sigma = readingCovariance(parameters, { z: submatrix(mean.z, rows, null), time: pick(time, rows) });
  const residuals = Array.from(rows, (row) => y[row] - dot(rowOf(mean.x, row), parameters.beta));
  const bound = (j: number) =>
    sides[rows[j]] ? (-sides[rows[j]] * residuals[j]) / Math.sqrt(entry(sigma, j, j)) : -Infinity;
  let left = [...rows.keys()];
  return Array.from(rows, () => {
    const next = left.reduce((best, j) => (bound(j) < bound(best) ? j : best));
    const [a, side, variance] = [bound(next), sides[rows[next]], entry(sigma, next, next)];
    const expected = side
      ? side * Math.sqrt(variance) * Math.exp(-0.5 * a * a - LOG_ROOT_TWO_PI - normalLogCdf(a))
      : residuals[next];
    left = left.filter((j) => j !== next);
    for (const j of left) {
      const slope = entry(sigma, j, next) / variance;
      residuals[j] -= slope * expected;
      for (const k of left) sigma.data[j * sigma.cols + k] -= slope * entry(sigma, next, k);
    }
    return rows[next];
  });
}

/** Measured rows first, then censored ones in the order that makes the integrand flattest (Gibson, Glasbey and Elston 1994). */
export function conditioningOrder(data: MixedData<LinearMean>, parameters: MixedParameters): Int32Array {
  const { starts, sides } = data;
  const order = indices(sides.length);
  for (let i = 0; i < subjectCount(data); i++) {
    if (sides.subarray(starts[i], starts[i + 1]).some(Boolean))
      order.set(prioritised(data, rowsOfSubject(data, i), parameters), starts[i]);
  }
  return order;
}
