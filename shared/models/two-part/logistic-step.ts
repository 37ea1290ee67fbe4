/** One Newton step of the zero part's weighted logistic regression. The shared columns are summed over classes before their cross-product. */
import { cholesky, choleskySolve } from '../../numeric/cholesky';
import { crossProduct, transposeTimes, zeros } from '../../numeric/matrix';
import { type PartDesign, predictors, softPlus } from './model';

/** A class with no zeros, or only zeros, has an infinite logit. It is held here, at odds of a million to one. */
export const LOGIT_CAP = 14;
/** Keeps the step defined where a class is empty or its logit is at the cap. */
const RIDGE = 1e-7;
/** A step that moves no coefficient by more than this cannot overshoot, so the likelihood is not checked. */
const SAFE_STEP = 0.1;

/** @param weights For each class, each row's weight. */
export function logisticStep(
  design: PartDesign,
  y: Float64Array,
  weights: Float64Array[],
  current: Float64Array,
): Float64Array {
  const { common, own } = design;
  const [p, a, size] = [common.cols, own.cols, current.length];
  const [information, slope] = [zeros(size, size), new Float64Array(size)];
  const [errors, variances] = [new Float64Array(y.length), new Float64Array(y.length)];
  const work = new Float64Array(y.length);
  predictors(design, current, weights.length).forEach((logits, k) => {
    const error = logits.map((logit, row) => {
      const chance = 1 / (1 + Math.exp(-logit));
      variances[row] += logits[row] = weights[k][row] * chance * (1 - chance);
      return weights[k][row] * (Number(Number.isNaN(y[row])) - chance);
    });
    for (let row = 0; row < y.length; row++) errors[row] += error[row];
    slope.set(transposeTimes(own, error), p + k * a);
    for (let c = 0; c < a; c++) {
      for (let row = 0; row < y.length; row++) work[row] = logits[row] * own.data[row * a + c];
      information.data.set(transposeTimes(common, work), (p + k * a + c) * size);
      information.data.set(transposeTimes(own, work), (p + k * a + c) * size + p + k * a);
    }
  });
  slope.set(transposeTimes(common, errors));
  crossProduct(common, variances).data.forEach(
    (value, at) => (information.data[Math.floor(at / p) * size + (at % p)] = value),
  );
  for (let j = 0; j < size; j++) information.data[j * (size + 1)] += RIDGE;
  if (!cholesky(information, information)) return current;
  const step = choleskySolve(information, slope);
  const loss = (coefficients: Float64Array) =>
    predictors(design, coefficients, weights.length).reduce(
      (total, logits, k) =>
        logits.reduce(
          (sum, logit, row) => sum + weights[k][row] * softPlus(Number.isNaN(y[row]) ? -logit : logit),
          total,
        ),
      0,
    );
  const moved = (length: number) =>
    current.map((value, j) => Math.max(-LOGIT_CAP, Math.min(LOGIT_CAP, value + length * step[j])));
  const largest = Math.max(...step.map(Math.abs));
  const before = largest > SAFE_STEP ? loss(current) : Infinity;
  let length = 1;
  while (length * largest > SAFE_STEP && !(loss(moved(length)) <= before)) length /= 2;
  return moved(length);
}
