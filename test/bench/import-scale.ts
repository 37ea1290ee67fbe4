// The time and memory of `ogive inspect` on growing files, and on files past the limits with the heap capped.
// npm run build && npx tsx test/bench/import-scale.ts [part of a file name]
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exportXlsx } from '../../shared/data/formats/export-xlsx';
import { readTable } from '../../shared/data/read-table';
import { LARGE_OVERSIZED, OVERSIZED } from '../data/formats/oversized';
import { cliUsage } from './cli-usage';
import { writeLargeCsv } from './large-csv';

const HEAP_CAP = '--max-old-space-size=256';
const folder = mkdtempSync(join(tmpdir(), 'ogive-scale-'));

function inspect(name, write, cause?) {
  if (!name.includes(process.argv[2] ?? '')) return;
  const path = join(folder, name);
  write(path);
  const { status, stderr, seconds, userCPUTime, systemCPUTime, maxRSS } = cliUsage(
    ['inspect', path],
    cause ? [HEAP_CAP] : [],
  );
  rmSync(path);
  const asExpected = cause ? status === 2 && stderr.includes(cause) : status === 0;
  if (!asExpected) process.exitCode = 1;
  const outcome = asExpected ? (cause ? 'refused' : 'read') : `FAILED: ${stderr.trim().slice(0, 80)}`;
  const figures = [
    seconds.toFixed(1),
    ((userCPUTime + systemCPUTime) / 1e6).toFixed(1),
    Math.round(maxRSS / 1000),
  ];
  console.log(`| ${name} | ${outcome} | ${figures.join(' | ')} |`);
}

function writeLargeXlsx(path, rows) {
  writeLargeCsv(path, rows, 20);
  writeFileSync(path, exportXlsx(readTable(readFileSync(path), 'data.csv').table));
}

function writeHollow(path) {
  writeFileSync(path, '');
  truncateSync(path, 600e6);
}

console.log(
  '| File | Outcome | Seconds | Processor seconds | Peak memory (MB) |\n| --- | --- | --- | --- | --- |',
);
for (const rows of [250_000, 500_000, 1_000_000, 2_000_000])
  inspect(`${rows}-by-20.csv`, (path) => writeLargeCsv(path, rows, 20));
for (const rows of [25_000, 100_000]) inspect(`${rows}-by-20.xlsx`, (path) => writeLargeXlsx(path, rows));
inspect('600-megabytes.csv', writeHollow, '500 MB');
for (const [name, make, cause] of [...OVERSIZED, ...LARGE_OVERSIZED])
  inspect(name, (path) => writeFileSync(path, make()), cause);
rmSync(folder, { recursive: true });
