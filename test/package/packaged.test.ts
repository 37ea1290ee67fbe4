// The Linux folder target, as electron-builder makes it.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { beforeAll, describe, expect, test } from 'vitest';
import { SANDBOX_SWITCHES, findElectron } from '../../main/runtime/electron';
import { ROOT } from '../support/data';
import { scratchFolder } from '../support/scratch';
import { attach } from './support';

/** The Node utility processes in a process group. */
function workersOf(group) {
  const lines = readdirSync('/proc').flatMap((pid) => {
    try {
      const isOurs = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ')[2] === String(group);
      return isOurs ? readFileSync(`/proc/${pid}/cmdline`, 'utf8') : [];
    } catch {
      return [];
    }
  });
  return lines.filter((line) => line.includes('node.mojom.NodeService'));
}

describe.skipIf(process.platform !== 'linux')('the packaged application', () => {
  const folder = scratchFolder();
  const executable = join(folder, 'linux-unpacked', 'ogive');

  beforeAll(() => {
    const runtime = dirname(findElectron());
    const settings = {
      electronDist: runtime,
      electronVersion: readFileSync(join(runtime, 'version'), 'utf8').trim(),
      'directories.output': folder,
    };
    const flags = Object.entries(settings).map(([name, value]) => `-c.${name}=${value}`);
    execFileSync('npx', ['electron-builder', '--linux', 'dir', '--publish', 'never', ...flags], {
      cwd: ROOT,
      env: { ...process.env, NO_UPDATE_NOTIFIER: '1' },
      encoding: 'utf8',
    });
  });

  test('has its fuses set', async () => {
    const wire = await getCurrentFuseWire(executable);
    const isOn = (name) => String.fromCharCode(wire[FuseV1Options[name]]) === '1';
    const off = ['RunAsNode', 'EnableNodeOptionsEnvironmentVariable', 'EnableNodeCliInspectArguments'];
    const on = ['OnlyLoadAppFromAsar', 'EnableEmbeddedAsarIntegrityValidation'];
    expect([...off, ...on].filter(isOn)).toEqual(on);
  });

  test('runs an example in its utility process', async () => {
    const { page, pid, stop } = await attach(folder, (switches) => [
      executable,
      ...SANDBOX_SWITCHES,
      ...switches,
    ]);
    try {
      await page.locator('[data-example=describe]').first().click();
      await page.locator('[data-table]').first().waitFor();
      expect(workersOf(pid).length).toBeGreaterThan(0);
    } finally {
      await stop();
    }
  });
});
