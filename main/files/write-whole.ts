/** Writing a file so that a crash or a full disk leaves the old contents or the new, never a part. */
import { randomUUID } from 'node:crypto';
import { open, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { explained } from './file-errors';

/** On Windows a virus scanner or indexer holds a new file for a moment, and renaming it fails meanwhile. */
const RENAME_PAUSES = process.platform === 'win32' ? [50, 200, 800] : [];

/** No save takes this long, so an older temporary file belongs to one that was cut short. */
const ABANDONED_MILLISECONDS = 600_000;

const temporaryPrefix = (path: string) => `.${basename(path).slice(0, 60)}.ogive-part-`;

/** Removes what interrupted saves of this file left beside it. */
export async function removeLeftovers(path: string): Promise<void> {
  const names = await readdir(dirname(path)).catch(() => []);
  const leftovers = names
    .filter((name) => name.startsWith(temporaryPrefix(path)))
    .map((name) => join(dirname(path), name));
  await Promise.allSettled(
    leftovers.map(async (leftover) => {
      if (Date.now() - (await stat(leftover)).mtimeMs > ABANDONED_MILLISECONDS) await rm(leftover);
    }),
  );
}

async function replace(from: string, to: string): Promise<void> {
  for (const milliseconds of RENAME_PAUSES) {
    try {
      return await rename(from, to);
    } catch {
      await pause(milliseconds);
    }
  }
  await rename(from, to);
}

/**
 * Writes beside the file, flushes to the disk, then renames. A link is followed, and permissions are kept.
 * @param time The time of change to give it, where the disk allows that.
 */
export async function writeWhole(path: string, contents: Uint8Array | string, time?: number): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const old = await stat(target).catch(() => undefined);
  const temporary = join(dirname(target), `${temporaryPrefix(target)}${randomUUID().slice(0, 8)}`);
  try {
    // A pipe or device, such as /dev/stdout, must be written to rather than replaced.
    if (old && !old.isFile()) return await writeFile(path, contents);
    // Renaming would replace even a read-only file. Opening it also tests Windows's access lists and locks.
    if (old) await (await open(target, 'r+')).close();
    const file = await open(temporary, 'wx', old?.mode);
    try {
      await file.writeFile(contents);
      // Some network drives have no permissions to set.
      if (old) await file.chmod(old.mode).catch(() => {});
      if (time !== undefined) await file.utimes(new Date(time), new Date(time)).catch(() => {});
      await file.sync();
    } finally {
      await file.close();
    }
    await replace(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw explained(error, 'saved', path);
  }
}
