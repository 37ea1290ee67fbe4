// The loops that have a WebAssembly SIMD kernel, without it and with it, copying included: npx tsx test/bench/simd.ts
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { median } from '../../shared/numeric/summaries';
import { ROOT } from '../support/data';

const RUNS = 11;

const contents = `
  export { deleteEachCase } from './shared/models/linear/deletion';
  export { fitLinear } from './shared/models/linear/fit';
  export { fitQuantile } from './shared/models/quantile/fit';
  export { whiten } from './shared/models/quantile/whiten';
  export { triangularFactor } from './shared/numeric/qr';
  export { Random } from './shared/numeric/random';`;

/** A copy of the core of its own, in which `WebAssembly` stands for the given text. */
function core(name, WebAssembly) {
  const outfile = join(ROOT, 'node_modules', '.bench', `${name}.cjs`);
  buildSync({
    stdin: { contents, resolveDir: ROOT },
    outfile,
    bundle: true,
    platform: 'node',
    define: { WebAssembly },
  });
  return require(outfile);
}

const cores = [core('plain', 'undefined'), core('simd', 'globalThis.WebAssembly')];

const TASKS = {
  QR: (own, x) => own.triangularFactor(x),
  'Rows times a triangle': (own, x) => own.whiten(x),
  'Least squares with deletion measures': (own, x, y) => own.deleteEachCase(own.fitLinear(x, y)),
  'Quantile fit': (own, x, y) => own.fitQuantile(x, y, 0.5),
};

const SIZES = [
  [1_000_000, 10],
  [20_000, 60],
];

console.log(
  `| Plain / SIMD | ${SIZES.map(([n, k]) => `${n.toLocaleString('en')} by ${k}`).join(' | ')} |\n| --- | --- | --- |`,
);
for (const [name, task] of Object.entries(TASKS)) {
  const cells = SIZES.map(([rows, cols]) => {
    const random = new cores[0].Random(1);
    const [data, y] = [rows * cols, rows].map((length) =>
      new Float64Array(length).map(() => random.normal()),
    );
    const spent = cores.map(() => []);
    for (let run = 0; run < RUNS; run++) {
      cores.forEach((own, at) => {
        const started = performance.now();
        task(own, { rows, cols, data }, y);
        spent[at].push(performance.now() - started);
      });
    }
    return spent.map((times) => `${median(times).toFixed(0)} ms`).join(' / ');
  });
  console.log(`| ${name} | ${cells.join(' | ')} |`);
}
