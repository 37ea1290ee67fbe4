import type { Definition } from '../frame/definition';
import oneSampleLocation from './one-sample-location/definition';
import quantileTest from './quantile-test/definition';
import locationPower from './location-power/definition';
import symmetryTest from './symmetry-test/definition';
import exchangeabilityTest from './exchangeability-test/definition';

export const analyses: Definition[] = [
  oneSampleLocation,
  quantileTest,
  locationPower,
  symmetryTest,
  exchangeabilityTest,
];
