import type { Definition } from '../frame/definition';
import quantileBands from './quantile-bands/definition';
import quantileLeverage from './quantile-leverage/definition';
import quantileRegression from './quantile-regression/definition';
import quantileShrinkage from './quantile-shrinkage/definition';

export const analyses: Definition[] = [
  quantileRegression,
  quantileBands,
  quantileLeverage,
  quantileShrinkage,
];
