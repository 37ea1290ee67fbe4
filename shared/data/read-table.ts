/** The one way in for data files. */
import Papa from 'papaparse';
import { tableOf } from './table';

import type { Reading, ReportProgress } from './formats/reading';
import type { ImportSettings } from './formats/settings';

export type { Reading };

export async function loadTable(
  bytes: Uint8Array,
  fileName: string,
  _settings: ImportSettings = {},
  _progress?: ReportProgress,
): Promise<Reading> {
  return readTable(bytes, fileName);
}

/** Reads comma-separated UTF-8. */
export function readTable(bytes: Uint8Array, _fileName: string): Reading {
  const [header, ...lines] = Papa.parse<string[]>(new TextDecoder().decode(bytes), {
    skipEmptyLines: true,
  }).data;
  const cell = (text: string) => {
    if (text === '' || text === 'NA') return null;
    if (/^[<>]/.test(text))
      return text[0] === '<' ? { below: Number(text.slice(1)) } : { above: Number(text.slice(1)) };
    return Number.isNaN(Number(text)) ? text : Number(text);
  };
  const table = tableOf(
    Object.fromEntries(header.map((name, j) => [name, lines.map((line) => cell(line[j]))])),
  );
  return { table, notes: [], questions: [], format: 'text', detected: {}, sheets: [] };
}
