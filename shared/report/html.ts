/** A report as one self-contained page. The PDF is this page, printed. */
import { drawFigure } from './chart/svg';
import type { Block, Report } from './document';
import { escapeHtml, tableHtml } from './html-table';
import { CHECK_WORDS } from './sections';

/** The text width of both papers, in CSS pixels, and what a small figure is drawn at before it is scaled to half of it. */
export const PAGE_WIDTH = 660;
export const SMALL_WIDTH = 390;

/** A table with no more rows than this is kept on one page. */
const SHORT_TABLE = 16;

const STYLE = `
html { color: #1c2128; background: #fff; font: 10pt/1.42 'Segoe UI', Helvetica, Arial, 'Liberation Sans', sans-serif; }
body { max-width: ${PAGE_WIDTH}px; margin: 0 auto; overflow-wrap: break-word; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
@media screen { body { padding: 32px 20px; } }
h1 { margin: 0 0 10px; font-size: 20pt; line-height: 1.2; }
h2 { margin: 26px 0 10px; padding-bottom: 4px; border-bottom: 2px solid #0f639f; font-size: 15pt; }
h3 { margin: 18px 0 6px; color: #0b5487; font-size: 12pt; }
h4 { margin: 14px 0 4px; font-size: 10.5pt; }
h2, h3, h4, caption { break-after: avoid; }
h2 ~ h2 { break-before: page; }
p { margin: 0 0 6px; orphans: 2; widows: 2; }
a { color: #0b5487; text-decoration: none; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 1px 14px; margin: 0 0 14px; font-size: 9pt; }
dt, .note, figcaption span { color: #4d5761; }
dd { margin: 0; min-width: 0; }
nav ul { margin: 0; padding-left: 18px; list-style: none; font-size: 9.5pt; }
nav > ul { padding: 0; }
nav li span { margin-right: 10px; font-size: 8.5pt; white-space: nowrap; }
p.remark { padding-left: 10px; border-left: 3px solid #c9d1d9; font-style: italic; }
.reference { margin: 0 0 2px 14px; text-indent: -14px; font-size: 8.5pt; }
.check { display: flex; gap: 8px; margin-bottom: 3px; font-size: 9pt; break-inside: avoid; }
.check b { flex: 0 0 58px; }
.check.ok b { color: #1a7f37; }
.check.warning b { color: #9a5b00; }
.check.error { margin-bottom: 8px; padding: 8px; border: 1.5px solid #b42318; font-size: 10pt; }
.check.error b { color: #b42318; }
.table { margin: 10px 0 14px; }
.short, tr, figure, .pair { break-inside: avoid; }
/* Chrome 114 breaks a table that it has moved to the next page where it would have broken before. It cannot break this. */
.short table { display: inline-table; vertical-align: top; }
table { min-width: 55%; max-width: 100%; border-collapse: collapse; font-size: 8.5pt; font-variant-numeric: tabular-nums; }
caption { padding-bottom: 4px; font-size: 9pt; font-weight: bold; text-align: left; }
th { border-top: 1.2px solid; border-bottom: 0.8px solid; vertical-align: bottom; }
tbody tr:last-child td { border-bottom: 1.2px solid; }
th, td { padding: 2px 5px; text-align: left; }
td { vertical-align: top; }
.number { text-align: right; }
.number + :not(.number) { padding-left: 12px; }
td.number { padding-right: calc(5px + var(--pad, 0px)); white-space: nowrap; }
.flagged { background: #fdf1e7; }
.note { margin-top: 3px; font-size: 8pt; break-before: avoid; }
figure { margin: 10px 0 14px; }
svg { display: block; width: 100%; height: auto; }
figcaption { font-size: 8.5pt; }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 16px; }
.pair figcaption { font-size: 8pt; }
`;

function blockHtml(block: Block, index: number): string {
  switch (block.kind) {
    case 'heading':
      return `<h${block.level + 1} id="part-${index}">${escapeHtml(block.text)}</h${block.level + 1}>`;
    case 'paragraph':
      return `<p${block.style ? ` class="${block.style === 'note' ? 'remark' : block.style}"` : ''}>${escapeHtml(block.text)}</p>`;
    case 'check':
      return (
        `<p class="check ${escapeHtml(block.check.level)}"><b>${CHECK_WORDS[block.check.level]}</b> ` +
        `<span>${escapeHtml(block.check.message)}</span></p>`
      );
    case 'table': {
      const { rows, note } = block.table;
      return (
        `<div class="table${rows.length <= SHORT_TABLE ? ' short' : ''}">${tableHtml(block.table)}` +
        `${note ? `<p class="note">${escapeHtml(note)}</p>` : ''}</div>`
      );
    }
    case 'figure': {
      const { title, caption } = block.figure;
      const { svg } = drawFigure(block.figure, block.small ? SMALL_WIDTH : PAGE_WIDTH);
      const stop = /[.?]$/.test(title) ? '' : '.';
      const image = `<div role="img" aria-label="${escapeHtml(title)}">${svg}</div>`;
      return `<figure>${image}<figcaption><b>${escapeHtml(title)}${stop}</b> <span>${escapeHtml(caption)}</span></figcaption></figure>`;
    }
  }
}

function contentsHtml(blocks: Block[]): string {
  const entries: string[] = [];
  blocks.forEach((block, index) => {
    if (block.kind !== 'heading' || block.level === 3) return;
    const link = `<a href="#part-${index}">${escapeHtml(block.text)}</a>`;
    if (block.level === 1) entries.push(`<b>${link}</b><br>`);
    else if (entries.length > 0) entries[entries.length - 1] += `<span>${link}</span> `;
  });
  return entries.length === 0
    ? ''
    : `<nav aria-label="Contents"><p><b>Contents</b></p><ul>${entries.map((entry) => `<li>${entry}</li>`).join('')}</ul></nav>`;
}

/** The page a piece at a time, so that a window can stay responsive between figures. */
export function* reportHtmlPieces({ title, facts, paper, blocks }: Report): Generator<string> {
  yield `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>@page { size: ${paper === 'Letter' ? 'letter' : 'A4'}; margin: 18mm 17mm 20mm; }${STYLE}</style></head>
<body><main><h1>${escapeHtml(title)}</h1>
<dl>${facts.map(([name, value]) => `<dt>${escapeHtml(name)}</dt><dd>${escapeHtml(value)}</dd>`).join('')}</dl>
${contentsHtml(blocks)}\n`;
  const isSmall = (block?: Block) => block?.kind === 'figure' && block.small;
  for (let i = 0; i < blocks.length; i++) {
    if (!isSmall(blocks[i])) yield `${blockHtml(blocks[i], i)}\n`;
    else
      yield `<div class="pair">${blockHtml(blocks[i], i)}${isSmall(blocks[i + 1]) ? blockHtml(blocks[++i], i) : ''}</div>\n`;
  }
  yield '</main></body></html>\n';
}

export function reportHtml(report: Report): string {
  return [...reportHtmlPieces(report)].join('');
}
