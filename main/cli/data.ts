import { basename } from 'node:path';
import { loadTable } from '../../shared/data/read-table';
import type { Table } from '../../shared/data/table';
import { type Study, isStudyFile } from '../../shared/project/study';
import { readWhole } from '../files/read-whole';
import { importSettingsFrom, notesWithFlags } from './import-flags';
import { withProgress } from './output';

export async function readStudy(path: string): Promise<Study> {
  const { decodeStudy } = await import('../../shared/project/study-file');
  return decodeStudy(await readWhole(path));
}

/** The table of a data file or a study, and what was assumed in reading it. */
export async function readData(path: string, flags: Parameters<typeof importSettingsFrom>[0]): Promise<{ table: Table; notes: string[] }> {
  const settings = importSettingsFrom(flags);
  if (isStudyFile(path)) return { table: (await readStudy(path)).table, notes: [] };
  const reading = await withProgress(async (progress) => loadTable(await readWhole(path), basename(path), settings, progress));
  return { table: reading.table, notes: notesWithFlags(reading) };
}
