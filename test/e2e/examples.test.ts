// Every analysis's example in the real window and into a PDF. OGIVE_KEEP_SCREENS names a folder for what was seen.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CATALOGUE } from '../../shared/analyses/catalogue';
import { pdfText } from './cli-support';
import { button, closeStudy, exportReport, summary } from './steps';
import { launch } from './support';

const KEEP = process.env.OGIVE_KEEP_SCREENS;
const NOT_FOR_READERS = /\bNaN\b|\bundefined\b|\bnull\b(?! hypothesis)|Infinity|\[object/;

let window, page;
beforeAll(async () => {
  window = await launch();
  page = window.page;
  await window.resize(1280, 720);
  if (KEEP) mkdirSync(KEEP, { recursive: true });
});
afterAll(() => window?.close());

/** Option names and values that are not also words. */
function rawNames({ fields }) {
  const values = Object.values(fields).flatMap(({ control }) => Object.keys(control.choices ?? {}));
  return [...Object.keys(fields), ...values].filter((name) => /^[a-z]+[A-Z]/.test(name));
}

function expectReadable(text, definition) {
  expect(text.match(new RegExp(`.{0,60}(${NOT_FOR_READERS.source}).{0,60}`))?.[0]).toBeUndefined();
  expect(rawNames(definition).filter((name) => new RegExp(`\\b${name}\\b`).test(text))).toEqual([]);
}

/** Opens the folds, and gives the titles of figures in which nothing but axes is drawn. */
function unfold(selector) {
  return page.locator(selector).evaluate(async (root) => {
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    for (const fold of root.querySelectorAll('details')) fold.open = true;
    do await frame();
    while (root.querySelector('details[open]:not(:has(> :nth-child(2))), .chart:not(:has([role=img] svg))'));
    const isColoured = (paint) => /^(#|rgb)/.test(paint ?? '');
    const colours = (chart) =>
      new Set(
        [...chart.querySelectorAll('path')]
          .flatMap((path) => ['fill', 'stroke'].map((part) => path.getAttribute(part)))
          .filter(isColoured),
      );
    return [...root.querySelectorAll('.chart [role=img]')]
      .filter((chart) => colours(chart).size < 2 || chart.innerHTML.includes('NaN'))
      .map((chart) => chart.ariaLabel);
  });
}

async function keepScreen(name) {
  if (!KEEP) return;
  const height = await page.locator('.page').evaluate((element) => element.scrollHeight);
  await page.setViewportSize({ width: 1280, height: Math.min(6000, Math.max(720, height + 60)) });
  await page.screenshot({ path: join(KEEP, `${name}.png`) });
}

test.each(CATALOGUE)('$id', async (definition) => {
  const { id } = definition;
  await closeStudy(window);
  await page.getByText(/^All \d+ examples$/).click();
  await page.locator(`[data-example=${id}]`).last().click();
  expect((await summary(page)).length).toBeGreaterThan(40);
  expect(await page.getByText('Do not rely on these numbers').count()).toBe(0);

  await button(page, 'Edit options').click();
  for (const step of (await page.locator('.wizard [role=tab]').all()).reverse()) {
    await step.dispatchEvent('click');
    await unfold('.wizard');
    expectReadable(await page.locator('.wizard').innerText(), definition);
    expect(await page.locator('.wizard :is([aria-invalid=true], .wizard-problem)').count()).toBe(0);
  }
  let figures = 0;
  for (const [at, section] of (await page.locator('.section-tabs [role=tab]').all()).entries()) {
    await section.dispatchEvent('click');
    expect(await unfold('.result')).toEqual([]);
    expectReadable(await page.locator('.result').innerText(), definition);
    figures += await page.locator('.chart').count();
    await keepScreen(`${id}-${at}`);
  }
  expect(figures).toBeGreaterThan(0);

  const pdf = await exportReport(window, `${id}.pdf`);
  if (KEEP) writeFileSync(join(KEEP, `${id}.pdf`), pdf);
  const printed = pdfText(join(window.folder, `${id}.pdf`));
  expect(printed).toContain('Methods');
  expectReadable(printed, definition);
  expect(window.errors.splice(0)).toEqual([]);
});
