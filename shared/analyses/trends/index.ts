import type { Definition } from '../frame/definition';
import structuralBreaks from './structural-breaks/definition';
import quantileTrend from './quantile-trend/definition';
import archTest from './arch-test/definition';
import groupMeans from './group-means/definition';
import groupMeanShrinkage from './group-mean-shrinkage/definition';

export const analyses: Definition[] = [
  structuralBreaks,
  quantileTrend,
  archTest,
  groupMeans,
  groupMeanShrinkage,
];
