import type { Definition } from '../frame/definition';
import expectileRegression from './expectile-regression/definition';
import expectileGee from './expectile-gee/definition';
import expectileFixedEffects from './expectile-fixed-effects/definition';
import twoPartQuantile from './two-part-quantile/definition';

export const analyses: Definition[] = [
  expectileRegression,
  expectileGee,
  expectileFixedEffects,
  twoPartQuantile,
];
