/** Reading and saving a study's file, and noticing when someone else has changed it. */
import { stat } from 'node:fs/promises';
import type { Study } from '../../shared/project/study';
import { VERSION } from '../installation';
import { readWhole } from './read-whole';
import { removeLeftovers, writeWhole } from './write-whole';

/** A study's file as we last read or wrote it. */
export interface Home {
  path: string;
  stamp: string | undefined;
}

const studyFile = () => import('../../shared/project/study-file');

async function stampOf(path: string): Promise<string | undefined> {
  const status = await stat(path).catch(() => undefined);
  return status && `${status.mtimeMs}:${status.size}`;
}

/** A file that has gone is not counted as changed: saving there loses nobody's work. */
export async function wasChangedByOthers({ path, stamp }: Home): Promise<boolean> {
  const now = await stampOf(path);
  return now !== undefined && now !== stamp;
}

export async function readStudyFile(path: string): Promise<{ study: Study; home: Home }> {
  const home = { path, stamp: await stampOf(path) };
  return { study: (await studyFile()).decodeStudy(await readWhole(path)), home };
}

export async function writeStudyFile(path: string, study: Study): Promise<Home> {
  await writeWhole(path, (await studyFile()).encodeStudy(study, VERSION));
  const stamp = await stampOf(path);
  await removeLeftovers(path);
  return { path, stamp };
}
