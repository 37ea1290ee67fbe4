// The workbench by keyboard alone, under axe in both themes, and at 200% zoom. Each test goes on from the one before.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { dataPath } from '../support/data';
import { button, exportReport, pick, seriousProblems, summary } from './steps';
import { launch } from './support';

let window, page;
beforeAll(async () => {
  window = await launch();
  page = window.page;
  await window.resize(1280, 720);
});
afterAll(() => window?.close());

async function expectAccessible() {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await page.locator(`html[data-mantine-color-scheme=${colorScheme}]`).waitFor();
    await page.evaluate(() =>
      Promise.allSettled(document.getAnimations().map((animation) => animation.finish())),
    );
    expect(await seriousProblems(page)).toEqual([]);
  }
}

/** Presses Tab until the target has the focus. */
async function tabTo(target, key = 'Tab') {
  await target.waitFor();
  for (let presses = 0; presses < 80; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press(key);
  }
  throw new Error(`The keyboard does not reach ${target}`);
}

async function activate(target, key) {
  await tabTo(target, key);
  await page.keyboard.press('Enter');
}

async function typeChoice(text) {
  await page.keyboard.type(text);
  await page.locator('[role=option][data-combobox-selected]:visible', { hasText: text }).waitFor();
  await page.keyboard.press('Enter');
}

const tab = (name) => page.getByRole('tab', { name, exact: true });

test('the start screen is accessible, and a file opens by keyboard', async () => {
  await expectAccessible();
  await window.willOpen(dataPath('ais.csv'));
  await activate(page.getByRole('button', { name: /^Open a file/ }));
  await activate(button(page, 'Open data'));
  await page.locator('.sheet-grid [row-index="0"]').first().waitFor();
});

test('an analysis is found, set up and run by keyboard', async () => {
  await window.menu('new-analysis');
  await tabTo(page.getByLabel('Search analyses'));
  await expectAccessible();
  await page.keyboard.type('linear regression\n');
  await tabTo(page.getByRole('combobox', { name: 'Outcome' }));
  await typeChoice('BMI');
  await tabTo(page.getByRole('combobox', { name: 'Predictors' }));
  await typeChoice('LBM');
  await typeChoice('sex');
  await page.keyboard.press('Escape');
  await expectAccessible();
  await activate(button(page, 'Run'));
  expect(await summary(page)).toContain('0.237');
  await expectAccessible();
});

test('an influential case is selected, refitted and reported by keyboard', async () => {
  await tabTo(tab('Tables and figures'), 'Shift+Tab');
  await tabTo(tab('Influential cases'), 'ArrowRight');
  await activate(button(page, 'Row 75'));
  await activate(button(page, 'Refit without this row'));
  await page.locator('[data-table=refit]').waitFor();
  await expectAccessible();
  const pdf = await exportReport(window, 'report.pdf', () =>
    activate(button(page, 'Export PDF'), 'Shift+Tab'),
  );
  expect(pdf.subarray(0, 4).toString()).toBe('%PDF');
});

test('a figure’s values are there as a table, by keyboard', async () => {
  await activate(page.getByRole('button', { name: /^Options for/ }).first());
  await activate(page.getByRole('menuitem', { name: 'Show the values as a table' }), 'ArrowDown');
  await page.getByRole('dialog').locator('tbody tr').first().waitFor();
  await expectAccessible();
  await page.keyboard.press('Escape');
});

test('the other steps of the wizard, the help, the guide and the report dialog are accessible', async () => {
  for (const step of ['Model', 'Diagnostics', 'Review']) {
    await tab(step).click();
    await page.locator('.wizard').evaluate((root) => root.querySelector('details')?.toggleAttribute('open'));
    await expectAccessible();
  }
  const dialogs = [
    () => button(page, 'Help for this analysis').click(),
    () => button(page, 'Report…').click(),
    () => button(page, 'Which analysis?').click(),
    async () => {
      await button(page, 'Which analysis?').click();
      await page.getByRole('button', { name: /^Screen for unusual values/ }).click();
      await pick(page, 'Which measurement?', 'Fe');
    },
  ];
  for (const open of dialogs) {
    await open();
    await page.getByRole('dialog').waitFor();
    await expectAccessible();
    await button(page.getByRole('dialog'), 'Close').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  }
});

test('at 200% zoom on 1280 by 720, nothing runs off the side and the wizard can be run', async () => {
  await window.app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.setZoomFactor(2),
  );
  await page.waitForFunction(() => innerWidth === 640);
  const overflow = () =>
    page.evaluate(() =>
      Math.max(
        ...[...document.querySelectorAll('html, .pane-scroll, .wizard-body')].map(
          (box) => box.scrollWidth - box.clientWidth,
        ),
      ),
    );
  await expect.poll(overflow).toBe(0);
  const run = await button(page, 'Run').evaluate((element) => element.getBoundingClientRect().toJSON());
  expect(run.right).toBeLessThanOrEqual(640);
  expect(run.bottom).toBeLessThanOrEqual(360);
  await activate(button(page, 'Close the wizard'));
  await expect.poll(overflow).toBe(0);
  expect(window.errors).toEqual([]);
});
