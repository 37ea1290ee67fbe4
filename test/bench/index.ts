// npm run bench [-- part of a file name or task]. Each file in cases/ exports `benchmarks`: see measure.ts.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { measure } from './measure';

async function main() {
  const wanted = process.argv[2] ?? '';
  console.log(
    '| Task | Ogive | Peer | Peer time | Ratio | Target | Met |\n| --- | --- | --- | --- | --- | --- | --- |',
  );
  for (const file of readdirSync(join(__dirname, 'cases'))) {
    const { benchmarks } = await import(pathToFileURL(join(__dirname, 'cases', file)).href);
    for (const benchmark of benchmarks) {
      if (file.includes(wanted) || benchmark.task.includes(wanted)) console.log(await measure(benchmark));
    }
  }
}

main();
