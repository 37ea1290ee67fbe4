/** The information that the readings and random effects would carry if all were seen: the Q-function's (Zhu and Lee 2001). */
import { invertPositiveDefinite } from '../../numeric/cholesky';
import {
  type Matrix,
  add,
  dot,
  entry,
  matrixOf,
  multiply,
  sandwich,
  scaled,
  submatrix,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { indices, pick } from '../../numeric/summaries';
import { rowsOfSubject, subjectCount } from './data';
import type { MixedFit } from './fit';
import type { Assessment } from './information';
import { errorCorrelation } from './parameters';

/** Known random effects fix the directions in which D has no variance. This stands for that infinite information. */
const KNOWN_EXACTLY = 1e12;

/** Block diagonal: X'R⁻¹X for β, with R = σ²E; ½ tr(R⁻¹R_a R⁻¹R_b) for the errors' parameters; and likewise for D. */
export function completeInformation(
  { working, parameters }: MixedFit,
  { coordinates, information }: Assessment,
): Matrix {
  const { origin, fixedBasis, entries, varianceAt, decayAt, shapeAt } = coordinates;
  const [k, p, n] = [origin.length, fixedBasis.rows, subjectCount(working)];
  const complete = zeros(k, k);
  let fixed = zeros(p, p);
  for (let i = 0; i < n; i++) {
    const rows = rowsOfSubject(working, i);
    const time = pick(working.time, rows);
    const byLag = (own: number, other: (correlation: number, lag: number) => number) =>
      matrixOf(rows.length, rows.length, (a, b) =>
        a === b ? own : other(errorCorrelation(parameters, time[a] - time[b]), Math.abs(time[a] - time[b])),
      );
    const e = byLag(1, (correlation) => correlation);
    const inverse = invertPositiveDefinite(e) ?? scaled(e, NaN);
    fixed = add(
      fixed,
      sandwich(transpose(multiply(submatrix(working.mean.x, rows, null), fixedBasis)), inverse),
      1 / parameters.sigma2,
    );
    const byDecay = (correlation: number) => (correlation > 0 ? correlation * Math.log(correlation) : 0);
    const derivatives = [
      { at: varianceAt, of: e },
      { at: decayAt, of: byLag(0, byDecay) },
      {
        at: shapeAt,
        of: byLag(0, (correlation, lag) => byDecay(correlation) * Math.log(lag / parameters.gap)),
      },
    ].flatMap(({ at, of }) => (at < 0 ? [] : { at, relative: multiply(inverse, of) }));
    for (const a of derivatives)
      for (const b of derivatives)
        complete.data[a.at * k + b.at] += dot(a.relative.data, transpose(b.relative).data) / 2;
  }
  for (let a = 0; a < p; a++) for (let b = 0; b < p; b++) complete.data[a * k + b] = entry(fixed, a, b);
  entries.forEach(([i, j], at) => {
    const own = entries.findIndex(([row, column]) => row === i && column === i);
    complete.data[(p + at) * (k + 1)] =
      own < 0 ? KNOWN_EXACTLY : ((i === j ? 2 : 1) * n) / origin[p + own] ** 2;
  });
  return submatrix(complete, indices(information.rows), indices(information.rows));
}
