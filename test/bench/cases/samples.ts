import { column } from '../../../shared/verification/suite';
import { skewedColumns } from '../../support/skewed';
import { whole } from '../whole';

const changes = (n) => ({ y: skewedColumns(n, 1).y.map((value) => value - 0.85) });
const first = (name) => (result) => column(result, 'estimates', name).slice(0, 1);

export const benchmarks = [
  {
    task: 'Exact signed-rank test, n = 500, with its interval',
    ratio: 5,
    data: () => changes(500),
    ...whole('one-sample-location', { outcome: 'y' }, first('p')),
    peer: {
      name: 'exactRankTests, the test alone',
      setup: 'library(exactRankTests)',
      code: 'wilcox.exact(d$y, exact = TRUE)$p.value',
    },
  },
  {
    task: 'Hodges-Lehmann estimate and interval, n = 100,000',
    seconds: 1,
    data: () => changes(100_000),
    ...whole('one-sample-location', { outcome: 'y' }, first('estimate')),
  },
];
