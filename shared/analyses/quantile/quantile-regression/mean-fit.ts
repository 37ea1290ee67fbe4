/** Least squares on the same rows, for comparison. */
import { scaled } from '../../../numeric/matrix';
import { type LeastSquares, leastSquares } from '../../../numeric/qr';
import { type Estimate, waldEstimates } from '../../../numeric/wald';
import type { Setting } from '../common/setting';

export interface MeanFit extends LeastSquares {
  estimates: Estimate[];
}

export function fitMean({ design, y, weights, data }: Setting, level: number): MeanFit | null {
  const fit = leastSquares(design.x, y, weights);
  if (!fit) return null;
  const df = data.y.length - design.x.cols;
  const covariance = scaled(fit.unscaledCovariance, fit.sumOfSquares / df);
  return { ...fit, estimates: waldEstimates(fit.coefficients, covariance, level, df) };
}
