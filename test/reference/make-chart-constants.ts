// Writes the control chart's simulated constants: npx tsx test/reference/make-chart-constants.ts, then npm run format.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RUN_STATISTICS, smallestRun } from '../../shared/models/monitoring/sigma-statistics';
import { simulateMoments } from '../../shared/models/monitoring/simulated-moments';
import { ROOT } from '../support/data';

const SIZES = Array.from({ length: 11 }, (_, at) => at + 2);
const COUNTS = [2, 3, 5, 10, 20, 50];

const cells = (estimator, counts, c, draws) =>
  SIZES.map((n) =>
    n < smallestRun(estimator)
      ? []
      : counts.flatMap((k) =>
          simulateMoments(estimator, n, k, c, draws).map((value) => Number(value.toPrecision(5))),
        ),
  );

const tables = {
  ...Object.fromEntries(
    Object.keys(RUN_STATISTICS)
      .slice(1)
      .map((name) => [name, cells(name, [1], 0, 1.5e6)]),
  ),
  'adm-screened': cells('adm-screened', COUNTS, 0, 6e5),
  'tatum-7': cells('tatum', COUNTS, 7, 6e5),
  'tatum-10': cells('tatum', COUNTS, 10, 6e5),
};

writeFileSync(
  join(ROOT, 'shared/models/monitoring/chart-table.ts'),
  `/** Written by test/reference/make-chart-constants.ts. */

export const RUN_COUNTS = ${JSON.stringify(COUNTS)};

/** A row for each run size from 2. It holds one pair of moments or, where they depend on it, a pair for each run count. */
// prettier-ignore
export const CHART_TABLE: Record<string, number[][]> = {
${Object.entries(tables)
  .map(([name, rows]) => `  '${name}': [\n${rows.map((row) => `    [${row.join(', ')}],`).join('\n')}\n  ],`)
  .join('\n')}
};
`,
);
