/** The last step of `npm start`: opens the workbench or, where there is no display, shows its work as a PDF. */
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { builtPath } from '../main/installation';
import { hasDisplay } from '../main/runtime/system';

const EXAMPLE = 'quantile-regression';
const REPORT = resolve('example-report.pdf');

function ogive(words: string[], output: 'inherit' | 'ignore'): number {
  return (
    spawnSync(process.execPath, [builtPath('main', 'cli.js'), ...words], {
      stdio: ['inherit', output, 'inherit'],
    }).status ?? 1
  );
}

if (hasDisplay()) {
  process.exitCode = ogive(process.argv.slice(2), 'inherit');
} else {
  console.log("There is no display, so the window cannot open. Writing the example study's report instead.");
  process.exitCode = ogive(['run', EXAMPLE, '--example', '--pdf', REPORT], 'ignore');
  if (process.exitCode === 0) console.log(`Wrote ${REPORT}`);
}
