/** What is remembered between visits. Losing it costs nothing but convenience, so its errors are ignored. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';
import { z } from 'zod';
import { writeWhole } from '../files/write-whole';

const schema = z.object({
  theme: z.enum(['system', 'light', 'dark']).catch('system'),
  zoom: z.number().min(0.5).max(3).catch(1),
  /** Paths, the latest first. */
  recent: z.array(z.string()).catch([]),
  /** Where the last file was opened or saved. */
  folder: z.string().optional().catch(undefined),
});

export type Preferences = z.infer<typeof schema>;

const path = () => join(app.getPath('userData'), 'preferences.json');
let current: Preferences | undefined;
let writing = Promise.resolve();

export function preferences(): Preferences {
  try {
    return (current ??= schema.parse(JSON.parse(readFileSync(path(), 'utf8'))));
  } catch {
    return (current = schema.parse({}));
  }
}

export function setPreferences(change: Partial<Preferences>): void {
  current = { ...preferences(), ...change };
  writing = writing.then(() => writeWhole(path(), JSON.stringify(current))).catch(() => {});
}

export const preferencesWritten = (): Promise<void> => writing;
