/** SPSS system files (sav and zsav), with their labels, declared missing values and dates. */
import { SECONDS_A_DAY } from '../parse-date';
import { daysSinceEpoch } from '../table';
import { ByteReader, joinBytes, untilZero } from './bytes';
import type { Reading, Remarks, ReportProgress } from './reading';
import type { ImportSettings } from './settings';
import { readRows } from './spss-data';
import { type Dictionary, type Field, SEGMENT_BYTES, SLOT_BYTES, readDictionary } from './spss-dictionary';
import { type Clock, type DecodeText, type Variable, readVariables, withEncoding } from './variables';

/** Subtypes of extension records. */
const [MACHINE, LONG_NAMES, LONG_STRINGS, ENCODING, LONG_STRING_LABELS, LONG_STRING_MISSING] = [
  3, 13, 14, 20, 21, 22,
];

/** DATE, DATETIME, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE and YMDHMS. */
const DATE_FORMATS = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];
/** TIME, DTIME and MTIME count seconds; PCT is a percentage. */
const UNITS: Record<number, string> = { 21: 's', 25: 's', 40: 's', 31: '%' };
const CLOCK: Clock = { perDay: SECONDS_A_DAY, origin: daysSinceEpoch(1582, 10, 14) };

/** A long string has one segment for every 252 bytes of its length, though each holds 255. */
const BYTES_PER_SEGMENT = 252;

const CODE_PAGES: Record<number, string> = {
  65001: 'utf-8',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  874: 'windows-874',
};

/** Bytes as they are, for matching names: a short name may stop in the middle of a character. */
const keyOf = (bytes: Uint8Array) =>
  Array.from(bytes, (byte) => String.fromCharCode(byte))
    .join('')
    .replace(/ +$/, '');

function statedEncoding({ extensions }: Dictionary): string | undefined {
  const name = keyOf(extensions.get(ENCODING)?.bytes ?? new Uint8Array());
  if (/^(?:utf-8|windows-125[0-8]|iso-8859-(?:[1-9]|15)|big5|gbk|euc-kr|shift_jis)$/i.test(name)) return name;
  const machine = extensions.get(MACHINE);
  machine?.seek(28);
  const page = machine?.int32() ?? 0;
  return page >= 1250 && page <= 1258 ? `windows-${page}` : CODE_PAGES[page];
}

/** The pairs of a record such as "SHORT=Long name<tab>OTHER=Another". */
function pairsOf(record: ByteReader | undefined): Map<string, Uint8Array> {
  const pairs = new Map<string, Uint8Array>();
  for (let rest = record?.bytes ?? new Uint8Array(); rest.length > 0;) {
    const pair = rest.subarray(0, rest.indexOf(9) < 0 ? rest.length : rest.indexOf(9));
    const equals = pair.indexOf(61);
    if (equals > 0) pairs.set(keyOf(pair.subarray(0, equals)), untilZero(pair.subarray(equals + 1)));
    rest = rest.subarray(pair.length + 1);
  }
  return pairs;
}

interface Joined extends Field {
  name: Uint8Array;
  segments: Field[];
}

function joinSegments({ fields, extensions }: Dictionary): Joined[] {
  const [names, lengths] = [pairsOf(extensions.get(LONG_NAMES)), pairsOf(extensions.get(LONG_STRINGS))];
  const joined: Joined[] = [];
  for (let j = 0; j < fields.length;) {
    const key = keyOf(fields[j].shortName);
    const length = lengths.has(key) ? Number(keyOf(lengths.get(key)!)) : 0;
    const segments = fields.slice(
      j,
      j + (length > SEGMENT_BYTES ? Math.ceil(length / BYTES_PER_SEGMENT) : 1),
    );
    joined.push({ ...fields[j], name: names.get(key) ?? fields[j].shortName, segments });
    j += segments.length;
  }
  return joined;
}

