/** Tests of ρ = 0 in σ_i² = σ² exp(ρ′z_i) (Cook and Weisberg 1983; Garay, Labra, Lachos and Ortega 2014). */
import { invert } from '../../numeric/decompositions';
import { type Matrix, matrixOf, quadraticForm, entry, zeros } from '../../numeric/matrix';
import { type Fit, climb, hasRunawaySkewness } from './climb';
import { Likelihood, layoutOf } from './likelihood';

export interface ScaleTest {
  /** U′J⁻¹U in the enlarged model at ρ = 0, with the observed information. It can be negative. */
  score: number;
  /** NaN where the enlarged model has no usable fit. */
  likelihoodRatio: number;
  enlarged?: Fit;
}

/** `constant` is the fit with no scale model. The score test holds the tail parameters at its values. */
export function testScale(constant: Fit, scale: Matrix): ScaleTest {
  const likelihood = new Likelihood({ ...constant.problem, scale });
  const layout = layoutOf(likelihood.problem);
  const after = layout.scale + 1;
  const theta = Float64Array.from([
    ...constant.theta.subarray(0, after),
    ...new Float64Array(scale.cols),
    ...constant.theta.subarray(after),
  ]);
  const [gradient, information] = [new Float64Array(layout.size), zeros(layout.size, layout.size)];
  likelihood.evaluate(theta, constant.tails, gradient, information);
  const free = [...theta.keys()].filter((j) => j >= layout.scale || !constant.atBound.includes(j));
  const roots = free.map((j) => Math.sqrt(Math.abs(entry(information, j, j))));
  const inverse = invert(
    matrixOf(free.length, free.length, (j, l) => entry(information, free[j], free[l]) / roots[j] / roots[l]),
  );
  const score = inverse
    ? quadraticForm(
        inverse,
        free.map((j, at) => (j >= after && j < layout.skew ? gradient[j] / roots[at] : 0)),
      )
    : NaN;
  const enlarged = climb(likelihood, { theta, tails: constant.tails }, { freeTails: constant.freeTails });
  if (!enlarged.converged || hasRunawaySkewness(enlarged)) return { score, likelihoodRatio: NaN };
  return { score, likelihoodRatio: Math.max(0, 2 * (enlarged.value - constant.value)), enlarged };
}
