// The longest pause of the window's thread while a large simulated table is scrolled and edited.
// npm run build && npx tsx test/bench/sheet-pauses.ts [rows columns]
import { join } from 'node:path';
import { launch, until } from '../e2e/support';
import { writeLargeCsv } from './large-csv';

const [ROWS = 1_000_000, COLUMNS = 20] = process.argv.slice(2).map(Number);

/** Long enough for the autosave that an edit starts to be counted with it. */
const SETTLE_MILLISECONDS = 1500;

/** The longest task of the page's thread, by the clock and by the processor, which other programs do not inflate. */
async function longestTask(page, session, act) {
  const events = [];
  const collect = ({ value }) => value.forEach((event) => events.push(event));
  session.on('Tracing.dataCollected', collect);
  await session.send('Tracing.start', { traceConfig: { includedCategories: ['toplevel', '__metadata'] } });
  await act();
  await until(async () => !(await page.locator('.sheet-status').innerText()).includes('Working'));
  await page.waitForTimeout(SETTLE_MILLISECONDS);
  await Promise.all([
    new Promise((resolve) => session.once('Tracing.tracingComplete', resolve)),
    session.send('Tracing.end'),
  ]);
  session.off('Tracing.dataCollected', collect);
  const threads = events.filter(({ args }) => args?.name === 'CrRendererMain');
  const tasks = events.filter(({ pid, tid }) =>
    threads.some((thread) => thread.pid === pid && thread.tid === tid),
  );
  return ['dur', 'tdur'].map((key) =>
    Math.round(tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0) / 1000),
  );
}

function actions({ page, menu }) {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const type = (text) => page.keyboard.type(`${text}\n`);
  const compute = async () => {
    await menu('compute');
    await page.getByLabel('Formula').fill('log10(v1 + 1)');
    await press('Enter');
  };
  return {
    'Scroll by wheel': async () => {
      await page.mouse.move(600, 400);
      for (let turn = 0; turn < 20; turn++)
        await page.mouse.wheel(turn % 5 === 0 ? 300 : 0, turn % 2 ? 120 : 400_000);
    },
    'Page down, and jump to the ends': () =>
      press('PageDown', 'PageDown', 'Control+End', 'Control+Home', 'Control+ArrowDown', 'ArrowUp'),
    'Type a new level': () => type('new arm'),
    'Type a number': () => press('ArrowRight').then(() => type('<50')),
    'Type in a new row': () => type('7'),
    'Undo and redo': () => menu('undo').then(() => menu('redo')),
    'Insert a row': () => press('ArrowUp').then(() => menu('insert-rows')),
    'Delete a row': () => menu('delete-rows'),
    'Select a column, and everything': () => press('Control+Space', 'Control+a', 'Escape'),
    'Delete a column': () => press('ArrowRight').then(() => menu('delete-columns')),
    'Add a computed column': compute,
    'Type in its input': () => press('Home', 'ArrowRight').then(() => type('3')),
    'Sort by a number': async () => {
      await menu('sort');
      await page.getByRole('button', { name: 'Sort', exact: true }).last().click();
    },
  };
}

async function main() {
  const window = await launch();
  try {
    const path = join(window.folder, 'large.csv');
    writeLargeCsv(path, ROWS, COLUMNS);
    await window.resize(1280, 720);
    window.page.setDefaultTimeout(0);
    await window.openData(path);
    await window.page.locator('.sheet-grid [row-index="0"] [col-id="0"]').click();
    const session = await window.page.context().newCDPSession(window.page);
    console.log(
      `| ${ROWS} rows by ${COLUMNS} columns | Longest pause (ms) | Processor time (ms) |\n| --- | --- | --- |`,
    );
    for (const [name, act] of Object.entries(actions(window)))
      console.log(`| ${name} | ${(await longestTask(window.page, session, act)).join(' | ')} |`);
    if (window.errors.length > 0) throw new Error(window.errors.join('\n'));
  } finally {
    await window.close();
  }
}

main();
