/** Every study ever saved must open. A change to the format adds one step here, and one file to test/fixtures. */
import type { Entries } from './archive';

export type Migration = (entries: Entries) => Entries;

/** The step at index i turns format i + 1 into format i + 2. */
const MIGRATIONS: Migration[] = [];

export const FORMAT_VERSION = MIGRATIONS.length + 1;

export function migrate(entries: Entries, version: number, steps = MIGRATIONS): Entries {
  return steps.slice(version - 1).reduce((current, step) => step(current), entries);
}
