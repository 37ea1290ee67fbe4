/** The sensitivity curve: the fit as one case's outcome is raised. */
import { type QuantileFit, fitQuantile } from './fit';
import type { QuantileModel } from './model';

/** The coefficients with each of the increasing amounts added to the case's outcome. */
export function sensitivityCurve(
  model: QuantileModel,
  row: number,
  amounts: ArrayLike<number>,
): Float64Array[] {
  const y = model.y.slice();
  let fit: QuantileFit = model;
  return Array.from(amounts, (amount) => {
    y[row] = model.y[row] + amount;
    // Once a case is above the fit, raising it changes nothing.
    if (amount > 0 && fit.residuals[row] <= 0) fit = fitQuantile(model.space, y, model.tau, { start: fit });
    return fit.coefficients;
  });
}
