// The application is killed, by turns during edits and during a save. `npm run test:kills` does it 50 times.
import { watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { findRecoverable } from '../../main/files/recovery';
import { readStudyFile, writeStudyFile } from '../../main/files/study-on-disk';
import { fingerprint } from '../../shared/data/fingerprint';
import { Random } from '../../shared/numeric/random';
import { newStudy } from '../../shared/project/study';
import { scratchFolder } from '../support/scratch';
import { launch } from './support';

const KILLS = Number(process.env.OGIVE_KILLS ?? 2);
const AT_RISK_MILLISECONDS = 2000;

/** Enough that a save takes time to write. */
const ROWS = 100_000;

const folder = scratchFolder();
const path = join(folder, 'trial.ogive');
const random = new Random(1);

/** Each edit puts the next whole number in the first cell, so that cell says which edits a copy has. */
const columns = Array.from({ length: 6 }, (_, j) => ({
  name: `x${j}`,
  type: 'number',
  values: Float64Array.from({ length: ROWS }, (__, row) => (j > 0 ? random.uniform() : row)),
}));

function expectWhole({ table }) {
  const lastEdit = table.columns[0].values[0];
  columns[0].values[0] = lastEdit;
  expect(fingerprint(table)).toBe(fingerprint({ rowCount: ROWS, columns }));
  return lastEdit;
}

/** Opens the latest work as a user would, and gives the last edit that it has. */
async function resume(window) {
  if ((await findRecoverable(join(folder, 'user', 'recovery'), () => false)).length > 0) {
    await window.page.getByRole('button', { name: 'Recover' }).first().click();
  } else {
    await window.willOpen(path);
    await window.menu('open');
  }
  const cell = window.cell(0, 0).filter({ hasText: /\d/ });
  await cell.click();
  return Number((await cell.innerText()).replace(/\D/g, ''));
}

/** Types until the time is up, and gives each edit with the time at which it was in the sheet. */
async function editFor({ page }, milliseconds, value) {
  const edits = [];
  for (const end = Date.now() + milliseconds; Date.now() < end;) {
    await page.keyboard.type(`${++value}\n`);
    edits.push({ value, time: Date.now() });
    await page.keyboard.press('ArrowUp');
    await pause(100);
  }
  return edits;
}

/** Returns once a save has begun to write beside the study, or a few milliseconds later. */
async function startSaving(window) {
  let watcher;
  const writing = new Promise((resolve) => {
    watcher = watch(folder, (_, name) => name.includes('ogive-part') && resolve());
  });
  await window.menu('save');
  await writing;
  watcher.close();
  if (random.uniform() < 0.5) await pause(60 * random.uniform());
}

test(
  `after each of ${KILLS} kills the saved study is whole, and at most two seconds of edits are gone`,
  { timeout: KILLS * 120_000 },
  async () => {
    await writeStudyFile(path, newStudy('Trial', { rowCount: ROWS, columns }));
    let [safe, typed] = [0, 0];
    for (let kill = 0; kill <= KILLS; kill++) {
      const window = await launch({ folder });
      try {
        const kept = await resume(window);
        expect(kept, `after kill ${kill}`).toBeGreaterThanOrEqual(safe);
        expect(kept, `after kill ${kill}`).toBeLessThanOrEqual(typed);
        if (kill === KILLS) {
          await window.menu('save');
          await window.page.getByText('Saved trial.ogive').waitFor();
          expect(expectWhole((await readStudyFile(path)).study)).toBe(kept);
          return;
        }
        const edits = await editFor(window, AT_RISK_MILLISECONDS + 300 + 700 * random.uniform(), kept);
        if (kill % 2 === 1) await startSaving(window);
        safe = edits.findLast(({ time }) => time < Date.now() - AT_RISK_MILLISECONDS)?.value ?? kept;
        typed = edits.at(-1).value;
      } finally {
        await window.kill();
      }
      expectWhole((await readStudyFile(path)).study);
    }
  },
);
