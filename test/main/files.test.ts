import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { KeptStudy } from '../../main/files/kept-study';
import { findRecoverable, readRecovery } from '../../main/files/recovery';
import { wasChangedByOthers, writeStudyFile } from '../../main/files/study-on-disk';
import { removeLeftovers, writeWhole } from '../../main/files/write-whole';
import { outlineOf } from '../../shared/project/outline';
import { formatOneStudy } from '../project/format-1';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch, 'case-'));
const NOBODY = 65_534;

/** Permissions do not bind root. */
async function asOrdinaryUser(work) {
  if (process.geteuid() !== 0) return work();
  process.seteuid(NOBODY);
  try {
    return await work();
  } finally {
    process.seteuid(0);
  }
}

describe.skipIf(process.platform === 'win32')('writing a file whole', () => {
  test.for([
    ['folder', 0o555, 0o666],
    ['file', 0o777, 0o444],
  ])('a read-only %s is explained, and the old file stays', async ([, folderMode, fileMode]) => {
    const folder = newFolder();
    const path = join(folder, 'a.ogive');
    writeFileSync(path, 'old');
    chmodSync(scratch, 0o755);
    chmodSync(path, fileMode);
    chmodSync(folder, folderMode);
    await expect(asOrdinaryUser(() => writeWhole(path, 'new'))).rejects.toThrow(
      /"a.ogive" could not be saved: .*read-only/,
    );
    chmodSync(folder, 0o755);
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['a.ogive'], 'old']);
  });

  test('a link stays a link, and a private file stays private', async () => {
    const folder = newFolder();
    const [path, link] = [join(folder, 'a'), join(folder, 'link')];
    writeFileSync(path, 'old', { mode: 0o600 });
    symlinkSync(path, link);
    await writeWhole(link, 'new');
    expect([
      lstatSync(link).isSymbolicLink(),
      statSync(path).mode & 0o777,
      readFileSync(path, 'utf8'),
    ]).toEqual([true, 0o600, 'new']);
  });

  test('what an old interrupted save left is removed, but not a save under way', async () => {
    const folder = newFolder();
    for (const name of ['old', 'new']) writeFileSync(join(folder, `.a.ogive.ogive-part-${name}`), '');
    utimesSync(join(folder, '.a.ogive.ogive-part-old'), 0, 0);
    await removeLeftovers(join(folder, 'a.ogive'));
    expect(readdirSync(folder)).toEqual(['.a.ogive.ogive-part-new']);
  });
});

describe('autosave', () => {
  const ids = new Map();
  function keep(kept, study) {
    const outline = outlineOf(study, (part) => {
      if (!ids.has(part)) ids.set(part, ids.size);
      kept.addPart(ids.get(part), part);
      return ids.get(part);
    });
    kept.update(outline, true);
    return kept.autosave();
  }
  const copiesIn = (root) => findRecoverable(root, () => false);
  const recovered = async (root) => (await readRecovery((await copiesIn(root))[0].folder)).study;
  const study = formatOneStudy();
  const edited = (value) => {
    const columns = [...study.table.columns];
    columns[3] = { ...columns[3], values: columns[3].values.map(() => value) };
    return { ...study, table: { ...study.table, columns } };
  };

  test('keeps the latest of many overlapping edits, in a folder that does not grow', async () => {
    const root = newFolder();
    const kept = new KeptStudy(root);
    for (let value = 0; value < 5; value++) await keep(kept, edited(value));
    await Promise.all([5, 6, 7].map((value) => keep(kept, edited(value))));
    expect(await recovered(root)).toEqual(edited(7));
    expect(readdirSync((await copiesIn(root))[0].folder)).toHaveLength(3);
    await kept.leave();
    expect(readdirSync(root)).toEqual([]);
  });

  test('says when it cannot write, and catches up once it can', async () => {
    const root = join(newFolder(), 'recovery');
    const kept = new KeptStudy(root);
    await keep(kept, study);
    rmSync(root, { recursive: true });
    writeFileSync(root, 'in the way');
    await expect(keep(kept, edited(1))).rejects.toThrow(/not being autosaved/);
    rmSync(root);
    await keep(kept, edited(2));
    expect(await recovered(root)).toEqual(edited(2));
  });

  test('keeps a recovered copy until a newer one is whole', async () => {
    const root = newFolder();
    await keep(new KeptStudy(root), study);
    const [{ folder }] = await copiesIn(root);
    const resumed = new KeptStudy(root, undefined, folder);
    expect(existsSync(folder)).toBe(true);
    await keep(resumed, edited(1));
    expect([existsSync(folder), await recovered(root)]).toEqual([false, edited(1)]);
  });

  test('a copy that was never finished is not offered, and a damaged one is explained', async () => {
    const root = newFolder();
    mkdirSync(join(root, 'unfinished'));
    await keep(new KeptStudy(root), study);
    const copies = await copiesIn(root);
    expect(copies.map(({ title }) => title)).toEqual([study.title]);
    writeFileSync(join(copies[0].folder, 'bundle-1'), 'damaged');
    await expect(recovered(root)).rejects.toThrow(/recovery copy is damaged/);
  });
});

test('after a crash at the end of a save, the newer file is known as our own, and a colleague’s is not', async () => {
  const [root, path, study] = [newFolder(), join(newFolder(), 'trial.ogive'), formatOneStudy()];
  const crashAfter = async (home, work) => {
    const [kept, parts] = [new KeptStudy(root, home), []];
    const outline = outlineOf(study, (part) => parts.push(part));
    parts.forEach((part, at) => kept.addPart(at + 1, part));
    kept.update(outline, true);
    const time = Date.now() + 5000;
    await kept.announceSave(time);
    await work(time);
    const [copy] = await findRecoverable(root, (folder) => !kept.uses(folder));
    return copy.home;
  };
  const saved = await crashAfter(await writeStudyFile(path, study), (time) =>
    writeStudyFile(path, study, time),
  );
  expect(await wasChangedByOthers(saved)).toBe(false);
  const unsaved = await crashAfter(saved, () => {});
  expect(await wasChangedByOthers(unsaved)).toBe(false);
  await writeStudyFile(path, study);
  expect(await wasChangedByOthers(unsaved)).toBe(true);
});
