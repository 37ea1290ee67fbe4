import type { Definition } from '../frame/definition';

export const analyses: Definition[] = [];
