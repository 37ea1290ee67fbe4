import type { Definition } from '../frame/definition';
import censoredMixed from './censored-mixed/definition';
import censoredNonlinearMixed from './censored-nonlinear-mixed/definition';

export const analyses: Definition[] = [censoredMixed, censoredNonlinearMixed];
