// Files through the preview into the sheet, and through the command line.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fixture } from '../data/formats/support';
import { ROOT } from '../support/data';
import { button, seriousProblems } from './steps';
import { PATIENCE, launch } from './support';

const EXPECTED = JSON.parse(fixture('intake/expected.json').toString());
const pathOf = (name) => join(ROOT, 'test', 'fixtures', name);

/** Simulated patients. */
const DOUBTFUL =
  'Ward 4\n\nid\tsex\tvisit\tload\tcrp\nP1\tMale\t03/02/2026\t1,250\tBLQ\nP2\tmale \t04/02/2026\t2,500\t7\n';

let window, page;
beforeAll(async () => {
  window = await launch();
  page = window.page;
  page.setDefaultTimeout(PATIENCE / 3);
  await window.resize(1280, 720);
});
afterAll(() => window?.close());

const setClipboard = (text) =>
  window.app.evaluate(({ clipboard }, content) => clipboard.writeText(content), text);
const eventually = (read) => expect.poll(read, { timeout: PATIENCE / 3 });

/** The whole sheet at full precision, by copying it. */
async function sheetText() {
  await page.locator('.sheet-grid').press('Control+a');
  await page.keyboard.press('Control+c');
  return window.app.evaluate(({ clipboard }) => clipboard.readText().replaceAll('\r', ''));
}

function typed(value) {
  if (value === null || typeof value !== 'object') return String(value ?? '');
  return 'below' in value ? `<${value.below}` : `>${value.above}`;
}

const quoted = (text) => (/["\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

async function preview(path) {
  await window.willOpen(path);
  await window.menu('open');
  await page.getByRole('region', { name: 'Preview' }).waitFor();
}

test.each(Object.keys(EXPECTED))('%s gives the values in expected.json, in the sheet', async (name) => {
  const columns = Object.entries(EXPECTED[name].columns).map(([title, values]) => [
    title,
    ...values.map(typed),
  ]);
  await window.openData(pathOf(`intake/${name}`));
  const lines = columns[0].map((_, row) => columns.map((column) => quoted(column[row])).join('\t'));
  await eventually(sheetText).toBe(lines.join('\n'));
});

test('the preview offers the other sheets of a workbook', async () => {
  await preview(pathOf('formats/merged.xlsx'));
  await page.getByLabel('Sheet', { exact: true }).selectOption('Doses');
  await page.getByText('2 rows, 1 column').waitFor();
  await button(page, 'Open data').click();
  await eventually(sheetText).toBe('dose\n5\n10');
});

test('what is in doubt is asked in the preview, and answered by keyboard', async () => {
  const path = join(window.folder, 'ward.txt');
  writeFileSync(path, DOUBTFUL);
  await preview(path);
  for (const scheme of ['dark', 'light']) {
    await window.menu(`theme-${scheme}`);
    await page.locator(`html[data-mantine-color-scheme="${scheme}"]`).waitFor();
    expect(await seriousProblems(page, '[role=dialog]')).toEqual([]);
  }
  await button(page, 'Keep them apart').focus();
  for (const key of ['Tab', 'ArrowRight', 'Tab', 'ArrowLeft', 'Tab', '5', 'Enter'])
    await page.keyboard.press(key);
  await button(page, 'Open data').press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await eventually(sheetText).toBe(
    'id\tsex\tvisit\tload\tcrp\nP1\tMale\t2026-03-02\t1250\t<5\nP2\tMale\t2026-04-02\t2500\t7',
  );
});

test('a doubtful table pasted into an empty sheet goes to the preview', async () => {
  await window.menu('new-study');
  await page.locator('.sheet-status').getByText('0 rows').waitFor();
  await setClipboard(DOUBTFUL);
  await page.locator('.sheet-grid').press('Control+v');
  await page.getByText('In load, what does "1,250" mean?').waitFor();
  expect(window.errors).toEqual([]);
});

test('the computer’s language and time zone do not change a reading', () => {
  const path = join(window.folder, 'ward.txt');
  writeFileSync(path, DOUBTFUL);
  const inspect = (file, LC_ALL, TZ) =>
    execFileSync(process.execPath, [join(ROOT, 'out', 'main', 'cli.js'), 'inspect', file, '--json'], {
      env: { ...process.env, LC_ALL, TZ },
      encoding: 'utf8',
    });
  for (const file of [path, pathOf('formats/dates-1900.xlsx'), pathOf('formats/calc.ods')])
    for (const [language, zone] of [
      ['tr_TR.UTF-8', 'Pacific/Auckland'],
      ['de_DE.UTF-8', 'America/Los_Angeles'],
    ])
      expect(inspect(file, language, zone)).toBe(inspect(file, 'C', 'UTC'));
});
