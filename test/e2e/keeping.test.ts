// Saving, closing, recovering and recent files, in the real window.
import { existsSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readStudyFile, writeStudyFile } from '../../main/files/study-on-disk';
import { tableOf } from '../../shared/data/table';
import { pack } from '../../shared/project/archive';
import { FORMAT_VERSION } from '../../shared/project/migrations';
import { newStudy } from '../../shared/project/study';
import { ROOT } from '../support/data';
import { scratchFolder } from '../support/scratch';
import { launch, until, withWindow } from './support';

const files = scratchFolder();

async function savedStudy(name, dose = 1) {
  const path = join(files, name);
  await writeStudyFile(path, newStudy('Trial', tableOf({ dose: [dose, 2, 3] })));
  return path;
}

const firstDose = async (path) => (await readStudyFile(path)).study.table.columns[0].values[0];
/** The indexes of the recovery copies. */
const copiesOf = ({ folder }) =>
  readdirSync(join(folder, 'user'), { recursive: true }).filter((name) => /^recovery.+index$/.test(name));
const closeWindow = ({ app }) =>
  app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
const notice = ({ page }, text) => page.locator('.notices').getByText(text).waitFor();

test('closing with changes asks; Cancel stays, Save saves, and the next visit lists the file', async () => {
  const path = await savedStudy('closing.ogive');
  const first = await launch({ file: path });
  try {
    await first.typeInCell(0, 0, '7');
    await expect.poll(() => first.page.title()).toBe('closing.ogive (unsaved) – Ogive');
    await closeWindow(first);
    await expect.poll(first.asked).toEqual(['Save the changes to "Trial"?']);
    expect(await firstDose(path)).toBe(1);

    // This edit is still being typed as the window closes.
    await first.cell(0, 0).click();
    await first.page.keyboard.type('8');
    await first.willAnswer('Save');
    await closeWindow(first);
    await first.exited;
    expect(await firstDose(path)).toBe(8);
    expect(copiesOf(first)).toEqual([]);
  } finally {
    await first.kill();
  }

  await withWindow({ folder: first.folder }, async (window) => {
    const recentInMenu = ({ Menu }) =>
      Menu.getApplicationMenu().getMenuItemById('recent').submenu.items[0].label;
    expect(await window.app.evaluate(recentInMenu)).toBe('closing.ogive');
    const card = window.page.getByRole('button', { name: 'closing.ogive' });
    await card.click();
    await window.typeInCell(0, 0, '9');
    await window.willAnswer("Don't Save");
    await window.menu('close-study');
    await card.waitFor();
    expect(await firstDose(path)).toBe(8);
    expect(copiesOf(window)).toEqual([]);
    await window.menu('clear-recent');
    await card.waitFor({ state: 'detached' });
    expect(window.errors).toEqual([]);
  });
});

test('a save or an opening that cannot be done is explained, and both the file and the work are kept', async () => {
  const path = await savedStudy('shared.ogive');
  await withWindow({ file: path }, async (window) => {
    await window.typeInCell(0, 0, '7');

    const unwritable = [[join(files, 'unplugged', 'a.ogive'), 'its folder does not exist']];
    if (existsSync('/dev/full')) {
      symlinkSync('/dev/full', join(files, 'full.ogive'));
      unwritable.push([join(files, 'full.ogive'), 'the disk is full']);
    }
    for (const [target, cause] of unwritable) {
      await window.willSave(target);
      await window.menu('save-as');
      await notice(window, cause);
    }

    const unreadable = [
      [readFileSync(path).subarray(0, 200), 'This file is damaged'],
      [Buffer.from(pack({}, FORMAT_VERSION + 1, '99.0.0')), 'saved by a newer version'],
    ];
    for (const [bytes, cause] of unreadable) {
      const other = join(files, 'other.ogive');
      writeFileSync(other, bytes);
      await window.willOpen(other);
      await window.willAnswer("Don't Save");
      await window.menu('open');
      await notice(window, cause);
      expect(readFileSync(other)).toEqual(bytes);
    }

    await savedStudy('shared.ogive', 55);
    await window.willAnswer('Save a Copy…');
    await window.willSave(join(files, 'mine'));
    await window.menu('save');
    await notice(window, 'Saved mine.ogive');
    expect((await window.asked()).at(-1)).toMatch('has been changed by someone else');
    expect([await firstDose(path), await firstDose(join(files, 'mine.ogive'))]).toEqual([55, 7]);
  });
});

test('opening a study by its file after a crash offers the unsaved changes', async () => {
  const path = await savedStudy('crashed.ogive');
  const first = await launch({ file: path });
  try {
    await first.typeInCell(0, 0, '7');
    await until(() => copiesOf(first).length > 0);
  } finally {
    await first.kill();
  }
  await withWindow({ folder: first.folder }, async (window) => {
    await window.willOpen(path);
    await window.willAnswer('Recover Changes');
    await window.menu('open');
    await expect.poll(() => window.cell(0, 0).innerText()).toBe('7');
    expect(await firstDose(path)).toBe(1);
  });
});

test('a study of format 1 opens with its stored results, without refitting', async () => {
  const file = join(ROOT, 'test', 'fixtures', 'studies', 'format-1.ogive');
  const { summary } = (await readStudyFile(file)).study.analyses[0].result;
  await withWindow({ file }, async ({ page, errors }) => {
    await page.getByText(summary[0]).waitFor();
    await page.locator('.chart svg').first().waitFor();
    // A result that had been computed again would count as a change.
    expect(await page.title()).toBe('format-1.ogive – Ogive');
    expect(await page.locator('.run-status').count()).toBe(0);
    expect(errors).toEqual([]);
  });
});
