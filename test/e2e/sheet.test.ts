// One visit to the sheet, as a user of Excel would make it. Each test goes on from the one before.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seriousProblems } from './steps';
import { PATIENCE, launch, until } from './support';

const MARKUP = '<img src=x onerror=alert(1)>';

/** Simulated patients. */
const PASTED = [
  ['id', 'sex', 'age', 'crp', 'sbp_0', 'sbp_12', MARKUP],
  ['P1', 'Male', '61', '12.5', '150', '141', '<b>bold</b>'],
  ['P2', 'Female', '17', '<5', '132', '130', '=1+1'],
  ['P3', 'Male', '45', 'BLQ', '160', '', 'none'],
  ['P4', 'Female', '70', '100', '144', '139', 'none'],
  ['P5', 'Male', '52', '8', '138', '131', 'none'],
];

let window, page;
beforeAll(async () => {
  window = await launch();
  page = window.page;
  page.setDefaultTimeout(PATIENCE / 3);
  await window.resize(1280, 720);
  await window.menu('new-study');
  await cell(0, 0).waitFor();
}, 2 * PATIENCE);
afterAll(() => window?.close());

const cell = (row, column) => page.locator(`.sheet-grid [row-index="${row}"] [col-id="${column}"]`);
const header = (column) => page.locator(`.ag-header-cell[col-id="${column}"]`);
const button = (name) => page.getByRole('button', { name, exact: true });
const eventually = (read) => expect.poll(read, { timeout: PATIENCE / 4 });
const texts = (column, rows = 5) =>
  Promise.all(Array.from({ length: rows }, (_, row) => cell(row, column).innerText()));
const status = () => page.locator('.sheet-status').innerText();
const setClipboard = (text) =>
  window.app.evaluate(({ clipboard }, content) => clipboard.writeText(content), text);
const clipboardText = () => window.app.evaluate(({ clipboard }) => clipboard.readText());

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test('a table pasted into an empty sheet is imported, and its markup stays text', async () => {
  await setClipboard(PASTED.map((line) => `${line.join('\t')}\r\n`).join(''));
  await press('Control+v');
  await eventually(status).toContain('5 rows, 7 columns');
  await eventually(() => texts(3)).toEqual(['12.5', '<5', 'BLQ', '100.0', '8.0']);
  expect(await header(5).innerText()).toContain('Number · 1 missing');
  expect(await header(6).innerText()).toContain(MARKUP);
  expect(await cell(0, 6).innerText()).toBe('<b>bold</b>');
  expect(await page.locator('.sheet-grid :is(img, b)').count()).toBe(0);
});

test('BLQ asks for its limit, and a stray spelling is merged in one click', async () => {
  await page.getByLabel('Limit', { exact: true }).fill('5');
  await press('Enter');
  await eventually(() => cell(2, 3).innerText()).toBe('<5');
  await cell(4, 1).click();
  await page.keyboard.type('male\n');
  await button('Merge them').click();
  await eventually(() => cell(4, 1).innerText()).toBe('Male');
});

test('typing, moving, marking and undoing work by keyboard', async () => {
  await press('Control+Home', 'Control+ArrowDown', 'ArrowDown');
  await page.keyboard.type('P6');
  await press('Tab');
  await page.keyboard.type('Female');
  await press('Tab');
  await page.keyboard.type('4O');
  await press('Enter');
  await eventually(status).toMatch(/Row 7, id.*6 rows/s);
  await press('ArrowUp', 'ArrowRight', 'ArrowRight');
  await eventually(status).toContain('4O · Not read as a number');
  await press('F2', 'Backspace', '0', 'ArrowLeft', 'Enter', 'ArrowUp', '9', 'Escape');
  await eventually(() => cell(5, 2).innerText()).toBe('40');
  await window.menu('undo');
  await eventually(() => cell(5, 2).getAttribute('class')).toContain('sheet-misfit');
  await press('Shift+Space', 'Shift+F10');
  await page.getByRole('menuitem', { name: 'Delete row' }).press('Enter');
  await eventually(status).toContain('5 rows');
});

