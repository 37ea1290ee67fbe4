/** SAS transport files, versions 5 and 8: records of 80 bytes, with numbers in IBM's hexadecimal floating point. */
import { checkTableSize } from '../limits';
import { ByteReader, untilZero } from './bytes';
import { type Reading, type Remarks, type ReportProgress, chooseSheet } from './reading';
import type { ImportSettings } from './settings';
import {
  DAYS_FROM_1960,
  type DecodeText,
  SECONDS_FROM_1960,
  type Variable,
  readVariables,
  withEncoding,
} from './variables';

const RECORD = 80;
const SPACE = 32;
const HEADER = 'HEADER RECORD*******';

const DATE_FORMAT =
  /^(?:DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM)[BCDNPS]?|MONYY|YYMON|WORDDAT[EX]|WEEKDAT[EX]|JULIAN|[BE]8601DA|IS8601DA|NLDATE|EURDFD[DE])[\d.]*$/i;
const DATE_TIME_FORMAT = /^(?:DATETIME|DATEAMPM|DTDATE|MDYAMPM|[BE]8601D[TNZ]|IS8601D[TNZ]|NLDATM)[\d.]*$/i;
const TIME_FORMAT = /^(?:TIME|TIMEAMPM|HHMM|TOD|[BE]8601TM)[\d.]*$/i;

interface Field {
  numeric: boolean;
  width: number;
  name: Uint8Array;
  label: Uint8Array;
  format: string;
}

interface Member {
  name: string;
  fields: Field[];
  /** Version 8 may state it. */
  rowCount?: number;
  data: Uint8Array;
}

/** Reads a header record of one of the kinds, and gives its numbers as text. */
function readHeader(reader: ByteReader, ...kinds: string[]): string {
  reader.require(kinds.some((kind) => reader.sees(HEADER + kind)));
  return reader.ascii(RECORD).slice(48);
}

function skipPadding(reader: ByteReader): void {
  reader.skip((RECORD - (reader.at % RECORD)) % RECORD);
}

function readField(reader: ByteReader, isVersion8: boolean): Field {
  const [type, , width] = [reader.unsigned(2), reader.unsigned(2), reader.unsigned(2), reader.unsigned(2)];
  const [shortName, label, format] = [reader.take(8), reader.take(40), reader.ascii(8).trim()];
  reader.require(type === 1 ? width >= 2 && width <= 8 : type === 2 && width > 0);
  reader.seek(88);
  const longName = reader.take(32);
  return {
    numeric: type === 1,
    width,
    name: isVersion8 && longName[0] > SPACE ? longName : shortName,
    label,
    format,
  };
}

/** Version 8 lists labels of over 40 characters, and long format names, after the variables. */
function readLongLabels(reader: ByteReader, fields: Field[]): void {
  const withFormats = reader.sees(`${HEADER}LABELV9`);
  const count = parseInt(readHeader(reader, 'LABELV'));
  for (let i = 0; i < count; i++) {
    const field = fields[reader.unsigned(2) - 1];
    reader.require(field !== undefined);
    const lengths = Array.from({ length: withFormats ? 4 : 2 }, () => reader.unsigned(2));
    const [, label, format] = lengths.map((length) => reader.take(length));
    field.label = label;
    if (format?.length) field.format = String.fromCharCode(...format.subarray(0, 32));
  }
  skipPadding(reader);
}

