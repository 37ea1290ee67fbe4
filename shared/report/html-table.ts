/** Tables as HTML, for reports and for pasting into Word and Excel. */
import type { DisplayTable } from './table-display';

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function tableHtml({ title, columns, rows }: DisplayTable): string {
  const kind = (j: number) => (columns[j].numeric ? ' class="number"' : '');
  const head = columns
    .map((column, j) => `<th scope="col"${kind(j)}>${escapeHtml(column.title)}</th>`)
    .join('');
  const body = rows.map(({ cells, flagged }) => {
    const data = cells.map(
      ({ text, pad }, j) =>
        `<td${kind(j)}${pad > 0 ? ` style="--pad:${pad}ch"` : ''}>${escapeHtml(text)}</td>`,
    );
    return `<tr${flagged ? ' class="flagged"' : ''}>${data.join('')}</tr>`;
  });
  return `<table><caption>${escapeHtml(title)}</caption><thead><tr>${head}</tr></thead><tbody>${body.join('\n')}</tbody></table>`;
}

/** Spreadsheets take numbers only with a plain minus and no commas, and would run text that starts like a formula. */
export function clipboardTable(table: DisplayTable): { text: string; html: string } {
  const asText = (text: string) => (/^[=+\-@]/.test(text) ? `'${text}` : text).replace(/[\t\r\n]/g, ' ');
  const asCell = (text: string) =>
    /^−?[\d,]+(\.\d+)?%?$/.test(text) ? text.replace('−', '-').replaceAll(',', '') : asText(text);
  const columns = table.columns.map((column) => ({ ...column, title: asText(column.title) }));
  const rows = table.rows.map((row) => ({
    ...row,
    cells: row.cells.map(({ text }, j) => ({ text: (columns[j].numeric ? asCell : asText)(text), pad: 0 })),
  }));
  const style =
    '<style>table{border-collapse:collapse}th{border-bottom:1px solid}td,th{padding:2px 8px;text-align:left}.number{text-align:right}</style>';
  return {
    text: [columns.map(({ title }) => title), ...rows.map(({ cells }) => cells.map(({ text }) => text))]
      .map((line) => line.join('\t'))
      .join('\n'),
    html: `<meta charset="utf-8">${style}${tableHtml({ ...table, title: asText(table.title), columns, rows })}`,
  };
}
