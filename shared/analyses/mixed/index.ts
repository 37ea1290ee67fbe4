import type { Definition } from '../frame/definition';
import censoredMixed from './censored-mixed/definition';
import censoredNonlinearMixed from './censored-nonlinear-mixed/definition';
import robustNonlinearMixed from './robust-nonlinear-mixed/definition';
import quantileMixed from './quantile-mixed/definition';

export const analyses: Definition[] = [
  censoredMixed,
  censoredNonlinearMixed,
  robustNonlinearMixed,
  quantileMixed,
];
