/** A PDF from plain Node, by starting Electron as a printer. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Refusal } from '../../shared/refusal';
import { ROOT, builtPath } from '../installation';
import { SANDBOX_SWITCHES, electronEnvironment, findElectron } from '../runtime/electron';
import { hasDisplay, startVirtualDisplay } from '../runtime/system';
import { PRINT_FILES, PRINT_SWITCH } from './print-request';

/** A report of hundreds of pages takes a minute or two; a printer that takes this long has hung. */
const PRINT_MILLISECONDS = 600_000;

export async function printWithElectron(html: string): Promise<Uint8Array> {
  if (!existsSync(builtPath('main', 'index.js')))
    throw new Refusal('Ogive has not been built, so it cannot print. Run "npm run build".');
  const executable = findElectron();
  // Only this user can read the folder, and it is removed at once.
  const folder = mkdtempSync(join(tmpdir(), 'ogive-print-'));
  const pdf = join(folder, PRINT_FILES.pdf);
  const attempt = (switches: string[], display: NodeJS.ProcessEnv = {}) =>
    spawnSync(executable, [...SANDBOX_SWITCHES, ...switches, `--${PRINT_SWITCH}=${folder}`, ROOT], {
      env: { ...electronEnvironment(), ...display },
      stdio: ['ignore', 'ignore', 'pipe'],
      encoding: 'utf8',
      timeout: PRINT_MILLISECONDS,
      killSignal: 'SIGKILL',
    }).stderr;
  try {
    writeFileSync(join(folder, PRINT_FILES.html), html);
    let complaint = attempt(hasDisplay() ? [] : ['--ozone-platform=headless']);
    if (!existsSync(pdf) && process.platform === 'linux') {
      const display = await startVirtualDisplay();
      complaint = attempt(['--ozone-platform=x11'], { DISPLAY: display.name });
      display.stop();
    }
    if (existsSync(pdf)) return readFileSync(pdf);
    const cause = complaint?.trim().split('\n').at(-1)?.slice(-200);
    throw new Refusal(
      `Electron could not print the PDF${cause ? ` (${cause})` : ''}. Use --html, and print that page from a browser.`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
