/** Excel and OpenDocument workbooks, through SheetJS. Formulas give the value that was saved with them. */
import { type ParsingOptions, type WorkBook, read } from '@e965/xlsx';
import { zipSync } from 'fflate';
import { Refusal } from '../../refusal';
import { damaged } from './bytes';
import { toUtf8 } from './encoding';
import { splitOneColumn } from './one-column';
import { readGrid } from './read-grid';
import { type Reading, type Remarks, type ReportProgress, chooseSheet } from './reading';
import type { ImportSettings } from './settings';
import { checkWorkbookSize } from './workbook-size';
import { gridOfSheet, rowsOf } from './worksheet';
import { unpackZip } from './zip';

/** `raw` leaves the text of HTML tables to our own rules; `sheetStubs` keeps formulas that have no saved value. */
const OPTIONS: ParsingOptions = {
  dense: true,
  raw: true,
  cellNF: true,
  cellText: false,
  cellHTML: false,
  sheetStubs: true,
};

const [ZIP_INITIAL, COMPOUND_INITIAL] = [0x50, 0xd0];

/** The parts, checked and packed again without compression, so that the library sees only what was checked. */
function checkedZip(bytes: Uint8Array): Uint8Array {
  const parts = unpackZip(bytes);
  if (![...parts.keys()].some((name) => /(?:^|\/)workbook\.(?:xml|bin)$|^content\.xml$/i.test(name)))
    throw new Refusal(
      'The file is a zip archive or a document, not a workbook. Unpack it, or open the data file itself.',
    );
  checkWorkbookSize(parts);
  return zipSync(Object.fromEntries([...parts].filter(([name]) => !/\/$|\/media\//.test(name))), {
    level: 0,
  });
}

function parse(bytes: Uint8Array, encoding?: string): WorkBook {
  try {
    if (bytes[0] === ZIP_INITIAL) return read(checkedZip(bytes), { ...OPTIONS, type: 'array' });
    if (bytes[0] === COMPOUND_INITIAL) return read(bytes, { ...OPTIONS, type: 'array' });
    const { utf8 } = toUtf8(bytes, encoding);
    checkWorkbookSize(new Map([['content.xml', utf8]]));
    return read(new TextDecoder().decode(utf8).trimStart(), { ...OPTIONS, type: 'string' });
  } catch (error) {
    if (error instanceof Refusal) throw error;
    if (/password|encrypt/i.test(String(error)))
      throw new Refusal('The workbook is protected by a password. Save a copy without one, and open that.');
    throw damaged('workbook', 'damaged, or holds no table');
  }
}

/** A cover sheet or a code book has far fewer cells than the data: below this share of the fullest sheet's. */
const COVER_SHARE = 0.1;

/** The first visible sheet that is not a mere cover. */
function likeliestSheet(book: WorkBook, names: string[]): number {
  const sizes = names.map((name) => {
    const hidden = book.Workbook?.Sheets?.[book.SheetNames.indexOf(name)]?.Hidden;
    const counts = rowsOf(book.Sheets[name]).map((row) => row.filter((cell) => cell?.v !== undefined).length);
    const cells = counts.reduce((total, count) => total + count, 0);
    // Lines of prose, one cell to a row, count only where there is no table.
    const inTable = counts.reduce((total, count) => total + (count > 1 ? count : 0), 0);
    return hidden ? 0 : inTable + cells / (cells + 1);
  });
  const largest = sizes.reduce((a, b) => Math.max(a, b));
  return sizes.findIndex((size) => size >= COVER_SHARE * largest && (size >= 1 || size === largest));
}

export function readWorkbook(
  bytes: Uint8Array,
  settings: ImportSettings,
  progress?: ReportProgress,
): Reading {
  progress?.('Reading the workbook');
  const book = parse(bytes, settings.encoding);
  const isFilled = (name: string) =>
    rowsOf(book.Sheets[name]).some((row) => row.some((cell) => cell?.v !== undefined));
  const sheets = book.SheetNames.filter(isFilled);
  if (sheets.length === 0)
    throw new Refusal('Every sheet of the workbook is empty. Choose a file that holds data.');
  const remarks: Remarks = { notes: [], questions: [] };
  const sheet = sheets[chooseSheet(sheets, settings.sheet, likeliestSheet(book, sheets), remarks)];
  const grid = gridOfSheet(book.Sheets[sheet], Boolean(book.Workbook?.WBProps?.date1904), remarks);
  const inner = splitOneColumn(grid, settings);
  if (inner) remarks.notes.push(inner.note);
  const { table, notes, questions, detected } = readGrid(inner?.grid ?? grid, settings, undefined, progress);
  return {
    table,
    format: 'workbook',
    sheets,
    notes: [...remarks.notes, ...notes],
    questions: [...remarks.questions, ...questions],
    detected: { ...detected, sheet },
  };
}
