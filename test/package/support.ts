// Drives a window that was started as a user would start it, through Chromium's debugging port on this machine.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { PATIENCE, privateDisplay, until } from '../e2e/support';

/** `command` must pass `switches` on to Electron. */
export async function attach(folder, command) {
  const display = await privateDisplay();
  const user = join(folder, 'user');
  const [program, ...words] = command([
    '--disable-gpu',
    `--user-data-dir=${user}`,
    '--remote-debugging-port=0',
  ]);
  const child = spawn(program, words, { env: display.env, stdio: 'ignore', detached: true });
  const exited = new Promise((resolve) => child.once('exit', resolve));
  async function stop() {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    await exited;
    display.stop();
  }
  try {
    const record = join(user, 'DevToolsActivePort');
    const port = await until(
      () => existsSync(record) && parseInt(readFileSync(record, 'utf8')),
      'the window',
    );
    const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`, { noDefaults: true });
    const page = await until(() => browser.contexts()[0].pages()[0], 'the page');
    page.setDefaultTimeout(PATIENCE);
    return { page, pid: child.pid, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
