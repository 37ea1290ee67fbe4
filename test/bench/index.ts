// npm run bench [-- part of a file name or task]. Each file in cases/ exports `benchmarks`: see measure.ts.
// Each benchmark runs in a process of its own, once held to one core (with its R) and once on all.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { ROOT } from '../support/data';
import { HEADINGS, cellsOf } from './table';

const CASES = join(__dirname, 'cases');
const ANSWER_DESCRIPTOR = 3;

const load = async (file) => (await import(pathToFileURL(join(CASES, file)).href)).benchmarks;
const print = (cells) => console.log(`| ${cells.join(' | ')} |`);

/** Bundled, as the product is: a TypeScript loader slows every call between modules. */
function bundle(file) {
  const outfile = join(ROOT, 'node_modules', '.bench', `${file}.cjs`);
  const contents = `
    import { writeFileSync } from 'node:fs';
    import { benchmarks } from './cases/${file}';
    import { measure, measureByTurns } from './measure';
    const benchmark = benchmarks[process.argv[2]];
    (benchmark.speedUp ? measureByTurns : measure)(benchmark).then((times) => writeFileSync(${ANSWER_DESCRIPTOR}, JSON.stringify(times)));`;
  buildSync({
    stdin: { contents, resolveDir: __dirname },
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    logLevel: 'error',
  });
  return outfile;
}

function measureApart(script, at, prefix) {
  const [program, ...words] = [...prefix, process.execPath, script, String(at)];
  const { error, status, output } = spawnSync(program, words, {
    stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(error ? `${program} is needed` : 'see the message above');
  return JSON.parse(output[ANSWER_DESCRIPTOR]);
}

function onOneAndAll({ speedUp, window }, script, at) {
  if (speedUp) return measureApart(script, at, []);
  const one = window ? undefined : measureApart(script, at, ['taskset', '--cpu-list', '0']);
  return [one, measureApart(script, at, [])];
}

async function measureAll(wanted = '') {
  print(HEADINGS);
  print(HEADINGS.map(() => '---'));
  for (const file of readdirSync(CASES)) {
    for (const [at, benchmark] of (await load(file)).entries()) {
      if (!file.includes(wanted) && !benchmark.task.includes(wanted)) continue;
      try {
        print(cellsOf(benchmark, ...onOneAndAll(benchmark, bundle(file), at)));
      } catch (error) {
        print([benchmark.task, `failed: ${error.message}`]);
        process.exitCode = 1;
      }
    }
  }
}

void measureAll(process.argv[2]);