/** Strings of over eight bytes keep their labels and missing values in records of their own. */
function addLongStringRecords({ extensions }: Dictionary, fields: Joined[]): void {
  const byName = new Map(fields.map((field) => [keyOf(field.name).toLowerCase(), field]));
  const sized = (record: ByteReader) => record.take(record.int32());
  const labels = extensions.get(LONG_STRING_LABELS);
  while (labels && labels.remaining > 0) {
    const field = byName.get(keyOf(sized(labels)).toLowerCase());
    labels.skip(4);
    const pairs: Field['valueLabels'] = [];
    for (let left = labels.int32(); left > 0; left--) pairs.push([sized(labels), sized(labels)]);
    if (field?.width) field.valueLabels = pairs;
  }
  const missing = extensions.get(LONG_STRING_MISSING);
  while (missing && missing.remaining > 0) {
    const field = byName.get(keyOf(sized(missing)).toLowerCase());
    const [count, length] = [missing.unsigned(1), missing.int32()];
    const values = Array.from({ length: count }, () => missing.take(length));
    if (field?.width) field.missing = values;
  }
}

interface Rows {
  count: number;
  rowBytes: number;
  data: Uint8Array;
  littleEndian: boolean;
}

type Contents = Pick<Variable, 'data' | 'valueLabels' | 'declaredMissing'>;

function readNumbers(
  field: Joined,
  { count, rowBytes, data, littleEndian }: Rows,
  text: DecodeText,
): Contents {
  const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const number = (bytes: Uint8Array) => viewOf(bytes).getFloat64(0, littleEndian);
  const codes = field.missing.map(number);
  const [low, high] = field.missingRange ? codes.splice(0, 2) : [NaN, NaN];
  const view = viewOf(data);
  let declaredMissing = 0;
  const values = new Float64Array(count).map((_, row) => {
    const value = view.getFloat64(row * rowBytes + field.slot * SLOT_BYTES, littleEndian);
    if (value === -Number.MAX_VALUE || !Number.isFinite(value)) return NaN;
    if (!codes.includes(value) && !(value >= low && value <= high)) return value;
    declaredMissing++;
    return NaN;
  });
  return {
    data: values,
    declaredMissing,
    valueLabels: new Map(field.valueLabels.map(([value, label]) => [number(value), text(label)])),
  };
}

function readStrings(field: Joined, { count, rowBytes, data }: Rows, text: DecodeText): Contents {
  const string = (bytes: Uint8Array) => text(untilZero(bytes)).trim();
  const codes = field.missing.map(string);
  let declaredMissing = 0;
  const strings = Array.from({ length: count }, (_, row) => {
    const parts = field.segments.map(({ slot, width }) =>
      data.subarray(row * rowBytes + slot * SLOT_BYTES).subarray(0, width),
    );
    const value = string(parts.length === 1 ? parts[0] : joinBytes(parts));
    if (!codes.includes(value)) return value;
    declaredMissing++;
    return '';
  });
  return {
    data: strings,
    declaredMissing,
    valueLabels: new Map(field.valueLabels.map(([value, label]) => [string(value), text(label)])),
  };
}

export function readSpss(bytes: Uint8Array, settings: ImportSettings, progress?: ReportProgress): Reading {
  const reader = new ByteReader(bytes, 'SPSS file');
  const dictionary = readDictionary(reader);
  const fields = joinSegments(dictionary);
  addLongStringRecords(dictionary, fields);
  progress?.('Unpacking');
  const { rows: count, data } = readRows(reader, dictionary, fields.length);
  const rows = { count, data, rowBytes: dictionary.slots * SLOT_BYTES, littleEndian: reader.littleEndian };
  const remarks: Remarks = { notes: [], questions: [] };
  const { result, encoding } = withEncoding(
    settings.encoding ?? statedEncoding(dictionary),
    remarks,
    (text) =>
      fields.map((field, j): Variable => {
        progress?.('Reading rows', j / fields.length);
        const contents = field.width === 0 ? readNumbers(field, rows, text) : readStrings(field, rows, text);
        const clock = DATE_FORMATS.includes(field.format) ? CLOCK : undefined;
        return {
          name: text(field.name).trim(),
          label: text(field.label),
          clock,
          unit: UNITS[field.format],
          ...contents,
        };
      }),
  );
  const weight = result[fields.findIndex(({ slot }) => slot === dictionary.weightSlot)];
  if (weight)
    remarks.notes.push(`SPSS weights this file's rows by ${weight.name}. Ogive counts each row once.`);
  return {
    ...readVariables(result, settings, remarks, progress),
    format: 'spss',
    detected: { ...settings, encoding },
  };
}
