import type { Definition } from '../frame/definition';
import nonlinearRegression from './nonlinear-regression/definition';

export const analyses: Definition[] = [nonlinearRegression];
