import { Random } from '../../shared/numeric/random';

/** A skewed outcome `y` that rises with x1, x2 and so on, as columns by name. */
export function skewedColumns(rows, predictors) {
  const random = new Random(1);
  const column = (value) => Array.from({ length: rows }, (_, row) => value(row));
  const xs = Array.from({ length: predictors }, () => column(() => random.normal()));
  const y = column((row) => xs.reduce((sum, x) => sum + x[row], random.exponential()));
  return { y, ...Object.fromEntries(xs.map((x, j) => [`x${j + 1}`, x])) };
}
