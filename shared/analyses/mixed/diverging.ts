/** Coefficients that detection limits leave without a finite estimate. */
import { type Matrix, columnAt, dot, rowOf, submatrix } from '../../numeric/matrix';
import { findAliased, leastSquares } from '../../numeric/qr';
import { indices } from '../../numeric/summaries';
import { Refusal } from '../../refusal';
import type { MixedStructure } from './structure';

/** In an exact linear combination of columns, anything smaller is rounding error. */
const ROUNDING = 1e-7;

/**
 * A coefficient that no measured row informs, while its censored rows all push it one way, has no finite estimate.
 * Returns its column, if there is one.
 */
export function divergingColumn(x: Matrix, sides: Int8Array): number | undefined {
  if (!sides.some(Boolean)) return undefined;
  const measured = indices(x.rows).filter((row) => sides[row] === 0);
  let columns = indices(x.cols);
  for (;;) {
    const part = submatrix(x, measured, columns);
    const aliased = columns.length > 0 && findAliased(part);
    if (!aliased) return undefined;
    const column = columns[aliased.column];
    const others = submatrix(
      x,
      null,
      aliased.madeFrom.map((j) => columns[j]),
    );
    const weights =
      leastSquares(submatrix(others, measured, null), columnAt(part, aliased.column))?.coefficients ?? [];
    const pushes = columnAt(x, column).map(
      (value, row) => sides[row] * (value - dot(weights, rowOf(others, row))),
    );
    const least = ROUNDING * Math.sqrt(dot(pushes, pushes));
    if (pushes.every((push) => push > -least) || pushes.every((push) => push < least)) return column;
    columns = columns.filter((j) => j !== column);
  }
}

export function refuseDiverging({ data: { mean, sides }, fixedNames }: MixedStructure): void {
  const diverging = mean.kind === 'linear' ? divergingColumn(mean.x, sides) : undefined;
  if (diverging === undefined) return;
  throw new Refusal(
    `${fixedNames[diverging]} rests only on readings beyond a limit, so it has no finite estimate. ` +
      'Merge that group or visit with another, leave its rows out, or remove the term.',
    'predictors',
  );
}
