/** The quantile mixed model's parameters, and coordinates for them in which a unit is about one standard error. */
import { cholesky } from '../../numeric/cholesky';
import { invert } from '../../numeric/decompositions';
import {
  type Matrix,
  diagonal,
  entry,
  identity,
  matrixOf,
  multiply,
  sandwich,
  times,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { indices, mean } from '../../numeric/summaries';
import { type StartingPoint, covarianceEntries } from '../bayes-mixed/model';
import { type MixedData, linearizeMean, subjectCount } from '../mixed/data';

export type CovarianceForm = 'diagonal' | 'unstructured' | 'exchangeable' | 'equal';

/** An SD may fall to e⁻⁵ of its start, which is nil for any purpose and keeps D's factor well defined. */
const LOWEST_LOG_SD = -5;
/** A second difference this small beside the first is rounding error: the curve is straight. */
const STRAIGHT = 1e-9;

/** Plain data. Coordinates are β's, then log σ, then D's. */
export interface Coordinates {
  form: CovarianceForm;
  beta: Float64Array;
  betaRoot: Matrix;
  sigma: number;
  /** The Cholesky factor of the starting D. */
  root: Matrix;
  /** The size of a unit of log σ, and of a log SD. */
  units: [number, number];
  /** Its last column is the direction of the effects that is integrated along a line. */
  axes: Matrix;
  isStraight: boolean;
}

/** The direction, among the effects and sums of two, in which the curve is straight and varies most. */
function chooseLine(
  data: MixedData,
  { beta, effects, d }: StartingPoint,
): Pick<Coordinates, 'axes' | 'isStraight'> {
  const q = d.rows;
  const sds = diagonal(d).map(Math.sqrt);
  const candidates = covarianceEntries(q, false).map(([k, l]) => {
    const along = (steps: number) =>
      linearizeMean(
        data,
        beta,
        matrixOf(
          effects.rows,
          q,
          (i, m) => entry(effects, i, m) + (m === k || m === l ? steps * Math.min(sds[k], sds[l]) : 0),
        ),
      ).values;
    const [before, here, after] = [-1, 0, 1].map(along);
    const size = mean(here.map((_, row) => Math.abs(after[row] - before[row])));
    const bend = mean(here.map((value, row) => Math.abs(after[row] + before[row] - 2 * value)));
    return { k, l, size: size || 0, isStraight: bend < STRAIGHT * size };
  });
  const usable = candidates.filter(
    ({ k, l, isStraight }) => k === l || (isStraight && data.mean.kind === 'curve'),
  );
  const { k, l, isStraight } = usable.sort(
    (a, b) => Number(b.isStraight) - Number(a.isStraight) || b.size - a.size,
  )[0];
  const others = indices(q).filter((m) => m !== k);
  return {
    isStraight,
    axes: matrixOf(q, q, (m, c) => Number(c < q - 1 ? m === others[c] : m === k || m === l)),
  };
}

/** @param covariance Of β in the normal fit that `start` comes from. Its `scale` is the Laplace σ. */
export function coordinatesAt(
  data: MixedData,
  form: CovarianceForm,
  start: StartingPoint,
  covariance: Matrix,
): Coordinates {
  const q = start.d.rows;
  const common = Math.exp(mean(diagonal(start.d).map(Math.log)));
  const d =
    form === 'unstructured'
      ? start.d
      : matrixOf(q, q, (k, l) => (k !== l ? 0 : form === 'diagonal' ? entry(start.d, k, k) : common));
  return {
    form,
    beta: start.beta,
    betaRoot: cholesky(covariance)!,
    sigma: start.scale,
    root: cholesky(d)!,
    units: [1 / Math.sqrt(data.y.length), 1 / Math.sqrt(subjectCount(data))],
    ...chooseLine(data, start),
  };
}

/** How many coordinates D has, and how many of them (the first) are logs. */
function covarianceCounts({ form, root: { rows: q } }: Coordinates): [number, number] {
  const logs = form === 'equal' ? 1 : form === 'exchangeable' ? Math.min(2, q) : q;
  return [form === 'unstructured' ? (q * (q + 1)) / 2 : logs, logs];
}

export const coordinateCount = (coordinates: Coordinates) =>
  coordinates.beta.length + 1 + covarianceCounts(coordinates)[0];

export function lowerBounds(coordinates: Coordinates): Float64Array {
  const first = coordinates.beta.length + 1;
  return new Float64Array(coordinateCount(coordinates))
    .fill(-Infinity)
    .fill(LOWEST_LOG_SD / coordinates.units[1], first, first + covarianceCounts(coordinates)[1]);
}

export function betaAt({ beta, betaRoot }: Coordinates, x: ArrayLike<number>): Float64Array {
  return times(betaRoot, x).map((change, j) => beta[j] + change);
}

export const sigmaAt = ({ sigma, units, beta }: Coordinates, x: ArrayLike<number>) =>
  sigma * Math.exp(units[0] * x[beta.length]);

export function covarianceAt({ form, root, units, beta }: Coordinates, x: ArrayLike<number>): Matrix {
  const q = root.rows;
  const free = (a: number) => units[1] * x[beta.length + 1 + a];
  let relative = zeros(q, q);
  if (form === 'diagonal' || form === 'unstructured')
    covarianceEntries(q, form === 'diagonal').forEach(
      ([k, l], a) => (relative.data[k * q + l] = k === l ? Math.exp(free(a)) : free(a)),
    );
  else {
    // Compound symmetry has one eigenvalue along the mean of the effects, and another across it.
    const [along, across] = [Math.exp(free(0)), Math.exp(free(form === 'exchangeable' && q > 1 ? 1 : 0))];
    relative = matrixOf(q, q, (k, l) => (along - across) / q + across * entry(identity(q), k, l));
  }
  const factor = multiply(root, relative);
  return multiply(factor, transpose(factor));
}

/** Λ with ΛΛ' = D, whose last column lies along the line: the effects are Λz, with z standard normal. */
export function loadingsAt(coordinates: Coordinates, x: ArrayLike<number>): Matrix | null {
  const root = cholesky(sandwich(invert(coordinates.axes)!, covarianceAt(coordinates, x)));
  return root && multiply(coordinates.axes, root);
}
