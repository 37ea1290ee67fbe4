/** Intervals for the parameters and for anything computed from them, by the delta method. */
import { ABOVE, BELOW } from '../../../data/table';
import { linearize } from '../../../formula/curve';
import type { Profile } from '../../../formula/design';
import { type Mean, meanFunction } from '../../../models/nonlinear/likelihood';
import { criticalValue, twoSidedP } from '../../../numeric/distributions';
import { dot, quadraticForm, rowOf, submatrix } from '../../../numeric/matrix';
import type { Inference } from '../../present/coefficients';
import type { Fitted } from './fitting';

/** A function of β at the estimate. */
export interface Linearized {
  value: number;
  gradient: Float64Array;
}

export function linearizeRows({ fit }: Fitted, mean: Mean): Linearized[] {
  const { values, jacobian } = linearize(meanFunction(mean), fit.theta);
  return Array.from(values, (value, i) => ({ value, gradient: rowOf(jacobian, i) }));
}

export function residualDf({ sample, names, fit }: Fitted): number {
  return sample.size - names.filter((_, j) => !fit.atBound.includes(j)).length;
}

/**
 * The adjusted interval widens the standard error by √(n/(n − p)) and uses t with n − p degrees of freedom, which
 * for a linear model with normal errors is the exact interval. A `positive` quantity is treated on the log scale.
 */
export function intervalMaker(
  fitted: Fitted,
): (quantity: Linearized, positive?: boolean) => Required<Inference> {
  const { options, sample, names } = fitted;
  const df = options.interval === 'adjusted' ? residualDf(fitted) : Infinity;
  const widening = df === Infinity ? 1 : Math.sqrt(sample.size / df);
  const multiplier = widening * criticalValue(options.level, df);
  const at = [...names.keys()];
  const fits = [fitted, ...(fitted.customary ? [fitted.customary] : [])].map(({ fit, covariance }) => ({
    move: Float64Array.from(at, (j) => fit.theta[j] - fitted.fit.theta[j]),
    covariance: submatrix(covariance, at, at),
  }));
  return ({ value: estimate, gradient }, positive) => {
    const parts = fits.map(({ move, covariance }) => ({
      shift: dot(move, gradient),
      se: Math.sqrt(quadraticForm(covariance, gradient)),
    }));
    const { se } = parts[0];
    if (!(se > 0)) return { estimate, se: NaN, lower: NaN, upper: NaN, p: NaN };
    const below = Math.min(...parts.map((part) => part.shift - multiplier * part.se));
    const above = Math.max(...parts.map((part) => part.shift + multiplier * part.se));
    if (positive && estimate > 0)
      return {
        estimate,
        se,
        lower: estimate * Math.exp(below / estimate),
        upper: estimate * Math.exp(above / estimate),
        p: NaN,
      };
    const evidence = Math.min(
      ...parts.map((part) => (Math.sign(estimate) * (estimate + part.shift)) / part.se / widening),
    );
    return {
      estimate,
      se,
      lower: estimate + below,
      upper: estimate + above,
      p: twoSidedP(evidence > 0 ? evidence : 0, df),
    };
  };
}

/** With fewer rows than this to spare, intervals and tests that are not those of least squares are too bold. */
const FEW_SPARE_ROWS = 15;

export function hasFewRows(fitted: Fitted): boolean {
  return (
    residualDf(fitted) - fitted.limits.sides.filter((side) => side === BELOW || side === ABOVE).length <
    FEW_SPARE_ROWS
  );
}

export function parameterAt({ fit, names }: Fitted, j: number): Linearized {
  return { value: fit.theta[j], gradient: Float64Array.from(names, (_, l) => Number(l === j)) };
}

export function parameterInferences(fitted: Fitted): Required<Inference>[] {
  const infer = intervalMaker(fitted);
  return fitted.names.map((_, j) => infer(parameterAt(fitted, j), fitted.model?.parameters[j].positive));
}

/** The curve at new cases. */
export function predictions(fitted: Fitted, profiles: readonly Profile[]): Required<Inference>[] {
  const infer = intervalMaker(fitted);
  return linearizeRows(fitted, fitted.at(profiles)).map((row) => infer(row));
}
