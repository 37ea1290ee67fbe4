// The native menus, and Help > Verify this installation.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/data';
import { scratchFolder } from '../support/scratch';
import { execute, pdfText } from './cli-support';
import { withWindow } from './support';

const root = scratchFolder();

/** Runs in Electron's main process. */
function menuItems({ Menu }) {
  const pending = [...Menu.getApplicationMenu().items];
  for (const item of pending) pending.push(...(item.submenu?.items ?? []));
  return pending.map(({ id, enabled, accelerator }) => ({ id, enabled, accelerator }));
}

test('menus follow the study, have distinct shortcuts, and set the appearance', () =>
  withWindow({}, async (window) => {
    const { app, page } = window;
    const isEnabled = async (wanted) =>
      (await app.evaluate(menuItems)).find(({ id }) => id === wanted).enabled;
    expect([await isEnabled('open'), await isEnabled('save')]).toEqual([true, false]);
    const shortcuts = (await app.evaluate(menuItems)).flatMap(({ accelerator }) => accelerator || []);
    expect(shortcuts).toEqual([...new Set(shortcuts)]);

    await page.getByText('Example studies').waitFor();
    await window.menu('new-study');
    await expect.poll(() => isEnabled('save')).toBe(true);
    await window.typeInCell(0, 0, '5');
    await window.menu('undo');
    await expect.poll(() => window.cell(0, 0).innerText()).toBe('');
    await window.menu('redo');
    await expect.poll(() => window.cell(0, 0).innerText()).toBe('5');

    await window.menu('theme-dark');
    await page.locator('html[data-mantine-color-scheme=dark]').waitFor();
    await window.menu('zoom-in');
    await expect.poll(() => page.evaluate(() => devicePixelRatio)).toBeCloseTo(1.1);
    await window.menu('about');
    await page.getByText('not a medical device').waitFor();
    expect(window.errors).toEqual([]);
  }));

test('an installation is verified, and one with a wrong value is not', async () => {
  // A copy of the application with one small suite, since all of them run elsewhere.
  for (const part of ['package.json', 'out']) cpSync(join(ROOT, part), join(root, part), { recursive: true });
  mkdirSync(join(root, 'assets/reference'), { recursive: true });
  for (const part of ['assets/data', 'assets/icons'])
    symlinkSync(join(ROOT, part), join(root, part), 'junction');
  const suite = 'assets/reference/groups.json';
  const [reference] = JSON.parse(readFileSync(join(ROOT, suite), 'utf8'));
  writeFileSync(join(root, suite), JSON.stringify([reference]));

  await withWindow({ root }, async (window) => {
    const { page } = window;
    await page.getByText('Example studies').waitFor();
    await window.menu('verify');
    await page.getByText('Every reference case agrees with its source (1 case').waitFor();
    await window.willSave(join(root, 'verification.pdf'));
    await page.getByRole('button', { name: 'Save report as PDF' }).click();
    await page.getByText('verification.pdf').waitFor();
    expect(pdfText(join(root, 'verification.pdf'))).toMatch(/Electron \d+[^]*Expected Obtained[^]*Source:/);

    reference.expect[0].value += 1;
    writeFileSync(join(root, suite), JSON.stringify([reference]));
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await window.menu('verify');
    await page.getByText('Do not rely on this installation').waitFor();
  });
  const { status, stdout } = await execute(process.execPath, [join(root, 'out/main/cli.js'), 'verify']);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^failed .*\n.*expected .* obtained/)]);
});
