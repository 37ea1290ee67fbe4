// Writes the simulated law behind U_q: npx tsx test/reference/make-self-normalized-table.ts, then npm run format.
// U_q = χ²_q × a diagonal entry of V⁻¹, with V = Σ z_k z_k'/(kπ)² for standard normal vectors z_k.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cholesky, forwardSolve } from '../../shared/numeric/cholesky';
import { crossProduct, zeros } from '../../shared/numeric/matrix';
import { Random } from '../../shared/numeric/random';
import { sum } from '../../shared/numeric/summaries';
import { ROOT } from '../support/data';

const TERMS = 160;
const BINS = 48;
/** The log is first counted in steps this fine. */
const FINE = 0.002;

const weights = Float64Array.from({ length: TERMS }, (_, k) => ((k + 1) * Math.PI) ** -2);
const remainder = 1 / 6 - sum(weights);
const tallies = Array.from({ length: 21 }, () => new Float64Array(6000));

/** The leading blocks of one matrix serve every smaller q. */
function simulate(size, matrices) {
  const [random, z, column] = [new Random(size), zeros(TERMS, size), new Float64Array(size)];
  for (let run = 0; run < matrices; run++) {
    for (let at = 0; at < z.data.length; at++) z.data[at] = random.normal();
    const v = crossProduct(z, weights);
    for (let j = 0; j < size; j++) v.data[j * size + j] += remainder;
    const root = cholesky(v);
    for (let j = 0; j < size; j++) {
      column.fill(0)[j] = 1;
      forwardSolve(root, column);
      for (let q = j + 1, entry = 0; q <= size; q++) {
        entry += column[q - 1] ** 2;
        tallies[q][Math.floor(Math.log(entry) / FINE) + 1000]++;
      }
    }
  }
}

simulate(5, 700_000);
simulate(20, 100_000);

const rows = tallies.slice(2).map((tally) => {
  const [first, last] = [tally.findIndex(Boolean), tally.findLastIndex(Boolean)];
  const width = Math.ceil((last + 1 - first) / BINS);
  const counts = Array.from({ length: BINS }, (_, bin) =>
    sum(tally.subarray(first + bin * width, first + (bin + 1) * width)),
  );
  const numbers = [((first - 1000 + width / 2) * FINE).toFixed(3), (width * FINE).toFixed(3), ...counts];
  return `  [${[0, 17, 34].map((from) => numbers.slice(from, from + 17).join(', ')).join(',\n    ')}],`;
});

writeFileSync(
  join(ROOT, 'shared/models/serial/law-table.ts'),
  `/** Written by test/reference/make-self-normalized-table.ts. */

/** A histogram of log (V⁻¹)₁₁ for each q from 2: the middle of the first bin, the bins' width, then the counts. */
// prettier-ignore
export const LOG_FACTOR_HISTOGRAMS = [
${rows.join('\n')}
];
`,
);
