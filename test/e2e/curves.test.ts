// A dose-response assay with results below a limit, from an Excel file to a PDF. Each test goes on from the one before.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { loadData } from '../support/data';
import { openAsExcel, seriousProblems } from './steps';
import { PATIENCE, launch, until } from './support';

const assay = loadData('dose-response-sim.csv');
const belowLimit = assay.columns[2].censoring.filter(Boolean).length;

let window, page;
beforeAll(async () => {
  window = await launch();
  page = window.page;
  await window.resize(1280, 720);
  await openAsExcel(window, assay);
}, 2 * PATIENCE);
afterAll(() => window?.close());

const button = (name) => page.getByRole('button', { name, exact: true });
const wizard = () => page.getByRole('complementary', { name: 'Wizard' });
const shown = (text) => page.getByText(text).first().waitFor();

async function exportedText(name, press) {
  const path = join(window.folder, name);
  await window.willSave(path);
  await press(button('Export PDF'));
  await until(() => existsSync(path));
  return execFileSync('pdftotext', [path, '-'], { encoding: 'utf8' }).replace(/\s+/g, ' ');
}

test('the journey from the open file to a PDF takes at most 12 clicks', async () => {
  let clicks = 0;
  const click = (target) => (clicks++, target.click());
  async function choose(label, name) {
    await click(wizard().getByLabel(label).first());
    await click(page.getByRole('option', { name, exact: true }));
  }
  await click(button('New analysis'));
  await click(page.getByRole('button', { name: /^Curve fitting/ }));
  await choose('Outcome', 'marker');
  await click(button('Choose a curve…'));
  await click(page.getByRole('button', { name: /^Dose-response, 4 parameters/ }));
  await choose('Horizontal axis', 'dose');
  await shown('Starting curve');
  await click(button('Run'));
  await shown(/The ED50 .* is 1\d\.\d/);
  const text = await exportedText('journey.pdf', click);
  expect(clicks).toBeLessThanOrEqual(12);
  expect(text).toMatch(/The ED50 .* is 1\d\.\d/);
  expect(text).toContain(`${belowLimit} censored values`);
});

test('the chosen curve says what its parameters mean', async () => {
  await wizard().getByText('Formula and what its parameters mean').click();
  expect(await wizard().innerText()).toMatch(/hill\s+Steepness/);
  expect(await seriousProblems(page, '.wizard')).toEqual([]);
});

test('limits typed into cells are fitted as limits, and marked in the PDF', async () => {
  await page.getByRole('tab', { name: 'Data' }).click();
  await page.locator('.sheet-grid [row-index="0"] [col-id="2"]').click();
  for (const typed of ['<50', '>400']) {
    await page.keyboard.type(typed, { delay: 30 });
    await page.keyboard.press('Enter');
  }
  await button('Run').click();
  await shown(`allows for ${belowLimit + 2} censored values`);
  const text = await exportedText('typed.pdf', (target) => target.click());
  expect(text).toContain(`${belowLimit + 1} below a limit and 1 above a limit`);
  // The figure's legend names a symbol only where points are drawn with it.
  expect(text).toMatch(/Below a limit/);
  expect(text).toMatch(/Above a limit/);
});

test('a mistake in a typed formula is marked where it is, and the mended formula runs', async () => {
  await button('Type a formula').click();
  await page.keyboard.type('low + a*epx(-k*dose)');
  await shown('There is no function "epx" at position 9');
  expect(await page.locator('.formula-place mark').innerText()).toBe('e');
  expect(await button('Run').isDisabled()).toBe(true);
  await page.getByRole('textbox', { name: 'Formula' }).fill('low + a*exp(-k*dose)');
  await shown('Columns: dose. Parameters to estimate: low, a, k.');
  await button('Run').click();
  await shown(/Parameter k is 0\.0/);
  expect(window.errors).toEqual([]);
});
