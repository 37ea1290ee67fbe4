// Progress, cancelling and a killed worker, in the real window.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeStudyFile } from '../../main/files/study-on-disk';
import { newStudy } from '../../shared/project/study';
import { loadData } from '../support/data';
import { scratchFolder } from '../support/scratch';
import { until, withWindow } from './support';

const file = join(scratchFolder(), 'long.ogive');

test('a long analysis shows progress, can be cancelled, and costs only a message if its worker dies', async () => {
  const options = { outcome: 'bwt', factors: ['smoke', 'race'], permutations: 1_000_000 };
  const analyses = [{ key: 'long', analysis: 'qanova', title: 'Long', options }];
  await writeStudyFile(file, { ...newStudy('Births', loadData('birthwt.csv')), analyses });
  await withWindow({ file }, async (window) => {
    const { page } = window;
    const button = (name) => page.getByRole('button', { name, exact: true });
    const underWay = () =>
      until(async () => {
        const percent = Number(await page.getByRole('progressbar').getAttribute('aria-valuenow'));
        return percent > 0 && percent < 100;
      });

    await underWay();
    const before = await window.workers();
    await button('Cancel').click();
    await page.getByText('The run was cancelled').waitFor();
    await until(async () => {
      const now = await window.workers();
      return before.some((pid) => !now.includes(pid));
    }, 'the cancelled worker to end');

    await button('Run again').click();
    await underWay();
    for (const pid of await window.workers()) process.kill(pid, 'SIGKILL');
    await page.getByText('stopped unexpectedly').waitFor();
    await window.menu('show-data');
    await expect
      .poll(() => window.cell(0, 1).innerText())
      .toBe(String(loadData('birthwt.csv').columns[1].values[0]));

    await window.menu('close-study');
    await page.locator('[data-example=describe]').first().click();
    await page.locator('[data-table]').first().waitFor();
    expect(window.errors).toEqual([]);
  });
});
