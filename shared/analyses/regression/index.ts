import type { Definition } from '../frame/definition';
import linearRegression from './linear-regression/definition';
import biasedRegression from './biased-regression/definition';
import lpRegression from './lp-regression/definition';

export const analyses: Definition[] = [linearRegression, biasedRegression, lpRegression];
