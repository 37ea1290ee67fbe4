/** What the rows and columns of a design look like, whatever their order. */
import type { Matrix } from '../../numeric/matrix';
import { extent, indices } from '../../numeric/summaries';

/** True of an indicator, and of a constant. */
export function isTwoValued(values: Float64Array): boolean {
  const [low, high] = extent(values);
  return values.every((value) => value === low || value === high);
}

/** The rows in dictionary order. Seeded draws of rows in this order do not depend on the order of the sheet. */
export function rowOrder({ rows, cols, data }: Matrix): Int32Array {
  return indices(rows).sort((a, b) => {
    let j = 0;
    while (j < cols && data[a * cols + j] === data[b * cols + j]) j++;
    return j < cols ? data[a * cols + j] - data[b * cols + j] : a - b;
  });
}
