import { Random } from '../../../shared/numeric/random';
import { findAnalysis } from '../../../shared/analyses/catalogue';
import { runAnalysis } from '../../../shared/analyses/frame/run-analysis';
import { tableOf } from '../../../shared/data/table';

export const benchmarks = [
  {
    task: 'QANOVA, 3 by 2, 200 rows, 9,999 permutations: the whole default analysis',
    seconds: 0.5,
    data() {
      const random = new Random(1);
      const column = (value) => Array.from({ length: 200 }, (_, i) => value(i));
      return { y: column(() => random.exponential()), a: column((i) => i % 3), b: column((i) => i % 2) };
    },
    ogive: (data) => async () => {
      const { tables } = await runAnalysis(findAnalysis('qanova'), tableOf(data), {
        outcome: 'y',
        factors: ['a', 'b'],
      });
      return tables[0].rows.map(({ p }) => p);
    },
  },
];
