import type { Definition } from '../frame/definition';
import quantileRegression from './quantile-regression/definition';

export const analyses: Definition[] = [quantileRegression];
