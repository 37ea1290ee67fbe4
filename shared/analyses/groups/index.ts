import type { Definition } from '../frame/definition';
import compareGroups from './compare-groups/definition';
import describe from './describe/definition';

export const analyses: Definition[] = [describe, compareGroups];
