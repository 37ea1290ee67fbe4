/** Lines above which a unit is worth a look. They screen; none is a test. */
import { mean, standardDeviation } from '../numeric/summaries';

/** Mean plus `multiple` standard deviations of the finite values. */
export function meanPlusSd(values: Float64Array, multiple: number): number {
  const finite = values.filter(Number.isFinite);
  return mean(finite) + multiple * standardDeviation(finite);
}

/** Indices of the values whose size passes the benchmark, the largest first. */
export function exceeding(values: ArrayLike<number>, benchmark: number): number[] {
  const found: number[] = [];
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > benchmark) found.push(i);
  return found.sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]) || a - b);
}
