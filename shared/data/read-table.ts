/** The one way in for data files. A file's first bytes say what it is: names are often wrong. */
import { Refusal } from '../refusal';
import { readDelimited } from './formats/delimited';
import { toUtf8 } from './formats/encoding';
import { ask, type Reading, type ReportProgress } from './formats/reading';
import { readSas } from './formats/sas';
import type { ImportSettings } from './formats/settings';
import { formatOf } from './formats/signatures';
import { readSpss } from './formats/spss';
import { readStata } from './formats/stata';
import { checkFileSize } from './limits';

export type { Reading };

function readText(
  bytes: Uint8Array,
  fileName: string,
  settings: ImportSettings,
  progress?: ReportProgress,
): Reading {
  const { utf8, encoding, doubt } = toUtf8(bytes, settings.encoding);
  const reading = readDelimited(utf8, settings, !/\.[ct]sv$/i.test(fileName), progress);
  if (doubt) ask(reading, { kind: 'encoding', message: doubt });
  return { ...reading, detected: { ...reading.detected, encoding } };
}

/** Reads delimited text and SPSS, Stata and SAS transport files. Workbooks need `loadTable`. */
export function readTable(
  bytes: Uint8Array,
  fileName: string,
  settings: ImportSettings = {},
  progress?: ReportProgress,
): Reading {
  checkFileSize(bytes.length);
  switch (formatOf(bytes, fileName)) {
    case 'text':
      return readText(bytes, fileName, settings, progress);
    case 'spss':
      return readSpss(bytes, settings, progress);
    case 'stata':
      return readStata(bytes, settings, progress);
    case 'sas':
      return readSas(bytes, settings, progress);
    case 'workbook':
      throw new Refusal(`${fileName} is a workbook, which cannot be read here. Save the sheet as CSV.`);
  }
}

/** Reads any data file. The workbook library is large, so it is loaded only when a workbook is opened. */
export async function loadTable(
  bytes: Uint8Array,
  fileName: string,
  settings: ImportSettings = {},
  progress?: ReportProgress,
): Promise<Reading> {
  checkFileSize(bytes.length);
  if (formatOf(bytes, fileName) !== 'workbook') return readTable(bytes, fileName, settings, progress);
  const { readWorkbook } = await import('./formats/workbook');
  return readWorkbook(bytes, settings, progress);
}
