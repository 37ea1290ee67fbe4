// What a user does in the window, for tests that go from a file to a report.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { exportXlsx } from '../../shared/data/formats/export-xlsx';
import { loadData } from '../support/data';

export const button = (within, name) => within.getByRole('button', { name, exact: true });

/** Opens a table, or a file of assets/data, as an Excel workbook. */
export async function openAsExcel(window, data) {
  const path = join(window.folder, 'patients.xlsx');
  writeFileSync(path, exportXlsx(typeof data === 'string' ? loadData(data) : data));
  await window.openData(path);
}

/** Back to the start screen, without saving. */
export async function closeStudy(window) {
  const workbench = window.page.locator('.workbench');
  if ((await workbench.count()) === 0) return;
  await window.willAnswer("Don't Save");
  await window.menu('close-study');
  await workbench.waitFor({ state: 'detached' });
}

/** Counts the page's clicks from now on; the save dialog's button adds one. */
export async function countClicks(page) {
  await page.evaluate(() => {
    if (!('clicks' in globalThis)) addEventListener('pointerdown', () => globalThis.clicks++, true);
    globalThis.clicks = 0;
  });
  return async () => 1 + (await page.evaluate(() => globalThis.clicks));
}

/** Picks from the list with this label, in the wizard or a dialog. */
export async function pick(page, label, ...values) {
  const list = page.getByRole('combobox', { name: label });
  await list.click();
  for (const name of values) await page.getByRole('option', { name, exact: true }).click();
  if ((await list.getAttribute('aria-expanded')) === 'true') await list.press('Escape');
}

export async function newAnalysis(page, title) {
  await button(page, 'New analysis').click();
  await page.locator('.card', { has: page.getByText(title, { exact: true }) }).click();
}

/** The summary of the result on show, once it is up to date. */
export function summary(page) {
  return page.locator('.result[data-stale=false] .summary').innerText();
}

export async function runWizard(page) {
  await button(page, 'Run').click();
  return summary(page);
}

/** Saves the report by `act`, and gives the file's bytes. */
export async function exportReport(
  window,
  name = 'report.pdf',
  act = () => button(window.page, 'Export PDF').click(),
) {
  const path = join(window.folder, name);
  await window.willSave(path);
  await act();
  await window.page.getByText(`Saved ${name}.`).waitFor();
  return readFileSync(path);
}

/** What axe finds serious or critical in the page, or in part of it. */
export async function seriousProblems(page, selector = 'body') {
  await page.evaluate(`window.axe || (() => {${axe.source}})()`);
  const { violations } = await page.evaluate(
    (within) => globalThis.axe.run(within, { resultTypes: ['violations'], iframes: false }),
    selector,
  );
  return violations
    .filter(({ impact }) => ['serious', 'critical'].includes(impact))
    .flatMap(({ id, nodes }) => nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 200)}`));
}