function readMember(reader: ByteReader): Member {
  const isVersion8 = reader.sees(`${HEADER}MEMBV8`);
  const fieldBytes = Number(readHeader(reader, 'MEMB').slice(26));
  readHeader(reader, 'DSC');
  const name = reader
    .ascii(2 * RECORD)
    .slice(8, isVersion8 ? 40 : 16)
    .trim();
  const count = Number(readHeader(reader, 'NAM').slice(0, 10));
  reader.require(Number.isInteger(count) && count > 0);
  checkTableSize(0, count);
  const fields = Array.from({ length: count }, () => readField(reader.part(fieldBytes), isVersion8));
  skipPadding(reader);
  if (reader.sees(`${HEADER}LABELV`)) readLongLabels(reader, fields);
  const stated = parseInt(readHeader(reader, 'OBS'));
  const start = reader.at;
  const initial = HEADER.charCodeAt(0);
  while (reader.remaining > 0 && !(reader.bytes[reader.at] === initial && reader.sees(`${HEADER}MEMB`)))
    reader.skip(RECORD);
  return {
    name,
    fields,
    rowCount: isVersion8 && stated > 0 ? stated : undefined,
    data: reader.bytes.subarray(start, reader.at),
  };
}

/** The data end in spaces up to a whole record, and nothing else says how many rows there are. */
function countRows(reader: ByteReader, { data, rowCount }: Member, rowBytes: number): number {
  const filled = data.findLastIndex((byte) => byte !== SPACE) + 1;
  const rows = rowCount ?? Math.ceil(Math.max(filled, data.length - RECORD + 1, 0) / rowBytes);
  reader.require(rows * rowBytes <= data.length && rows * rowBytes >= filled);
  return rows;
}

/** ±0.fraction × 16^(exponent − 64). A zero fraction after ".", "_" or a letter is a missing value. */
function ibmNumber(data: Uint8Array, at: number, width: number): number {
  let [high, low] = [0, 0];
  for (let i = 1; i < 4; i++) high = 256 * high + (i < width ? data[at + i] : 0);
  for (let i = 4; i < 8; i++) low = 256 * low + (i < width ? data[at + i] : 0);
  if (high === 0 && low === 0) return data[at] % 128 === 0 ? 0 : NaN;
  return (data[at] > 127 ? -1 : 1) * (high * 2 ** 32 + low) * 2 ** (4 * ((data[at] % 128) - 64) - 56);
}

function variablesOf({ fields, data }: Member, rows: number, rowBytes: number, text: DecodeText): Variable[] {
  const string = (bytes: Uint8Array) => text(untilZero(bytes)).trim();
  let next = 0;
  return fields.map(({ numeric, width, name, label, format }) => {
    const offset = next;
    next += width;
    const start = (row: number) => row * rowBytes + offset;
    return {
      name: string(name),
      label: string(label),
      data: numeric
        ? new Float64Array(rows).map((_, row) => ibmNumber(data, start(row), width))
        : Array.from({ length: rows }, (_, row) => string(data.subarray(start(row), start(row) + width))),
      clock: DATE_FORMAT.test(format)
        ? DAYS_FROM_1960
        : DATE_TIME_FORMAT.test(format)
          ? SECONDS_FROM_1960
          : undefined,
      unit: TIME_FORMAT.test(format) ? 's' : undefined,
    };
  });
}

export function readSas(bytes: Uint8Array, settings: ImportSettings, progress?: ReportProgress): Reading {
  const reader = new ByteReader(bytes, 'SAS transport file');
  reader.littleEndian = false;
  reader.skip(3 * RECORD);
  const members = [readMember(reader)];
  while (reader.remaining > 0) members.push(readMember(reader));
  const remarks: Remarks = { notes: [], questions: [] };
  const sheets = members.map(({ name }) => name);
  const member = members[chooseSheet(sheets, settings.sheet, 0, remarks)];
  const rowBytes = member.fields.reduce((total, { width }) => total + width, 0);
  const rows = countRows(reader, member, rowBytes);
  checkTableSize(rows, member.fields.length);
  progress?.('Reading rows');
  const { result, encoding } = withEncoding(settings.encoding, remarks, (text) =>
    variablesOf(member, rows, rowBytes, text),
  );
  const reading = readVariables(result, settings, remarks, progress);
  return { ...reading, format: 'sas', sheets, detected: { ...settings, encoding, sheet: member.name } };
}
