import { readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readTable } from '../../../shared/data/read-table';
import { writeLargeCsv } from '../large-csv';

const PATH = join(tmpdir(), `ogive-bench-${process.pid}.csv`);

export const benchmarks = [
  {
    task: 'Reading a CSV file of 1,000,000 rows by 20 columns',
    ratio: 2,
    data() {
      writeLargeCsv(PATH, 1_000_000, 20);
      process.once('exit', () => rmSync(PATH));
      return { unused: [0] };
    },
    ogive: () => () => {
      const { table } = readTable(readFileSync(PATH), PATH);
      return [table.rowCount, table.columns[19].values.reduce((a, b) => a + b)];
    },
    peer: { name: 'read.csv', code: `x <- read.csv(${JSON.stringify(PATH)}); c(nrow(x), sum(x$v19))` },
  },
];
