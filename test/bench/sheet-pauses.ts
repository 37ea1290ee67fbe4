// The longest pause of the window's thread while a large simulated table is scrolled and edited.
// npm run build && npx tsx test/bench/sheet-pauses.ts [rows runs]
import { join } from 'node:path';
import { median } from '../../shared/numeric/summaries';
import { launch, until } from '../e2e/support';
import { writeClinicalCsv, writeLargeCsv } from './large-csv';

const [ROWS = 1_000_000, RUNS = 5] = process.argv.slice(2).map(Number);

/** Long enough for the autosave that an edit starts to be counted with it. */
const SETTLE_MILLISECONDS = 2500;

/** The longest task of the page's thread, by the clock, and the time until the work was done. */
async function longestTask(page, session, act) {
  const events = [];
  const collect = ({ value }) => value.forEach((event) => events.push(event));
  session.on('Tracing.dataCollected', collect);
  await session.send('Tracing.start', { traceConfig: { includedCategories: ['toplevel', '__metadata'] } });
  const started = performance.now();
  await act();
  await until(async () => !(await page.locator('.sheet-status').textContent()).includes('Working'));
  const seconds = (performance.now() - started) / 1000;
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
  return { pause: tasks.reduce((most, { dur = 0 }) => Math.max(most, dur), 0) / 1000, seconds };
}

/** The first column is a category, the second is v1, and the third may hold identifiers. Each action starts where the last one ended. */
function actions({ app, page, menu }) {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const type = (text) => page.keyboard.type(`${text}\n`);
  const toColumn = (index) => press('Home', ...Array(index).fill('ArrowRight'));
  // Finding by CSS costs the page little; finding by role or label would be the longest task.
  const dialog = async (command, fill) => {
    await menu(command);
    await page.waitForSelector('form [data-autofocus]:focus');
    await fill?.();
    await page.locator('form [type=submit]').press('Enter');
    await page.waitForSelector('form', { state: 'detached' });
  };
  return {
    'Scroll by wheel': async () => {
      await page.mouse.move(600, 400);
      for (let turn = 0; turn < 20; turn++)
        await page.mouse.wheel(turn % 5 === 0 ? 300 : 0, turn % 2 ? 120 : 400_000);
    },
    'Page down, and jump to the ends': () =>
      press('PageDown', 'PageDown', 'Control+End', 'Control+Home', 'Control+ArrowDown', 'ArrowUp', 'ArrowUp'),
    'Type a new level': () => type('new arm'),
    'Type a new text': () => toColumn(2).then(() => type('P0000000')),
    'Type a number': () => toColumn(1).then(() => type('<50')),
    'Type in a new row': () => type('7'),
    'Undo and redo': () => menu('undo').then(() => menu('redo')),
    'Insert a row': () => press('ArrowUp').then(() => menu('insert-rows')),
    'Delete a row': () => menu('delete-rows'),
    'Select a column, and everything': () => press('Control+Space', 'Control+a', 'Escape'),
    'Delete a column': () => toColumn(7).then(() => menu('delete-columns')),
    'Add a computed column': () => dialog('compute', () => page.keyboard.type('log10(v1 + 1)')),
    'Type in its input': () => toColumn(1).then(() => type('3')),
    'Sort by a number': () => dialog('sort'),
    'Filter rows': () => dialog('filter', () => page.locator('input[aria-label=Value]').fill('500')),
    'Group into ranges': () => dialog('bin', () => page.keyboard.type('100 500')),
    'Fill a whole column': () => toColumn(5).then(() => press('Control+Space', 'Control+d')),
    'Paste over a whole column': () =>
      app
        .evaluate(({ clipboard }) => clipboard.writeText('5'))
        .then(() => press('Control+v'))
        .then(() => page.waitForTimeout(100)),
    'Clear a whole column': () => press('Delete', 'Escape'),
    'Change numbers to categories': async () => {
      await toColumn(6);
      await dialog('column-settings', () => page.locator('form select').selectOption('category'));
    },
    'Find what is not there': () => press('Control+f').then(() => type('P77777777')),
    'Replace all': async () => {
      await page.locator('[aria-label=Find]').fill('arm 1');
      await page.locator('.sheet-find button').nth(2).click();
    },
  };
}

async function visit(write, record) {
  const window = await launch();
  try {
    const path = join(window.folder, 'large.csv');
    write(path, ROWS, 20);
    await window.resize(1280, 720);
    window.page.setDefaultTimeout(0);
    await window.openData(path);
    await window.cell(0, 0).click();
    const session = await window.page.context().newCDPSession(window.page);
    for (const [name, act] of Object.entries(actions(window)))
      record(name, await longestTask(window.page, session, act));
    if (window.errors.length > 0) throw new Error(window.errors.join('\n'));
  } finally {
    await window.close();
  }
}

const FILES = { Numbers: writeLargeCsv, 'With identifiers': writeClinicalCsv };

function cellOf(runs) {
  const [pauses, seconds] = ['pause', 'seconds'].map((key) => runs.map((times) => times[key]));
  const [typical, worst] = [median(pauses), Math.max(...pauses)].map(Math.round);
  return `${typical} (${worst}) ms; ${median(seconds).toFixed(1)} s`;
}

async function main() {
  const measured = {};
  for (let run = 0; run < RUNS; run++) {
    for (const [file, write] of Object.entries(FILES))
      await visit(write, (name, times) => ((measured[name] ??= {})[file] ??= []).push(times));
  }
  console.log(`| Action | ${Object.keys(FILES).join(' | ')} |\n| --- | --- | --- |`);
  for (const [name, files] of Object.entries(measured))
    console.log(`| ${name} | ${Object.values(files).map(cellOf).join(' | ')} |`);
}

main();
