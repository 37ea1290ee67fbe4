/** The system's errors about files, in words that name the cause and the cure. */
import { basename } from 'node:path';
import { Refusal } from '../../shared/refusal';

const NO_SPACE = 'the disk is full. Free some space, or save it somewhere else';
const NO_WRITING =
  'the file or its folder is read-only, or the file is open in another program. Close it there, or save it somewhere else';
const NO_READING =
  'you do not have permission, or it is locked by another program. Close it there, or open a copy';
const NO_FOLDER = 'its folder does not exist or is not connected. Choose another folder';
const NO_FILE = 'there is no such file. Check its name and folder';
const FOLDER = 'it is a folder. Name a file';

const CAUSES: Record<'read' | 'saved', Record<string, string>> = {
  read: {
    ENOENT: NO_FILE,
    ENOTDIR: NO_FILE,
    EISDIR: FOLDER,
    EACCES: NO_READING,
    EPERM: NO_READING,
    EBUSY: NO_READING,
  },
  saved: {
    ENOSPC: NO_SPACE,
    EDQUOT: NO_SPACE,
    EFBIG: 'it is larger than this disk allows. Save it somewhere else',
    EACCES: NO_WRITING,
    EPERM: NO_WRITING,
    EROFS: NO_WRITING,
    EBUSY: NO_WRITING,
    ENOENT: NO_FOLDER,
    ENOTDIR: NO_FOLDER,
    EISDIR: FOLDER,
    ENAMETOOLONG: 'its name is too long. Choose a shorter one',
  },
};

/** A Refusal for a system error; any other error as it is. */
export function explained(error: unknown, action: 'read' | 'saved', path: string): unknown {
  const { code } = error as NodeJS.ErrnoException;
  if (!code || !/^E[A-Z]+$|^UNKNOWN$/.test(code)) return error;
  const cause =
    CAUSES[action][code] ?? `the system reported the error ${code}. Check the disk, or use another`;
  return new Refusal(`"${basename(path)}" could not be ${action}: ${cause}.`);
}
