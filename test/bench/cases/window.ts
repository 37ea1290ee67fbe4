// How the real window responds. Times inside the page run from the user's action to the frame that shows its effect.
import { mkdtempSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeStudyFile } from '../../../main/files/study-on-disk';
import { tableOf } from '../../../shared/data/table';
import { newStudy } from '../../../shared/project/study';
import { launch, withWindow } from '../../e2e/support';
import { loadData } from '../../support/data';
import { skewedColumns } from '../../support/skewed';

const LARGEST_PDF_BYTES = 5e6;

/** Opens a study of one analysis, takes `prepare`, and gives the function that times `act` (in milliseconds). */
async function inStudy(table, analysis, options, { prepare, act, finish }) {
  const folder = mkdtempSync(join(tmpdir(), 'ogive-bench-'));
  const file = join(folder, 'bench.ogive');
  await writeStudyFile(file, {
    ...newStudy('Bench', table),
    analyses: [{ key: 'a', analysis, title: 'A', options }],
  });
  const window = await launch({ file, folder });

  await prepare(window).catch((error) => window.close().then(() => Promise.reject(error)));
  const close = () => Promise.resolve(finish?.(window)).finally(window.close);
  return Object.assign(async () => [(await act(window)) / 1000], { close });
}

/** Runs in the page: clicks the element, and waits for the first frame in which the watched text has changed. */
async function timeClick(element, watched) {
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const text = () => document.querySelector(watched)?.textContent;
  const [before, started] = [text(), performance.now()];
  element.click();
  do await frame();
  while (!text() || text() === before);
  return performance.now() - started;
}

/** Runs in the page: the longest frame while the pointer crosses a figure and selects points, and the page scrolls. */
async function longestFrame(overlay) {
  const frame = () => new Promise(requestAnimationFrame);
  const pane = overlay.closest('.pane-scroll');
  let longest = 0;
  await frame();
  for (let step = 0; step < 60; step++) {
    const started = performance.now();
    const { left, top, width, height } = overlay.getBoundingClientRect();
    const place = {
      bubbles: true,
      clientX: left + (width * step) / 60,
      clientY: top + height * (0.5 + 0.035 * (step % 10)),
    };
    overlay.dispatchEvent(new MouseEvent(step % 10 === 8 ? 'click' : 'mousemove', place));
    pane.scrollTop += step % 20 < 10 ? 10 : -10;
    await frame();
    longest = Math.max(longest, performance.now() - started);
  }
  return longest;
}

const summaryOf = (page) => page.locator('.result[data-stale=false] .summary');

const launching = () => () =>
  withWindow({}, async ({ page, started }) => {
    await page.locator('[data-example]').first().waitFor();
    return [(performance.now() - started) / 1000];
  });

function changingAnOption() {
  let turn = 0;
  return inStudy(
    loadData('birthwt.csv'),
    'compare-groups',
    { outcome: 'bwt', group: 'smoke', method: 'means' },
    {
      async prepare({ page }) {
        await summaryOf(page).waitFor();
        await page.getByRole('button', { name: 'Edit options' }).click();
        await page.getByRole('tab', { name: 'Model' }).click();
      },
      async act({ page }) {
        await page.getByRole('combobox', { name: 'Compare by' }).click();
        const option = page.locator(`[role=option][value=${turn++ % 2 ? 'means' : 'ranks'}]`);
        return option.evaluate(timeClick, '.result[data-stale=false] .summary');
      },
    },
  );
}

function hasEnded(pid) {
  try {
    return !process.kill(pid, 0);
  } catch {
    return true;
  }
}

function cancelling() {
  const options = { outcome: 'bwt', factors: ['smoke', 'race'], permutations: 1_000_000 };
  return inStudy(loadData('birthwt.csv'), 'qanova', options, {
    prepare: ({ page }) => page.getByRole('button', { name: 'Cancel' }).click(),
    async act({ page, workers }) {
      await page.getByRole('button', { name: 'Run again' }).click();
      await page.waitForTimeout(1500);
      const pids = await workers();
      const cancel = await page.getByRole('button', { name: 'Cancel' }).elementHandle();
      const started = performance.now();
      await cancel.evaluate(timeClick, '.page [role=status]');
      while (!pids.some(hasEnded)) await new Promise((resolve) => setTimeout(resolve, 1));
      return performance.now() - started;
    },
  });
}

function exploringInfluence() {
  const options = { outcome: 'y', predictors: ['x1', 'x2'], tau: [0.5] };
  const plot = (page) => page.locator('.chart-overlay').first();
  return inStudy(tableOf(skewedColumns(100_000, 2)), 'quantile-regression', options, {
    async prepare({ page }) {
      await page.getByRole('tab', { name: /influen/i }).click({ timeout: 300_000 });
      await plot(page).scrollIntoViewIfNeeded();
    },
    act: ({ page }) => plot(page).evaluate(longestFrame),
    async finish(window) {
      const path = join(window.folder, 'report.pdf');
      await window.willSave(path);
      await window.menu('export-pdf');
      await window.page.getByText('Saved report.pdf').waitFor({ timeout: 300_000 });
      const { size } = statSync(path);
      if (size > LARGEST_PDF_BYTES) throw new Error(`The PDF of 100,000 cases has ${size} bytes.`);
      console.error(`The PDF of 100,000 cases has ${(size / 1e6).toFixed(1)} MB.`);
    },
  });
}

export const benchmarks = [
  { task: 'Window: from launch to a usable start screen', seconds: 2, ogive: launching },
  { task: 'Window: from a changed option to its result', seconds: 0.2, ogive: changingAnOption },
  { task: 'Window: from Cancel to the end of the worker', seconds: 0.1, ogive: cancelling },
  {
    task: 'Window: longest frame on an influence plot of 100,000 cases',
    seconds: 0.1,
    ogive: exploringInfluence,
  },
].map((benchmark) => ({ ...benchmark, window: true }));
