// npm run docs: rewrites the analysis reference and, unless the argument is "reference", the screenshots.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/data';
import { analysisReference } from './analysis-reference';
import { takeScreenshots } from './screenshots';

async function main() {
  const path = join(ROOT, 'docs', 'analyses.md');
  writeFileSync(path, await analysisReference(path));
  if (process.argv[2] !== 'reference') await takeScreenshots(join(ROOT, 'docs', 'images'));
}

main();
