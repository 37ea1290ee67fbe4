import { Random } from '../../../shared/numeric/random';
import { whole } from '../whole';

export const benchmarks = [
  {
    task: 'QANOVA, 3 by 2, 200 rows, 9,999 permutations: the whole default analysis',
    seconds: 0.5,
    data() {
      const random = new Random(1);
      const column = (value) => Array.from({ length: 200 }, (_, i) => value(i));
      return { y: column(() => random.exponential()), a: column((i) => i % 3), b: column((i) => i % 2) };
    },
    ...whole('qanova', { outcome: 'y', factors: ['a', 'b'] }, ({ tables }) =>
      tables[0].rows.map(({ p }) => p),
    ),
  },
];
