// Time and memory of `ogive run` on each example, and on ten times its rows, on one core, start-up included.
// npm run build && npx tsx test/bench/growth.ts [part of an id]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { Random } from '../../shared/numeric/random';
import { standardDeviation } from '../../shared/numeric/summaries';
import { EXAMPLES, changeColumn } from '../support/examples';
import { takeRows } from '../support/repeated';
import { cliUsage } from './cli-usage';

/** Copies of the rows with a little noise in the outcome, as new patients, new runs or a longer series. */
function repeated({ id, cells, rows, outcome, options }, copies) {
  const copyOf = (row) => Math.floor(row / rows.length);
  let data = takeRows(cells, Array.from({ length: copies }, () => rows).flat());
  const numbers = cells[outcome].filter((cell) => typeof cell === 'number');
  const [random, noise] = [new Random(1), new Set(numbers).size > 2 ? standardDeviation(numbers) / 20 : 0];
  data = changeColumn(data, outcome, (value, row) =>
    copyOf(row) > 0 && value !== 0 ? Math.abs(value + noise * random.normal()) : value,
  );
  const unit = id === 'sd-control-chart' ? options.group : options.subject;
  if (unit) data[unit] = data[unit].map((name, row) => `${copyOf(row)}_${name}`);
  else if (options.time) data[options.time] = data[options.time].map((_, row) => row + 1);
  return data;
}

function csv(data) {
  const text = (cell) => (cell?.below === undefined ? (cell ?? '') : `<${cell.below}`);
  const columns = Object.values(data);
  return [Object.keys(data), ...columns[0].map((_, row) => columns.map((cells) => text(cells[row])))].join(
    '\n',
  );
}

const folder = mkdtempSync(join(tmpdir(), 'ogive-growth-'));
for (const example of EXAMPLES.filter(({ id }) => id.includes(process.argv[2] ?? ''))) {
  const { predict: _, ...options } = findAnalysis(example.id).example.options;
  const cells = [1, 10].map((copies) => {
    const path = join(folder, 'data.csv');
    writeFileSync(path, csv(repeated(example, copies)));
    const words = ['run', example.id, '--data', path, '--options', JSON.stringify(options), '--cores', '1'];
    const { status, stderr, seconds, maxRSS } = cliUsage(words);
    return status === 0
      ? `${seconds.toFixed(1)} s, ${Math.round(maxRSS / 1024)} MB`
      : `status ${status}: ${stderr.trim()}`;
  });
  console.log(`| ${example.id} | ${example.rows.length} | ${cells.join(' | ')} |`);
}
rmSync(folder, { recursive: true });
