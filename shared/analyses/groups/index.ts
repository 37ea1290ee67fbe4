import type { Definition } from '../frame/definition';
import compareGroups from './compare-groups/definition';
import describe from './describe/definition';
import madInterval from './mad-interval/definition';
import qanova from './qanova/definition';
import scaleComparisons from './scale-comparisons/definition';

export const analyses: Definition[] = [describe, compareGroups, qanova, madInterval, scaleComparisons];