test('a dragged range is copied, pasted over the edge, filled and cleared', async () => {
  await cell(0, 2).dragTo(cell(1, 3));
  await press('Control+c');
  await eventually(clipboardText).toBe('61\t12.5\n17\t<5');
  await cell(4, 2).click();
  await press('Control+v');
  await eventually(() => texts(2, 6)).toEqual(['61', '17', '45', '70', '61', '17']);
  await press('Control+d');
  await eventually(() => cell(5, 3).innerText()).toBe('12.5');
  await press('Delete');
  await eventually(() => header(2).innerText()).toContain('2 missing');
  for (const step of ['clear cells', 'fill down', 'paste']) await button(`Undo ${step}`).click();
  await eventually(status).toContain('5 rows');
});

test('a computed column follows a rename, a replacement and a sort, as does a selected row', async () => {
  await button('Compute').click();
  await page.getByLabel('Formula').fill('log10(crp * 2)');
  await page.getByLabel('Name').fill('log crp');
  await press('Enter');
  await eventually(() => cell(1, 7).innerText()).toBe('<1');
  await header(3).dblclick();
  await page.getByLabel('Name', { exact: true }).fill('CRP');
  await page.getByLabel('Unit').fill('mg/L');
  await press('Enter');
  await eventually(() => header(3).innerText()).toContain('CRP (mg/L)');
  await press('Control+f');
  await page.getByRole('textbox', { name: 'Find' }).fill('<5');
  await page.getByLabel('Replace with').fill('<50');
  await button('Replace all').click();
  await press('Escape');
  await eventually(() => cell(1, 7).innerText()).toBe('<2');
  await header(2).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Sort, largest first' }).click();
  await eventually(() => texts(0)).toEqual(['P4', 'P1', 'P5', 'P3', 'P2']);
  await cell(1, 'row').click();
  await eventually(() => cell(1, 0).getAttribute('class')).toContain('sheet-highlighted');
});

test('the data are reshaped and back, filtered with a notice, and exported', async () => {
  await cell(0, 0).click();
  await window.menu('wide-to-long');
  await button('Reshape').click();
  await eventually(status).toContain('10 rows');
  await window.menu('long-to-wide');
  await button('Reshape').click();
  await eventually(status).toContain('5 rows, 8 columns');
  await cell(0, 2).click();
  await button('Filter').click();
  await page.getByLabel('Value').fill('18');
  await press('Enter');
  await eventually(() => page.getByRole('region', { name: 'Filter' }).innerText()).toContain(
    '4 of 5 rows: those where age >= 18',
  );
  await eventually(() => cell(4, 0).getAttribute('class')).toContain('sheet-filtered');
  const path = join(window.folder, 'data.csv');
  await window.willSave(path);
  await window.menu('export-csv');
  await until(() => existsSync(path));
  expect(readFileSync(path, 'utf8')).toContain('P2,Female,17,<50');
});

test.each(['light', 'dark'])(
  'axe finds no serious problem in the sheet or its dialogs (%s)',
  async (scheme) => {
    await window.menu(`theme-${scheme}`);
    await page.locator(`html[data-mantine-color-scheme="${scheme}"]`).waitFor();
    await cell(0, 2).click();
    await page.keyboard.type('?!\n');
    await cell(1, 1).click();
    await press('Shift+Space', 'Control+f');
    expect(await seriousProblems(page, '.sheet')).toEqual([]);
    await press('Escape', 'Shift+F10');
    await page.getByRole('menu').waitFor();
    expect(await seriousProblems(page, '[role=menu]')).toEqual([]);
    await press('Escape');
    for (const dialog of [
      'column-settings',
      'compute',
      'recode',
      'bin',
      'mark-limits',
      'sort',
      'filter',
      'go-to-row',
      'wide-to-long',
      'long-to-wide',
    ]) {
      await window.menu(dialog);
      await page.getByRole('dialog').waitFor();
      expect(await seriousProblems(page, '[role=dialog]'), dialog).toEqual([]);
      await press('Escape');
      await page.getByRole('dialog').waitFor({ state: 'detached' });
    }
    expect(window.errors).toEqual([]);
  },
);
