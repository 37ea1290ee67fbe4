/** What Electron needs of a Linux system: shared libraries and a display. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { Refusal } from '../../shared/refusal';

const EAST_ASIAN_FONT = 'fonts-wqy-microhei';

const LIBRARIES = [
  'libgtk-3-0',
  'libnss3',
  'libasound2',
  'libgbm1',
  'libxss1',
  'libxtst6',
  'fonts-dejavu-core',
  'fonts-liberation',
  EAST_ASIAN_FONT,
];

/** Debian 13 and Ubuntu 24.04 renamed some libraries with the suffix t64. */
function currentName(name: string): string {
  return spawnSync('apt-cache', ['show', `${name}t64`]).status === 0 ? `${name}t64` : name;
}

/** Installs Debian packages as root; anyone else is given the command. */
function installPackages(what: string, packages: string[]): void {
  const isDebian = existsSync('/etc/debian_version');
  const install = () => ['install', '-y', '--no-install-recommends', ...packages.map(currentName)];
  if (isDebian && process.getuid?.() === 0) {
    console.error(`Installing ${what} with apt-get: ${packages.join(' ')}`);
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    const aptGet = (parts: string[]) =>
      spawnSync('apt-get', ['-qq', ...parts], { env, stdio: ['ignore', 'ignore', 'inherit'] });
    aptGet(['update']);
    if (aptGet(install()).status === 0) return;
  }
  throw new Refusal(
    `This computer lacks ${what}. ${isDebian ? 'Run' : 'Run the equivalent of'}: sudo apt-get ${install().join(' ')}`,
  );
}

export function ensureLibraries(executable: string): void {
  if (process.platform !== 'linux') return;
  const { stdout } = spawnSync('ldd', [executable], { encoding: 'utf8' });
  if (stdout?.includes('not found')) installPackages("Electron's system libraries", LIBRARIES);
}

/** Installs the Debian package of each program that is not on the path. */
export function ensurePrograms(packages: Record<string, string>): void {
  if (process.platform !== 'linux') return;
  const missing = Object.keys(packages).filter(
    (program) => spawnSync('sh', ['-c', 'command -v "$0"', program]).status !== 0,
  );
  if (missing.length > 0)
    installPackages(
      missing.join(' and '),
      missing.map((program) => packages[program]),
    );
}

/** Windows and macOS always have a font for Chinese, Japanese and Korean; a bare Linux has none. */
export function ensureEastAsianFont(): void {
  if (process.platform === 'linux' && !spawnSync('fc-list', [':lang=ja'], { encoding: 'utf8' }).stdout)
    installPackages('a font for Chinese, Japanese and Korean', ['fontconfig', EAST_ASIAN_FONT]);
}

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** An invisible X display, on a number that Xvfb finds free. */
export async function startVirtualDisplay(): Promise<{ name: string; stop(): void }> {
  ensurePrograms({ Xvfb: 'xvfb' });
  const server = spawn(
    'Xvfb',
    ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp', '-noreset'],
    {
      stdio: ['ignore', 'pipe', 'ignore'],
    },
  );
  const [number] = await Promise.race([once(server.stdout, 'data'), once(server.stdout, 'end')]);
  if (!number) throw new Refusal('Xvfb could not start a display. Check that /tmp can be written to.');
  return { name: `:${String(number).trim()}`, stop: () => void server.kill() };
}
