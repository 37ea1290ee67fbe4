// npm run bench [-- part of a file name or task]. Each file in cases/ exports `benchmarks`: see measure.ts.
// Each benchmark runs in a process of its own, once held to one core (with its R) and once on all.
import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { measure } from './measure';
import { HEADINGS, cellsOf } from './table';

const CASES = join(__dirname, 'cases');
const CHILD = '--measure';
const ANSWER_DESCRIPTOR = 3;

const load = async (file) => (await import(pathToFileURL(join(CASES, file)).href)).benchmarks;
const print = (cells) => console.log(`| ${cells.join(' | ')} |`);

function measureApart(file, at, prefix) {
  const node = [process.execPath, ...process.execArgv, '--expose-gc'];
  const [program, ...words] = [...prefix, ...node, __filename, CHILD, file, String(at)];
  const { error, status, output } = spawnSync(program, words, {
    stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(error ? `${program} is needed` : 'see the message above');
  return JSON.parse(output[ANSWER_DESCRIPTOR]);
}

async function measureAll(wanted = '') {
  print(HEADINGS);
  print(HEADINGS.map(() => '---'));
  for (const file of readdirSync(CASES)) {
    for (const [at, benchmark] of ((await load(file)) ?? []).entries()) {
      if (!file.includes(wanted) && !benchmark.task.includes(wanted)) continue;
      try {
        const one = benchmark.window ? undefined : measureApart(file, at, ['taskset', '--cpu-list', '0']);
        print(cellsOf(benchmark, one, measureApart(file, at, [])));
      } catch (error) {
        print([benchmark.task, `failed: ${error.message}`]);
        process.exitCode = 1;
      }
    }
  }
}

async function measureOne(file, at) {
  writeFileSync(ANSWER_DESCRIPTOR, JSON.stringify(await measure((await load(file))[at])));
}

const [first, ...rest] = process.argv.slice(2);
void (first === CHILD ? measureOne(...rest) : measureAll(first));
