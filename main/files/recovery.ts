/**
 * The recovery copy of a study with unsaved changes: a private folder of bundles of parts, and an index that names
 * them. Bundles are written before the index and removed after it, so the folder is whole at every moment.
 */
import { mkdir, readFile, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Deserializer, Serializer } from 'node:v8';
import { type Outline, type Part, assemble, partIds } from '../../shared/project/outline';
import type { Study } from '../../shared/project/study';
import { studySchema } from '../../shared/project/study-schema';
import { Refusal } from '../../shared/refusal';
import type { Home } from './study-on-disk';
import { writeWhole } from './write-whole';

const INDEX = 'index';

/** About 16 MB: few enough files for 5,000 short columns, and no long pause to serialise a few long ones. */
const CELLS_A_BUNDLE = 2_000_000;

export interface Snapshot {
  outline: Outline;
  parts: ReadonlyMap<number, Part>;
  home?: Home;
}

interface Index extends Omit<Snapshot, 'parts'> {
  bundles: string[];
  time: number;
}

/** V8's own format, which later versions can read. Unlike `v8.serialize`, this gives each array its own buffer. */
function writeValue(path: string, value: unknown): Promise<void> {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return writeWhole(path, serializer.releaseBuffer());
}

async function readValue<Value>(path: string): Promise<Value> {
  const deserializer = new Deserializer(await readFile(path));
  deserializer.readHeader();
  return deserializer.readValue();
}

/** The index goes first, so that a copy that is half removed is no longer offered. */
export async function removeRecovery(folder: string): Promise<void> {
  await rm(join(folder, INDEX), { force: true });
  await rm(folder, { recursive: true, force: true });
}

/** Calls must not overlap. */
export class RecoveryCopy {
  private readonly bundleOf = new Map<number, string>();
  private bundleCount = 0;

  constructor(readonly folder: string) {}

  async write({ outline, parts, home }: Snapshot): Promise<void> {
    // A folder that had to be made again, after a clean-up tool perhaps, has none of the earlier bundles.
    if (await mkdir(this.folder, { recursive: true, mode: 0o700 })) this.bundleOf.clear();
    const ids = partIds(outline);
    const fresh = ids.filter((id) => !this.bundleOf.has(id));
    const size = Math.ceil(CELLS_A_BUNDLE / Math.max(1, outline.table.rowCount));
    for (let at = 0; at < fresh.length; at += size) {
      const [name, members] = [`bundle-${++this.bundleCount}`, fresh.slice(at, at + size)];
      await writeValue(
        join(this.folder, name),
        members.map((id) => [id, parts.get(id)]),
      );
      members.forEach((id) => this.bundleOf.set(id, name));
    }
    const needed = new Set(ids.map((id) => this.bundleOf.get(id)!));
    await writeValue(join(this.folder, INDEX), {
      outline,
      home,
      bundles: [...needed],
      time: Date.now(),
    } satisfies Index);
    for (const [id, name] of this.bundleOf) {
      if (needed.has(name)) continue;
      this.bundleOf.delete(id);
      await rm(join(this.folder, name), { force: true });
    }
  }

  remove(): Promise<void> {
    this.bundleOf.clear();
    return removeRecovery(this.folder);
  }
}

export interface Recoverable {
  folder: string;
  title: string;
  time: number;
  home?: Home;
}

/** The copies under `root`, latest first. Folders that never got an index hold nothing usable, and are removed. */
export async function findRecoverable(
  root: string,
  inUse: (folder: string) => boolean,
): Promise<Recoverable[]> {
  const found: Recoverable[] = [];
  for (const name of await readdir(root).catch(() => [])) {
    const folder = join(root, name);
    if (inUse(folder)) continue;
    try {
      const { outline, time, home } = await readValue<Index>(join(folder, INDEX));
      found.push({ folder, title: outline.title, time, home });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') await removeRecovery(folder).catch(() => {});
    }
  }
  return found.sort((a, b) => b.time - a.time);
}

export async function readRecovery(folder: string): Promise<{ study: Study; home?: Home }> {
  try {
    const { outline, home, bundles } = await readValue<Index>(join(folder, INDEX));
    const parts = await Promise.all(bundles.map((name) => readValue<[number, Part][]>(join(folder, name))));
    return { study: studySchema.parse(assemble(outline, new Map(parts.flat()))), home };
  } catch {
    throw new Refusal('The recovery copy is damaged. Open the study as it was last saved, or its data file.');
  }
}
