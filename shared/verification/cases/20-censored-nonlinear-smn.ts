import { curveFits } from '../curve-values';
import type { Suite } from '../suite';

const CURVE = { curve: 'exp(-b1*x)/(b2 + b3*x)' };
const RANGES = { ...CURVE, outcome: 'lower', upper: 'upper' };
const normal = { errors: 'normal' };
const FREE_TAILS = { t: {}, slash: { errors: 'slash' }, 'contaminated normal': { errors: 'contaminated' } };

export const suite: Suite = {
  'ultrasonic-table-3': (context) =>
    curveFits(context, RANGES, {
      normal,
      t: {},
      slash: { errors: 'slash', nu: 1.01 },
      'contaminated normal': { errors: 'contaminated', nu: 0.2, gamma: 0.2 },
    }),
  'ultrasonic-free-tails': (context) => curveFits(context, RANGES, FREE_TAILS),
  'ultrasonic-uncensored': (context) =>
    curveFits(
      context,
      { ...CURVE, outcome: 'y' },
      { normal, ...FREE_TAILS, 'slash with nu = 1.01': { errors: 'slash', nu: 1.01 } },
    ),
  'ultrasonic-influence': (context) =>
    curveFits(context, { ...RANGES, diagnostics: true }, { normal, t: { nu: 2.4562 } }),
  'tobin-linear-limit': (context) =>
    curveFits(
      context,
      { outcome: 'durable', predictors: ['age', 'quant'], lowerLimit: 0, diagnostics: true },
      { normal, t: { nu: 4 } },
    ),
  'wages-linear-limit': (context) =>
    curveFits(
      context,
      { outcome: 'wage', predictors: ['age', 'education', 'youngkids', 'oldkids'], lowerLimit: 0 },
      { ...FREE_TAILS, 'contaminated normal': { errors: 'contaminated', nu: 0.1, gamma: 0.1 } },
    ),
};
