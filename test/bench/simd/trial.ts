// Would WebAssembly SIMD make a quantile fit of a million rows a fifth faster? npx tsx test/bench/simd/trial.ts
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fitQuantile } from '../../../shared/models/quantile/fit';
import { whiten } from '../../../shared/models/quantile/whiten';
import { fromColumns, transpose } from '../../../shared/numeric/matrix';
import { median } from '../../../shared/numeric/summaries';
import { skewedColumns } from '../../support/skewed';

const [N, K, CHUNK] = [1_000_000, 10, 2000];

function compile() {
  const folder = mkdtempSync(join(tmpdir(), 'ogive-simd-'));
  const out = join(folder, 'kernels.wasm');
  const flags = '-O3 --enable simd --runtime stub --initialMemory 8'.split(' ');
  execFileSync('npx', [
    '--yes',
    '-p',
    'assemblyscript@0.28.20',
    'asc',
    join(__dirname, 'kernels.ts'),
    ...flags,
    '-o',
    out,
  ]);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(out)));
  rmSync(folder, { recursive: true });
  return exports;
}

const kernels = compile();
const memory = new Float64Array(kernels.memory.buffer);
const [INPUT, OUTPUT, LENGTHS] = [0, 1, 2].map((part) => K * K + part * CHUNK * K);

/** The rows pass through the module's memory in chunks that stay in the cache. */
function whitenBySimd(x, transform) {
  const [q, squaredLengths] = [new Float64Array(N * K), new Float64Array(N)];
  memory.set(transpose(transform).data);
  for (let from = 0; from < N; from += CHUNK) {
    memory.set(x.data.subarray(from * K, (from + CHUNK) * K), INPUT);
    kernels.transform(8 * INPUT, 0, 8 * OUTPUT, 8 * LENGTHS, CHUNK, K);
    q.set(memory.subarray(OUTPUT, OUTPUT + CHUNK * K), from * K);
    squaredLengths.set(memory.subarray(LENGTHS, LENGTHS + CHUNK), from);
  }
  return { x, transform, q: { ...x, data: q }, squaredLengths };
}

function compare(name, ...works) {
  const spent = works.map(() => []);
  for (let run = 0; run < 11; run++) {
    works.forEach((work, j) => {
      const started = performance.now();
      work();
      spent[j].push(performance.now() - started);
    });
  }
  console.log(`| ${name} | ${spent.map((each) => `${median(each).toFixed(0)} ms`).join(' | ')} |`);
}

const { y: outcome, ...predictors } = skewedColumns(N, K - 1);
const [x, y] = [
  fromColumns([outcome.map(() => 1), ...Object.values(predictors)]),
  Float64Array.from(outcome),
];
const { transform } = whiten(x);
compare(
  'Whitening',
  () => whiten(x),
  () => whitenBySimd(x, transform),
);
compare(
  'The whole fit',
  () => fitQuantile(x, y, 0.5),
  () => fitQuantile(whitenBySimd(x, transform), y, 0.5),
);
