/** A result as plain text, for the terminal. */
import type { Result } from './result';
import { CHECK_WORDS, checksInOrder } from './sections';
import { type DisplayTable, printedTable } from './table-display';

function tableText({ title, note, columns, rows }: DisplayTable): string {
  const lines = [
    columns.map((column) => column.title),
    ...rows.map(({ cells }) => cells.map(({ text, pad }) => text + ' '.repeat(Math.ceil(pad)))),
  ];
  const widths = columns.map((_, j) => Math.max(...lines.map((line) => line[j].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const pad = (text: string, j: number) =>
    columns[j].numeric ? text.padStart(widths[j]) : text.padEnd(widths[j]);
  return [
    title,
    ...lines.map((line) => `  ${line.map(pad).join('  ')}`.trimEnd()),
    ...(note ? [`  ${note}`] : []),
  ].join('\n');
}

export function resultText(result: Result): string {
  const titled = (title: string, group?: string) => (group ? `${title} [${group}]` : title);
  const parts = [
    `${result.title}\n${'='.repeat(result.title.length)}`,
    result.summary.join('\n'),
    [
      'Checks',
      ...checksInOrder(result).map(({ level, message }) => `  ${CHECK_WORDS[level]}: ${message}`),
    ].join('\n'),
    ...result.tables.map((table) =>
      tableText({ ...printedTable(table), title: titled(table.title, table.group) }),
    ),
    [
      'Figures (add --pdf or --html to see them)',
      ...result.figures.map(({ title, group }) => `  ${titled(title, group)}`),
    ].join('\n'),
    `Methods\n${result.methods}`,
    ['References', ...result.references.map((reference) => `  ${reference}`)].join('\n'),
  ];
  // A data file's control characters must not reach the terminal.
  return `${parts.join('\n\n').replace(/[^\P{Cc}\n]/gu, ' ')}\n`;
}
