// Files past each limit, made in memory.
import { constants, deflateRawSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { exportXlsx } from '../../../shared/data/formats/export-xlsx';
import { tableOf } from '../../../shared/data/table';
import { writeDta, writeSav } from './writers';

const SHEET = 'xl/worksheets/sheet1.xml';

function workbookWith(sheet, level = 1) {
  const parts = unzipSync(exportXlsx(tableOf({ x: [1] })));
  delete parts[SHEET];
  return Buffer.from(zipSync({ ...parts, [SHEET]: [sheet, { level }] }));
}

const workbookOf = (rows) =>
  workbookWith(Buffer.from(`<worksheet><sheetData>${rows}</sheetData></worksheet>`));

/** A sheet of 3 GB of spaces, which states the given size. */
function bomb(statedSize) {
  const megabyte = deflateRawSync(Buffer.alloc(1e6, ' '), { finishFlush: constants.Z_FULL_FLUSH });
  const bytes = workbookWith(Buffer.concat([...Array(3000).fill(megabyte), deflateRawSync('')]), 0);
  const entry = bytes.lastIndexOf('PK\x01\x02');
  bytes.writeUInt16LE(8, entry + 10);
  bytes.writeUInt32LE(statedSize, entry + 24);
  return bytes;
}

function stating(bytes, at, rows) {
  bytes.writeInt32LE(rows, at);
  return bytes;
}

const REPEATS =
  '<table:table><table:table-row table:number-rows-repeated="1000000">' +
  '<table:table-cell office:value="1" table:number-columns-repeated="1000"/></table:table-row></table:table>';

/** The file's name, how to make it, and what its refusal says. */
export const OVERSIZED = [
  ['rows.csv', () => Buffer.from(`x\n${'1\n'.repeat(2_000_100)}`), '2 million rows'],
  ['columns.csv', () => Buffer.from(`${'1,'.repeat(5000)}1\n`.repeat(2)), '5,000 columns'],
  [
    'sparse-cells.csv',
    () => Buffer.from(`${'x,'.repeat(999)}x\n${'1,1\n'.repeat(51_000)}`),
    '50 million cells',
  ],
  ['rows.sav', () => stating(writeSav([[1, 'a']]), 80, 2e9), '2 million rows'],
  ['rows.dta', () => stating(writeDta([[1, 'a']]), 6, 2e9), '2 million rows'],
  ['gigabytes.xlsx', () => bomb(3e9), 'unpacks to more than 500 MB'],
  ['gigabytes-unstated.xlsx', () => bomb(1000), 'damaged'],
  [
    'columns.xlsx',
    () => workbookOf(`<row>${'<c><v>1</v></c>'.repeat(5001)}</row>`.repeat(20)),
    '5,000 columns',
  ],
  ['repeats.ods', () => zipSync({ 'content.xml': strToU8(REPEATS) }), '50 million cells'],
];

/** Too slow to make for every run of the tests. */
export const LARGE_OVERSIZED = [
  ['cells.csv', () => Buffer.from(`${'1,'.repeat(99)}1\n`.repeat(510_000)), '50 million cells'],
  ['rows.xlsx', () => workbookOf('<row><c><v>1</v></c></row>'.repeat(2_000_100)), '2 million rows'],
  [
    'wide.xlsx',
    () => workbookOf(`<row>${'<c><v>1</v></c>'.repeat(5001)}</row>`.repeat(1000)),
    '5,000 columns',
  ],
  ['gigabytes-understated.xlsx', () => bomb(499e6), 'damaged'],
];
