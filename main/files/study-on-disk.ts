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
  /** The time that a save under way gives the file. After a crash, it shows that the newer file is our own. */
  saving?: number;
}

const studyFile = () => import('../../shared/project/study-file');

async function stampOf(path: string): Promise<string | undefined> {
  const status = await stat(path).catch(() => undefined);
  return status && `${status.mtimeMs}:${status.size}`;
}

const isOwnSave = (stamp: string | undefined, { saving }: Home) =>
  stamp !== undefined && Math.round(parseFloat(stamp)) === saving;

/** Takes up the stamp of a save of ours that ended unrecorded. */
export async function withOwnSave(home: Home): Promise<Home> {
  const stamp = await stampOf(home.path);
  return isOwnSave(stamp, home) ? { path: home.path, stamp } : home;
}

/** A file that has gone is not counted as changed: saving there loses nobody's work. */
export async function wasChangedByOthers(home: Home): Promise<boolean> {
  const now = await stampOf(home.path);
  return now !== undefined && now !== home.stamp && !isOwnSave(now, home);
}

export async function readStudyFile(path: string): Promise<{ study: Study; home: Home }> {
  const home = { path, stamp: await stampOf(path) };
  return { study: (await studyFile()).decodeStudy(await readWhole(path)), home };
}

export async function writeStudyFile(path: string, study: Study, time?: number): Promise<Home> {
  await writeWhole(path, (await studyFile()).encodeStudy(study, VERSION), time);
  const stamp = await stampOf(path);
  await removeLeftovers(path);
  return { path, stamp };
}
