import { appendFileSync, writeFileSync } from 'node:fs';
import { Random } from '../../shared/numeric/random';

/** Simulated: a category of three levels in v0, then numbers with two decimals. */
export function writeLargeCsv(path, rows, columns) {
  const random = new Random(1);
  const cell = (j) =>
    j === 0 ? `arm ${Math.floor(3 * random.uniform())}` : Math.floor(1e5 * random.uniform()) / 100;
  const line = (text) => `${Array.from({ length: columns }, (_, j) => text(j)).join()}\n`;
  writeFileSync(
    path,
    line((j) => `v${j}`),
  );
  for (let row = 0; row < rows; row += 1000)
    appendFileSync(path, Array.from({ length: Math.min(1000, rows - row) }, () => line(cell)).join(''));
}
