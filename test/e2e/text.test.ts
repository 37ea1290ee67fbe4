// The user's text stays text, in any script: on screen, in tooltips and in the PDF.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeStudyFile } from '../../main/files/study-on-disk';
import { tableOf } from '../../shared/data/table';
import { Random } from '../../shared/numeric/random';
import { newStudy } from '../../shared/project/study';
import { scratchFolder } from '../support/scratch';
import { ogive, pdfBookmarks, pdfText } from './cli-support';
import { withWindow } from './support';

const folder = scratchFolder();
const random = new Random(1);
const column = (cell) => Array.from({ length: 24 }, (_, row) => cell(row));
const squeezed = (text) => text.replace(/\s/g, '');

const MARKUP = {
  title: '<img class=live src=x>"Title"',
  analysis: '</h2><u class=live>Own</u>',
  name: '<b class=live>y</b>',
  group: '<s class=live>g</s>',
  label: '<i class=live>L</i>&amp;',
  cell: '<script class=live>1</script>',
  // ECharts has a markup of its own.
  other: '{a|rich}<br class=live>',
};

/** Moves across a figure until it shows a tooltip. */
function tooltipOf(figure) {
  return figure.evaluate(async (overlay) => {
    const { left, top, width, height } = overlay.getBoundingClientRect();
    for (let x = width / 4; x < width; x += 8) {
      for (let y = height / 3; y < (2 * height) / 3; y += 8) {
        overlay.dispatchEvent(
          new MouseEvent('mousemove', { bubbles: true, clientX: left + x, clientY: top + y }),
        );
        await new Promise((resolve) => setTimeout(resolve));
        const tip = overlay.parentElement.querySelector('[role=tooltip]');
        if (tip) return tip.textContent;
      }
    }
  });
}

test('markup in names, cells, labels and titles is shown as it was typed', async () => {
  const table = tableOf({
    [MARKUP.name]: column(() => 10 * random.uniform()),
    [MARKUP.group]: column((row) => (row % 2 ? MARKUP.cell : MARKUP.other)),
  });
  table.columns[0].label = MARKUP.label;
  const options = { outcome: MARKUP.name, group: MARKUP.group };
  const analyses = [{ key: 'a', analysis: 'compare-groups', title: MARKUP.analysis, options }];
  const file = join(folder, 'markup.ogive');
  await writeStudyFile(file, { ...newStudy(MARKUP.title, table), analyses });

  await withWindow({ file }, async (window) => {
    const { page } = window;
    const expectInert = async () => expect(await page.locator('.live').count()).toBe(0);
    const figure = page.locator('.chart').first();
    await figure.locator('[role=img] svg').waitFor();
    expect(await page.getByLabel('Study title').inputValue()).toBe(MARKUP.title);
    expect(await page.locator('.analysis-link').innerText()).toBe(MARKUP.analysis);
    expect(await page.locator('.summary').innerText()).toContain(MARKUP.cell);
    expect(squeezed(await figure.textContent())).toContain(squeezed(MARKUP.other));
    const tooltip = await tooltipOf(figure.locator('.chart-overlay'));
    expect(tooltip).toContain(MARKUP.label);
    await expectInert();

    await page.getByRole('button', { name: 'Edit options' }).click();
    await page.getByRole('tab', { name: 'Review' }).click();
    await page.locator('.wizard').getByText(MARKUP.group).first().waitFor();
    await window.menu('show-data');
    await expect.poll(() => window.cell(1, 1).textContent()).toBe(MARKUP.cell);
    const header = page.locator('.sheet-header', { hasText: MARKUP.name });
    expect(await header.getAttribute('title')).toContain(`${MARKUP.name}\n${MARKUP.label}`);
    await expectInert();

    const pdf = join(folder, 'markup.pdf');
    await window.willSave(pdf);
    await window.menu('export-pdf');
    await page.getByText('markup.pdf').waitFor();
    const printed = squeezed(pdfText(pdf));
    for (const part of ['title', 'analysis', 'label', 'group', 'cell', 'other'])
      expect(printed).toContain(squeezed(MARKUP[part]));
    expect((await pdfBookmarks(pdf))[0].title).toBe(MARKUP.analysis);
    expect(window.errors).toEqual([]);
  });
});

test('Greek, accented, Chinese, Japanese and Korean names print, in embedded fonts', async () => {
  const [outcome, group, levels] = ['Δβ-αμυλοειδές µg', 'Thérapie Łódź', ['対照ぐん', '治疗组', '위약군']];
  const table = tableOf({
    [outcome]: column(() => random.uniform()),
    [group]: column((row) => levels[row % 3]),
  });
  const title = '病毒量 Étude Ω';
  const [file, pdf] = ['ogive', 'pdf'].map((kind) => join(folder, `scripts.${kind}`));
  const analyses = [{ key: 'a', analysis: 'compare-groups', title, options: { outcome, group } }];
  await writeStudyFile(file, { ...newStudy(title, table), analyses });
  expect((await ogive('run', file, '--pdf', pdf)).status).toBe(0);

  const printed = squeezed(pdfText(pdf));
  for (const name of [title, outcome, group, ...levels]) expect(printed).toContain(squeezed(name));
  expect((await pdfBookmarks(pdf))[0].title).toBe(title);
  const fonts = execFileSync('pdffonts', [pdf], { encoding: 'utf8' }).trim().split('\n').slice(2);
  expect(fonts.map((line) => line.split(/\s+/).at(-5))).toEqual(fonts.map(() => 'yes'));
});
