/** The fit that is reported at each quantile: the free one, unless a constraint changes it. */
import { constrainedCoefficients, satisfies } from '../../../models/quantile/constrained';
import { checkLoss, residualsOf } from '../../../models/quantile/loss';
import type { QuantileFit } from '../../../models/quantile/fit';
import { optimalRanges } from '../../../models/quantile/tilts';
import { Refusal } from '../../../refusal';
import type { Inference } from '../../present/coefficients';
import type { Setting } from '../common/setting';
import { type Options, parseConstraints } from './definition';
import type { Level } from './inference';

export interface Reported {
  tau: number;
  level: Level;
  fit: QuantileFit;
  estimates: Inference[];
  isConstrained: boolean;
  /** The optimal values of each coefficient, where the fit is not unique. */
  ranges: [number, number][] | null;
}

export function withoutInterval(estimate: number): Inference {
  return { estimate, se: NaN, lower: NaN, upper: NaN, p: NaN };
}

export function reportedFit({ design, data }: Setting, level: Level, options: Options): Reported {
  const { model, estimates } = level;
  const { tau } = model;
  const constraints = parseConstraints(options.constraints, design.coefficients);
  if (constraints.every((constraint) => satisfies(model.coefficients, constraint))) {
    return { tau, level, fit: model, estimates, isConstrained: false, ranges: optimalRanges(model.simplex) };
  }
  const coefficients = constrainedCoefficients(model, constraints);
  if (!coefficients)
    throw new Refusal('The constraints contradict one another. Remove or relax one.', 'constraints');
  const residuals = residualsOf(data.space.x, data.y, coefficients);
  const fit = { ...model, coefficients, residuals, objective: checkLoss(residuals, tau) };
  return {
    tau,
    level,
    fit,
    estimates: Array.from(coefficients, withoutInterval),
    isConstrained: true,
    ranges: null,
  };
}
