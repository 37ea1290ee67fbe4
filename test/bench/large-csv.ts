import { appendFileSync, writeFileSync } from 'node:fs';
import { isoDate } from '../../shared/data/table';
import { Random } from '../../shared/numeric/random';

const arm = (random) => `arm ${Math.floor(3 * random.uniform())}`;
const measurement = (random) => Math.floor(1e5 * random.uniform()) / 100;

/** @param special The first columns, as [name, cell]. The rest are numbers with two decimals. */
function write(path, rows, columns, special) {
  const random = new Random(1);
  const all = Array.from({ length: columns }, (_, j) => special[j] ?? [`v${j}`, measurement]);
  const line = (row) => `${all.map(([, cell]) => cell(random, row)).join()}\n`;
  writeFileSync(path, `${all.map(([name]) => name).join()}\n`);
  for (let row = 0; row < rows; row += 1000)
    appendFileSync(
      path,
      Array.from({ length: Math.min(1000, rows - row) }, (_, k) => line(row + k)).join(''),
    );
}

/** Simulated: a category of three levels in v0, then numbers. */
export const writeLargeCsv = (path, rows, columns) => write(path, rows, columns, [['v0', arm]]);

/** Simulated, with what costs most to edit: a text identifier for each row, dates, and limits among empty cells. */
export const writeClinicalCsv = (path, rows, columns) =>
  write(path, rows, columns, [
    ['arm', arm],
    ['v1', measurement],
    ['id', (_, row) => `P${String(row + 1).padStart(7, '0')}`],
    ['date', (random) => isoDate(18_000 + Math.floor(2000 * random.uniform()))],
    [
      'load',
      (random) => ['<50', ''][Math.floor(10 * random.uniform())] ?? 50 + Math.round(measurement(random)),
    ],
  ]);
