/** Ties and zeros are a matter of decimal digits: in binary, 0.32 − 0.25 and 0.25 − 0.18 differ. */
import { extent } from '../../numeric/summaries';

/** Digits kept of the largest value. Sums of a few such whole numbers are exact, and a computed column's rounding error is dropped. */
const DIGITS = 13;

export interface DecimalGrid {
  /** A value as a whole number of steps. */
  whole(value: number): number;
  /** And back, correctly rounded. */
  value(steps: number): number;
}

export function decimalGrid(...columns: ArrayLike<number>[]): DecimalGrid {
  const largest = Math.max(...columns.flatMap((values) => extent(values).map(Math.abs)), 1e-280);
  const scale = Number(`1e${DIGITS - Math.ceil(Math.log10(largest))}`);
  return { whole: (value) => Math.round(value * scale) + 0, value: (steps) => steps / scale };
}
