import type { Definition } from '../frame/definition';
import itemIndexPrediction from './item-index-prediction/definition';
import clusterTrees from './cluster-trees/definition';
import slicedInverseRegression from './sliced-inverse-regression/definition';
import multivariateCentre from './multivariate-centre/definition';
import orthogonalCurveFit from './orthogonal-curve-fit/definition';

export const analyses: Definition[] = [
  itemIndexPrediction,
  clusterTrees,
  slicedInverseRegression,
  multivariateCentre,
  orthogonalCurveFit,
];
