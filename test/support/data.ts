import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable } from '../../shared/data/read-table';

export const ROOT = join(import.meta.dirname ?? __dirname, '..', '..');

/** Data that cannot be shipped are read from OGIVE_REFERENCE_DATA. Undefined where a file is in neither place. */
export function dataPath(name) {
  const folders = [join(ROOT, 'assets', 'data'), process.env.OGIVE_REFERENCE_DATA];
  return folders
    .filter(Boolean)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

export function loadData(name) {
  const path = dataPath(name);
  if (!path) throw new Error(`${name} is not in assets/data or OGIVE_REFERENCE_DATA`);
  return readTable(readFileSync(path), name).table;
}
