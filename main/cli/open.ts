/** `ogive [file]`: opens the workbench, and waits until it is closed. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Refusal } from '../../shared/refusal';
import { ROOT } from '../installation';
import { SANDBOX_SWITCHES, electronEnvironment, findElectron } from '../runtime/electron';
import { hasDisplay } from '../runtime/system';
import { readArguments } from './arguments';

export async function open(words: string[]): Promise<void> {
  const files = readArguments(words, {}, Infinity, '[file]').positionals;
  if (files.length > 0 && !existsSync(files[0]))
    throw new Refusal(`"${files[0]}" is neither a command nor a file. See "ogive --help".`);
  if (files.length > 1) throw new Refusal('The window opens one file at a time. Name only one.');
  if (!hasDisplay())
    throw new Refusal(
      'There is no display to open the window on. Use "ogive run", with --pdf for a report; see "ogive --help".',
    );
  const parts = [...SANDBOX_SWITCHES, ROOT, ...files.map((file) => resolve(file))];
  const window = spawn(findElectron(), parts, { stdio: 'inherit', env: electronEnvironment() });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => window.kill(signal));
  const [status] = await once(window, 'exit');
  process.exitCode = status === 0 ? 0 : 1;
}
