/** Where the samplers and searches begin: the normal mixed model's fit, kept away from singular covariances. */
import { columnAt, dot } from '../../numeric/matrix';
import { indices } from '../../numeric/summaries';
import type { MixedFit } from '../mixed/fit';
import { type StartingPoint, flooredCovariance } from './model';

/** An effect starts with at least this share of the errors' variance, in the outcome's units. */
const LEAST_VARIANCE_SHARE = 0.05;

/** The mean square of each column of H: what a unit of each effect does to the curve. */
export function effectSizes({ working }: MixedFit): Float64Array {
  const { z } = working.mean;
  return Float64Array.from(indices(z.cols), (k) => dot(columnAt(z, k), columnAt(z, k)) / z.rows);
}

export function startFromNormalFit(fit: MixedFit): StartingPoint {
  const { beta, d, sigma2 } = fit.parameters;
  const floors = effectSizes(fit).map((size) => (LEAST_VARIANCE_SHARE * sigma2) / size);
  return { beta, d: flooredCovariance(d, floors), effects: fit.effects, scale: sigma2 };
}
