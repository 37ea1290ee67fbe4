import { signedRankTest } from '../../../shared/models/location/signed-rank';
import { skewedColumns } from '../../support/skewed';
import { whole } from '../whole';

const changes = (n) => ({ y: skewedColumns(n, 1).y.map((value) => value - 0.85) });

export const benchmarks = [
  {
    task: 'Exact signed-rank test, n = 500',
    ratio: 5,
    data: () => changes(500),
    ogive:
      ({ y }) =>
      () => [signedRankTest(Float64Array.from(y), 'two-sided', 'drop', 0.05).exactP],
    peer: {
      name: 'exactRankTests',
      setup: 'library(exactRankTests)',
      code: 'wilcox.exact(d$y, exact = TRUE)$p.value',
    },
  },
  {
    task: 'Hodges-Lehmann estimate and interval, n = 100,000',
    seconds: 1,
    data: () => changes(100_000),
    ...whole('one-sample-location', { outcome: 'y' }),
  },
];
