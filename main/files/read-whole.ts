import { open } from 'node:fs/promises';
import { checkFileSize } from '../../shared/data/limits';
import { explained } from './file-errors';

/** A file's bytes. One that is past the size limit is refused unread. */
export async function readWhole(path: string): Promise<Uint8Array> {
  try {
    const file = await open(path);
    try {
      checkFileSize((await file.stat()).size);
      return await file.readFile();
    } finally {
      await file.close();
    }
  } catch (error) {
    throw explained(error, 'read', path);
  }
}
