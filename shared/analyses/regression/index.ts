import type { Definition } from '../frame/definition';
import linearRegression from './linear-regression/definition';

export const analyses: Definition[] = [linearRegression];
