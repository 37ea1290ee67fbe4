// A table large enough to be edited in a thread. Each test goes on from the one before.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cellValue } from '../../shared/data/table';
import { decodeStudy } from '../../shared/project/study-file';
import { button } from './steps';
import { PATIENCE, launch } from './support';

/** Past the size at which a column crosses the bridge in parcels. */
const ROWS = 210_000;

/** Simulated: the dose falls as the identifier rises. */
const line = (row) => [`P${row + 1}`, ROWS - row, row % 2 ? 'drug' : 'placebo'];

let window, page;
beforeAll(async () => {
  window = await launch();
  page = window.page;
  const path = join(window.folder, 'large.csv');
  writeFileSync(path, ['id,dose,arm', ...Array.from({ length: ROWS }, (_, row) => line(row))].join('\n'));
  await window.resize(1280, 720);
  await window.openData(path);
}, 2 * PATIENCE);
afterAll(() => window?.close());

const eventually = (read) => expect.poll(read, { timeout: PATIENCE / 2 });
const shown = (row, column) => eventually(() => window.cell(row, column).innerText());

async function saved() {
  const path = join(window.folder, 'large.ogive');
  await window.willSave(path);
  await window.menu('save-as');
  await page.getByText('Saved large.ogive.').waitFor();
  return decodeStudy(readFileSync(path)).table;
}

test('after a long jump every row in view gets its cells', async () => {
  await window.cell(0, 0).click();
  await page.keyboard.press('Control+End');
  await shown(ROWS - 1, 0).toBe(`P${ROWS}`);
  for (const distance of [-2e6, 300, -1e6]) await page.mouse.wheel(0, distance);
  await eventually(() => window.cell(ROWS - 1, 0).count()).toBe(0);
  await eventually(() => page.locator('.sheet-grid [row-index]:not(:has([col-id="0"]))').count()).toBe(0);
  expect(await page.locator('.sheet-grid [row-index] [col-id="0"]').count()).toBeGreaterThan(15);
});

test('a refusal stays in its dialog, and a computed column follows what is typed', async () => {
  await page.keyboard.press('Control+Home');
  await window.menu('compute');
  await page.getByLabel('Formula').fill('2 * doze');
  await page.keyboard.press('Enter');
  await page.getByRole('alert').getByText('There is no column "doze"').waitFor();
  await page.getByLabel('Formula').fill('2 * dose');
  await page.keyboard.press('Enter');
  await shown(0, 3).toBe(String(2 * ROWS));
  await window.typeInCell(0, 1, '<0.25');
  await shown(0, 3).toBe('<0.5');
});

test('a filter is counted before it is applied', async () => {
  await window.menu('filter');
  await page.getByLabel('Value').fill('200001');
  await page.getByText('9,999 of 210,000 rows will be used.').waitFor();
  await button(page, 'Apply').click();
  await page.getByLabel('Filter', { exact: true }).getByText('9,999 of 210,000 rows').waitFor();
});

test('typing, undoing and saving wait for a sort that is under way, and every cell is saved', async () => {
  await window.cell(0, 1).click();
  await window.cell(0, 1).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Sort, smallest first' }).click();
  await page.keyboard.type('0.125\n77\n');
  await window.menu('undo');
  const { columns, filter } = await saved();
  const rows = Array.from({ length: ROWS }, (_, row) =>
    columns.map((column) => cellValue(column, row)).join(),
  );
  expect(rows[0]).toBe('P1,0.125,placebo,0.25');
  expect(rows.findIndex((text, row) => row > 0 && text !== [...line(ROWS - row), 2 * row].join())).toBe(-1);
  expect(filter.keep.indexOf(1)).toBe(200_001);
  expect(window.errors).toEqual([]);
});
