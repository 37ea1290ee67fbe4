import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../support/data';

const REPORTER = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())))`;

/** Runs the built command line, and gives its status, its errors, its time in seconds and Node's resource usage. */
export function cliUsage(words, nodeFlags = []) {
  const started = performance.now();
  const { status, stderr, output } = spawnSync(
    process.execPath,
    [...nodeFlags, '--import', REPORTER, join(ROOT, 'out', 'main', 'cli.js'), ...words],
    { stdio: ['ignore', 'ignore', 'pipe', 'pipe'], encoding: 'utf8' },
  );
  return { status, stderr, seconds: (performance.now() - started) / 1000, ...JSON.parse(output[3] || '{}') };
}
