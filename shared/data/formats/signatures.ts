import { Refusal } from '../../refusal';
import type { Reading } from './reading';

const HEAD_BYTES = 2048;

const UNREADABLE: [RegExp, string][] = [
  [/^%PDF-/, 'is a PDF document, not a data file. Open the spreadsheet that it was made from.'],
  [
    /^[^]{84}SAS FILE/,
    'is a SAS data set (sas7bdat), which Ogive cannot read. Export it as a transport file (xpt) or as CSV.',
  ],
  [
    /^\*\*COMPRESSED\*\*/,
    'was made by PROC CPORT, which only SAS can read. Export it with the XPORT engine or as CSV.',
  ],
  [/^[^]{8}ENCRYPTEDSAV/, 'is protected by a password. Save it from SPSS without one.'],
  [
    /^(?:\p{Cc}\x8b|BZh\d1AY|7z\xbc\xaf|\xfd7zXZ|RD[XA]\d\n)/u,
    'is a compressed archive or an R data file. Unpack it, or export the data as CSV.',
  ],
  [/^\s*(?:\[\s*)?\{\s*"/, 'holds JSON, not a table. Export the data as CSV or xlsx.'],
];

/** Zip (xlsx, ods), the compound file of xls, and the HTML and XML tables that web systems name .xls. */
const WORKBOOK =
  /^(?:PK\p{Cc}{2}|\xd0\xcf\p{Cc}\xe0|(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype html|html|table)\b)/iu;

/** Stata before release 117 has no signature: a release number, a byte order of 1 or 2, then a 1. */
function isOldStata([release, order, kind]: Uint8Array): boolean {
  return release >= 102 && release <= 115 && order <= 2 && kind === 1;
}

export function formatOf(bytes: Uint8Array, fileName: string): Reading['format'] {
  if (bytes.length === 0) throw new Refusal(`${fileName} is empty. Choose a file that holds data.`);
  const head = String.fromCharCode(...bytes.subarray(0, HEAD_BYTES));
  if (/^\$FL[23]/.test(head)) return 'spss';
  if (head.startsWith('<stata_dta>') || isOldStata(bytes)) return 'stata';
  if (head.startsWith('HEADER RECORD*******LIB')) return 'sas';
  if (WORKBOOK.test(head)) return 'workbook';
  const unreadable = UNREADABLE.find(([signature]) => signature.test(head));
  if (unreadable) throw new Refusal(`${fileName} ${unreadable[1]}`);
  const claimed = /\.(z?sav|dta|xpt|xlsx|ods)$/i.exec(fileName);
  // Text under such a name is still read, if it looks like a table.
  if (claimed && !/^[^\n]*[,;\t][^\n]*\n/.test(head))
    throw new Refusal(
      `${fileName} does not begin as ${claimed[1]} files do, so it may be damaged. Save or export it again.`,
    );
  return 'text';
}
