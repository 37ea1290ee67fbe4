import { expect } from 'vitest';
import { Random } from '../../shared/numeric/random';
import { rowsOf } from '../support/analysis';

export const draws = (n, draw) => Float64Array.from({ length: n }, draw);
export const covers = ({ lower, upper }, truth) =>
  Number(lower ?? -Infinity) <= truth && truth <= Number(upper ?? Infinity);

/** Whether the first such row of a table covers the truth. */
export const rowCovers = (result, table, where, truth) => covers(rowsOf(result, table, where)[0], truth);
export const rejects = (result, table, where = {}) => rowsOf(result, table, where)[0].p <= 0.05;

/** How often each of the answers of `trial` is true. */
export async function simulateRates(name, runs, trial) {
  const counts = [];
  for (let run = 0; run < runs; run++)
    (await trial(new Random(1, run), run)).forEach((holds, j) => (counts[j] = (counts[j] ?? 0) + holds));
  const rates = counts.map((count) => count / runs);
  console.log(`${name}: ${rates.map((rate) => rate.toFixed(3)).join(' ')} (${runs} runs)`);
  return rates;
}

export async function expectRates(name, runs, expected, allowance, trial) {
  const rates = await simulateRates(name, runs, trial);
  expected.forEach((rate, j) => expect(Math.abs(rates[j] - rate)).toBeLessThan(allowance));
}

/** One row for each visit of each patient. `draw` is called once for a patient, and gives the maker of their rows. */
export function panel(subjects, visits, draw) {
  const rows = Array.from({ length: subjects }, (_, id) => {
    const visit = draw(id);
    return Array.from({ length: visits }, (__, time) => ({ id, time, ...visit(time) }));
  }).flat();
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
}

export function autoregression(random, n, phi) {
  let last = random.normal() / Math.sqrt(1 - phi ** 2);
  return draws(n, () => (last = phi * last + random.normal()));
}
