// The manual's tutorial, followed in the real window.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { button, pick, runWizard } from '../e2e/steps';
import { launch } from '../e2e/support';
import { dataPath } from '../support/data';

export async function takeScreenshots(folder) {
  mkdirSync(folder, { recursive: true });
  const window = await launch();
  const { page } = window;
  const save = async (name) => {
    await page.mouse.move(0, 0);
    await page.waitForTimeout(500);
    await page.screenshot({ path: join(folder, `${name}.png`) });
  };
  try {
    await window.resize(1280, 860);
    await window.openData(dataPath('ais.csv'));
    await button(page, 'Which analysis?').click();
    await page.getByRole('button', { name: /^Find what an outcome depends on/ }).click();
    await pick(page, 'What is the outcome?', 'BMI');
    await pick(page, 'What may it depend on?', 'LBM', 'sex');
    await save('guide');
    await button(page, 'Set up Quantile regression').click();
    await button(page, 'Next: Model').click();
    await button(page, 'Low, middle, high').click();
    await runWizard(page);
    await save('results');
    await page.getByRole('tab', { name: 'Influential cases' }).click();
    await button(page, 'Close the wizard').click();
    await button(page, 'Row 121').click();
    await page
      .getByRole('heading', { name: '90th percentile' })
      .first()
      .evaluate((heading) => heading.scrollIntoView({ block: 'center' }));
    await save('influence');
    await button(page, 'Report…').click();
    await page.waitForFunction(() => document.querySelector('iframe')?.srcdoc);
    await save('report');
  } finally {
    await window.close();
  }
}
