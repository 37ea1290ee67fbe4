/**
 * The table as an Excel workbook (ECMA-376). It is written here, a few thousand rows at a time, because SheetJS
 * holds an object for every cell and cannot mark a cell as "text, even when edited".
 */
import { Zip, ZipDeflate } from 'fflate';
import { Refusal } from '../../refusal';
import { SPREADSHEET_ORIGIN } from '../parse-date';
import { type Column, type Table, cellText, daysSinceEpoch, tableOf } from '../table';
import { joinBytes } from './bytes';

const EXCEL_ROWS = 1_048_576;
const EXCEL_CELL_LENGTH = 32_767;
const ROWS_A_CHUNK = 2000;

/** Programs disagree about serial numbers before this day, so earlier dates are written as text. */
const FIRST_SAFE_DAY = daysSinceEpoch(1900, 3, 1);

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;

/** Places in the list of cell styles below. */
const [TEXT_STYLE, HEADER_STYLE, DATE_STYLE, DATE_TIME_STYLE] = [1, 2, 3, 4];

const STYLES = `<styleSheet ${MAIN}>
<numFmts><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/><numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>
<fonts><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>
<cellXfs><xf numFmtId="0"/><xf numFmtId="0" quotePrefix="1"/><xf numFmtId="0" fontId="1" applyFont="1" quotePrefix="1"/>
<xf numFmtId="164" applyNumberFormat="1"/><xf numFmtId="165" applyNumberFormat="1"/></cellXfs>
<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

/** Wide enough for a date with its time, which Excel would otherwise show as ####. */
const COLUMN_WIDTH = 19;

function textCell(place: string, text: string, style = TEXT_STYLE): string {
  if (text.length > EXCEL_CELL_LENGTH)
    throw new Refusal(`Cell ${place} is longer than Excel's 32,767 characters. Export to CSV instead.`);
  // XML cannot hold control characters; the format writes them, and text that looks like their code, as _x0000_.
  const escaped = text
    .replace(
      /_(?=x[\da-f]{4}_)|(?![\t\n])[\p{Cc}\ufffe\uffff]/giu,
      (character) => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`,
    )
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
  return `<c r="${place}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped}</t></is></c>`;
}

function cell(column: Column, row: number, place: string): string {
  const value = column.values[row];
  if (Number.isNaN(value) && !column.misfits?.has(row)) return '';
  if (column.type === 'number' && Number.isFinite(value) && !column.censoring?.[row])
    return `<c r="${place}"><v>${value}</v></c>`;
  if (column.type === 'date' && value >= FIRST_SAFE_DAY)
    return `<c r="${place}" s="${Number.isInteger(value) ? DATE_STYLE : DATE_TIME_STYLE}"><v>${value - SPREADSHEET_ORIGIN}</v></c>`;
  return textCell(place, cellText(column, row));
}

function columnLetters(index: number): string {
  return (
    (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26))
  );
}

function* worksheet({ columns, rowCount }: Table): Generator<string> {
  const letters = columns.map((_, j) => columnLetters(j));
  yield `<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>`;
  yield `<sheetFormatPr defaultRowHeight="15" defaultColWidth="${COLUMN_WIDTH}"/><sheetData>`;
  yield `<row r="1">${columns.map(({ name }, j) => textCell(`${letters[j]}1`, name, HEADER_STYLE)).join('')}</row>`;
  for (let start = 0; start < rowCount; start += ROWS_A_CHUNK) {
    let rows = '';
    for (let row = start; row < Math.min(rowCount, start + ROWS_A_CHUNK); row++) {
      const cells = columns.map((column, j) => cell(column, row, `${letters[j]}${row + 2}`)).join('');
      // Readers skip a row with nothing in it.
      rows += `<row r="${row + 2}">${cells || textCell(`A${row + 2}`, 'NA')}</row>`;
    }
    yield rows;
  }
  yield '</sheetData></worksheet>';
}

function relationships(links: [type: string, target: string][]): string {
  const items = links.map(
    ([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATION}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

function partsOf(sheets: [name: string, table: Table][]): [path: string, xml: Iterable<string>][] {
  const links = sheets.map((_, i): [string, string] => ['worksheet', `worksheets/sheet${i + 1}.xml`]);
  links.push(['styles', 'styles.xml']);
  const overrides = [['sheet.main', 'workbook.xml'], ...links].map(
    ([type, path]) =>
      `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  const defaults =
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>';
  const list = sheets.map(([name], i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="rId${i + 1}"/>`);
  return [
    [
      '[Content_Types].xml',
      [`<Types xmlns="${SCHEMAS}/package/2006/content-types">${defaults}${overrides.join('')}</Types>`],
    ],
    ['_rels/.rels', [relationships([['officeDocument', 'xl/workbook.xml']])]],
    [
      'xl/workbook.xml',
      [
        `<workbook ${MAIN} xmlns:r="${RELATION}"><bookViews><workbookView/></bookViews><sheets>${list.join('')}</sheets></workbook>`,
      ],
    ],
    ['xl/_rels/workbook.xml.rels', [relationships(links)]],
    ['xl/styles.xml', [STYLES]],
    ...sheets.map(([, table], i): [string, Iterable<string>] => [`xl/${links[i][1]}`, worksheet(table)]),
  ];
}

/** Labels and units, where there are any, go on a second sheet. */
export function exportXlsx(table: Table): Uint8Array {
  if (table.rowCount >= EXCEL_ROWS)
    throw new Refusal('Excel holds at most 1,048,575 rows of data. Export to CSV instead.');
  const sheets: [string, Table][] = [['Data', table]];
  const listed = (key: 'name' | 'label' | 'unit') => table.columns.map((column) => column[key] || null);
  if (table.columns.some(({ label, unit }) => label || unit))
    sheets.push([
      'Columns',
      tableOf({ Column: listed('name'), Label: listed('label'), Unit: listed('unit') }),
    ]);
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  const encoder = new TextEncoder();
  for (const [path, pieces] of partsOf(sheets)) {
    const part = new ZipDeflate(path, { level: 1 });
    zip.add(part);
    part.push(encoder.encode(XML));
    for (const piece of pieces) part.push(encoder.encode(piece));
    part.push(new Uint8Array(), true);
  }
  zip.end();
  return joinBytes(chunks);
}
