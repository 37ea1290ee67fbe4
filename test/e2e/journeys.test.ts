// From an Excel file to a PDF by way of the guide, as a new user would go.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pdfText } from './cli-support';
import { button, closeStudy, countClicks, exportReport, openAsExcel, pick, runWizard } from './steps';
import { launch } from './support';

let window, page;
beforeAll(async () => {
  window = await launch();
  page = window.page;
  await window.resize(1280, 720);
});
afterAll(() => window?.close());

test.for([
  {
    goal: 'Compare before and after',
    file: 'hamilton-depression.csv',
    answers: { 'Which column is before?': 'pre', 'Which is after?': 'post' },
    printed: /signed-rank/,
  },
  {
    goal: 'Compare groups',
    file: 'ais.csv',
    answers: { 'What do you want to compare?': 'Fe', 'Which column holds the groups?': 'sex' },
    printed: /Hodges/,
  },
  {
    goal: 'Draw a centile chart',
    file: 'gag-urine.csv',
    answers: { 'Which measurement?': 'GAG' },
    printed: /95th/,
  },
  {
    goal: 'Fit a curve',
    file: 'dose-response-sim.csv',
    answers: { 'What is the response?': 'marker' },
    printed: /The ED50/,
  },
  {
    goal: 'Follow patients over time',
    file: 'viral-load-trial-sim.csv',
    answers: { 'What was measured?': 'log10rna' },
    printed: /Below a limit/,
  },
])('$goal takes at most 12 clicks', async ({ goal, file, answers, printed }) => {
  await closeStudy(window);
  await openAsExcel(window, file);
  const clicks = await countClicks(page);
  await button(page, 'Which analysis?').click();
  await page.getByRole('button', { name: new RegExp(`^${goal}`) }).click();
  for (const [question, column] of Object.entries(answers)) await pick(page, question, column);
  await page
    .getByRole('button', { name: /^Set up/ })
    .first()
    .click();
  await page.getByText('Why this analysis').waitFor();
  await runWizard(page);
  await exportReport(window, `${file}.pdf`);
  expect(pdfText(join(window.folder, `${file}.pdf`))).toMatch(printed);
  expect(await clicks()).toBeLessThanOrEqual(12);
  expect(window.errors.splice(0)).toEqual([]);
});
