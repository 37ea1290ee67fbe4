/** Tests of independence in a table of counts with no empty row or column. */
import { defineTask } from '../../job';
import { chiSquaredUpper } from '../../numeric/distributions';
import { Random } from '../../numeric/random';
import { logGamma } from '../../numeric/special';
import { sum } from '../../numeric/summaries';

export type Counts = number[][];

/** Tables whose probabilities agree this closely in logarithm are equally likely, as in R. */
const SAME_PROBABILITY = 1e-7;

/** Enumeration gives up after this many steps: about half a second. */
const MAX_STEPS = 2e7;

const rowTotals = (counts: Counts) => counts.map(sum);
const columnTotals = (counts: Counts) => counts[0].map((_, j) => sum(counts.map((row) => row[j])));
const logFactorials = (n: number) => Float64Array.from({ length: n + 1 }, (_, k) => logGamma(k + 1));

/** Pearson's test; `continuity` is Yates's correction. */
export function chiSquaredTest(counts: Counts, continuity = false) {
  const [rows, columns] = [rowTotals(counts), columnTotals(counts)];
  const n = sum(rows);
  const expected = rows.flatMap((row) => columns.map((column) => (row * column) / n));
  const statistic = sum(
    counts
      .flat()
      .map(
        (count, at) =>
          Math.max(0, Math.abs(count - expected[at]) - (continuity ? 0.5 : 0)) ** 2 / expected[at],
      ),
  );
  const df = (rows.length - 1) * (columns.length - 1);
  const cramersV = Math.sqrt(statistic / n / (Math.min(rows.length, columns.length) - 1));
  return { statistic, df, p: chiSquaredUpper(statistic, df), leastExpected: Math.min(...expected), cramersV };
}

/** Fisher's test (Freeman and Halton 1951): the chance of a table no likelier than this one. NaN where there are too many. */
export function fisherExact(counts: Counts): number {
  const [rows, columns] = [rowTotals(counts), columnTotals(counts)];
  const factorial = logFactorials(sum(rows));
  const weigh = (cells: number[]) => sum(cells.map((count) => factorial[count]));
  const margins = weigh(rows) + weigh(columns) - factorial[sum(rows)];
  const observed = weigh(counts.flat()) - SAME_PROBABILITY;
  let [p, steps] = [0, 0];

  /** Fills cell (i, j), with `left` of row i and `columns` of each column still to place. */
  function fill(i: number, j: number, left: number, weight: number): void {
    if (++steps > MAX_STEPS) return;
    if (i === rows.length - 1) {
      for (const rest of columns) weight += factorial[rest];
      if (weight >= observed) p += Math.exp(margins - weight);
      return;
    }
    if (j === columns.length) return fill(i + 1, 0, rows[i + 1], weight);
    let later = 0;
    for (let l = j + 1; l < columns.length; l++) later += columns[l];
    const room = columns[j];
    for (
      let count = Math.max(0, left - later);
      count <= Math.min(left, room) && steps <= MAX_STEPS;
      count++
    ) {
      columns[j] = room - count;
      fill(i, j + 1, left - count, weight + factorial[count]);
    }
    columns[j] = room;
  }

  fill(0, 0, rows[0], 0);
  return steps > MAX_STEPS ? NaN : Math.min(1, p);
}

/** Whether one random table with the same totals is no likelier than the observed one. */
export const randomTable = defineTask(
  'random-table',
  ({ counts, seed }: { counts: Counts; seed: number }) => {
    const rows = rowTotals(counts);
    const labels = Int32Array.from(columnTotals(counts).flatMap((total, j) => Array<number>(total).fill(j)));
    const factorial = logFactorials(labels.length);
    const observed = sum(counts.flat().map((count) => factorial[count])) - SAME_PROBABILITY;
    const [shuffled, cells] = [labels.slice(), new Int32Array(counts[0].length)];
    return (replicate) => {
      shuffled.set(labels);
      new Random(seed, replicate).shuffle(shuffled);
      let [weight, next] = [0, 0];
      for (const total of rows) {
        cells.fill(0);
        for (let i = 0; i < total; i++) cells[shuffled[next++]]++;
        for (const count of cells) weight += factorial[count];
      }
      return weight >= observed;
    };
  },
);
