import { basename } from 'node:path';
import { loadTable } from '../../shared/data/read-table';
import type { Table } from '../../shared/data/table';
import { isStudyFile } from '../../shared/project/study';
import { readWhole } from '../files/read-whole';
import { readStudyFile } from '../files/study-on-disk';
import { importSettingsFrom, notesWithFlags } from './import-flags';
import { withProgress } from './output';

/** The table of a data file or a study, and what was assumed in reading it. */
export async function readData(
  path: string,
  flags: Parameters<typeof importSettingsFrom>[0],
): Promise<{ table: Table; notes: string[] }> {
  const settings = importSettingsFrom(flags);
  if (isStudyFile(path)) return { table: (await readStudyFile(path)).study.table, notes: [] };
  const reading = await withProgress(async (progress) =>
    loadTable(await readWhole(path), basename(path), settings, progress),
  );
  return { table: reading.table, notes: notesWithFlags(reading) };
}
