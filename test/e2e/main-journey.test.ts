// From a file to a saved study: the athletes' data, quantile regression, influence, a refit, a PDF, and back.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { expect, onTestFinished, test } from 'vitest';
import { dataPath } from '../support/data';
import { button, exportReport, newAnalysis, pick, runWizard, summary } from './steps';
import { launch, until } from './support';

const cell = (page, row, column) => page.locator(`.sheet-grid [row-index="${row}"] [col-id="${column}"]`);
const tab = (page, name) => page.getByRole('tab', { name, exact: true });
const BMI = 7;

/** Clicks the point that a figure labels with this row number. */
async function clickLabelledPoint(page, figure, row) {
  await figure.scrollIntoViewIfNeeded();
  const label = await figure
    .locator('svg text', { hasText: new RegExp(`^${row}$`) })
    .last()
    .boundingBox();
  const y = label.y + label.height / 2;
  for (const x of [label.x - 8, label.x + label.width + 8]) {
    await page.mouse.move(x, y);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    if ((await page.getByRole('tooltip').allInnerTexts()).join().includes(`Row ${row}`))
      return page.mouse.click(x, y);
  }
  throw new Error(`No point beside the label ${row}`);
}

test('the athletes’ study, from the file to its reopening', async () => {
  const first = await launch();
  onTestFinished(() => first.close());
  const { page } = first;
  await first.resize(1280, 720);
  await first.openData(dataPath('ais.csv'));

  await cell(page, 0, BMI).click();
  await page.keyboard.type('25.6\n');
  await expect.poll(() => cell(page, 0, BMI).innerText()).toBe('25.60');
  await first.menu('undo');
  await expect.poll(() => cell(page, 0, BMI).innerText()).toBe('20.56');

  await newAnalysis(page, 'Quantile regression');
  await pick(page, 'Outcome', 'BMI');
  await pick(page, 'Predictors', 'LBM', 'sex');
  await button(page, 'Next: Model').click();
  await button(page, 'Low, middle, high').click();
  await page.evaluate(() => {
    const look = () => (globalThis.sawProgress ||= !!document.querySelector('[role=progressbar]'));
    new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
  });
  // The slopes are those of R's quantreg::rq.
  expect(await runWizard(page)).toMatch(
    /LBM.*0\.171.*10th percentile.*0\.216.*median.*0\.270.*90th percentile/,
  );
  expect(await page.evaluate(() => globalThis.sawProgress)).toBe(true);

  await tab(page, 'Influential cases').click();
  const figure = (title) => page.locator('figure', { has: page.locator('.item-title', { hasText: title }) });
  await figure(/^Local influence.*90th percentile/)
    .first()
    .locator('[role=img] svg')
    .waitFor();
  await clickLabelledPoint(page, figure(/^Case deletion.*90th percentile/).first(), 121);
  await button(page, 'Show in the sheet').click();
  await page
    .locator(
      '.sheet-grid [row-index="120"].sheet-highlighted, .sheet-grid [row-index="120"] .sheet-highlighted',
    )
    .first()
    .waitFor();

  await tab(page, 'Results').click();
  await button(page, 'Refit without this row').click();
  const sideBySide = await page.locator('[data-table=refit]').innerText();
  expect(sideBySide).toMatch(/With and without row 121[^]*LBM \(90th percentile\)\s+0\.270/);
  const words = await summary(page);
  expect(words).toContain('Without row 121');

  const pdf = await PDFDocument.load(new Uint8Array(await exportReport(first)));
  expect(pdf.getPageCount()).toBeGreaterThan(3);

  const saved = join(first.folder, 'athletes.ogive');
  await first.willSave(saved);
  await first.menu('save');
  await until(async () => existsSync(saved) && !(await page.title()).includes('unsaved'));
  expect(first.errors).toEqual([]);
  await first.app.evaluate(({ app }) => app.quit());
  await first.exited;

  const second = await launch({ file: saved });
  onTestFinished(() => second.close());
  expect(await summary(second.page)).toBe(words);
  await tab(second.page, 'Influential cases').click();
  expect(await second.page.locator('[data-table=refit]').innerText()).toBe(sideBySide);
  await tab(second.page, 'Data').click();
  expect(await cell(second.page, 0, BMI).innerText()).toBe('20.56');
  expect(second.errors).toEqual([]);
});
