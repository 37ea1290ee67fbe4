/** Stata files: the plain layout of releases 104 to 115 (Stata 4 to 12), and the tagged one of 117 to 119 (Stata 13 on). */
import { SECONDS_A_DAY } from '../parse-date';
import { ByteReader, untilZero } from './bytes';
import type { Reading, Remarks, ReportProgress } from './reading';
import type { ImportSettings } from './settings';
import { type Dictionary, type Field, readDictionary } from './stata-dictionary';
import {
  type Clock,
  DAYS_FROM_1960,
  type DecodeText,
  type Variable,
  readVariables,
  withEncoding,
} from './variables';

const FIRST_UNICODE_RELEASE = 118;

/** From this release the top 27 values of each type are missing codes (. and .a to .z); before it, only the largest. */
const FIRST_RELEASE_WITH_CODES = 113;
const CODES = 26;

/** The shortest decimal that gives this float, so that 71.3 entered in Stata is 71.3 and not 71.30000305. */
function shortestDecimal(float: number): number {
  if (Number.isInteger(float)) return float;
  for (let digits = 6; digits < 9; digits++) {
    const decimal = Number(float.toPrecision(digits));
    if (Math.fround(decimal) === float) return decimal;
  }
  return Number(float.toPrecision(9));
}

function numberReader(
  { view, littleEndian }: ByteReader,
  type: Field['type'],
  release: number,
): (at: number) => number {
  const below = (value: number, firstMissing: number) => (value < firstMissing ? value : NaN);
  const reserved = release >= FIRST_RELEASE_WITH_CODES ? CODES : 0;
  if (type === 'byte') return (at) => below(view.getInt8(at), 127 - reserved);
  if (type === 'int') return (at) => below(view.getInt16(at, littleEndian), 32_767 - reserved);
  if (type === 'long') return (at) => below(view.getInt32(at, littleEndian), 2 ** 31 - 1 - reserved);
  if (type === 'float') return (at) => shortestDecimal(below(view.getFloat32(at, littleEndian), 2 ** 127));
  return (at) => below(view.getFloat64(at, littleEndian), release <= 105 ? 2 ** 333 : 2 ** 1023);
}

/** How many of a long string's eight bytes name the variable. ReadStat (haven, pyreadstat) writes release 119 as it does 118. */
const KEY_SPLITS: Record<number, number[]> = { 117: [4], 118: [2], 119: [3, 2] };

/** Long strings are kept after the data, each under the variable and row where it first occurs. */
function readLongStrings(reader: ByteReader, release: number, text: DecodeText): Map<string, string> {
  const strings = new Map([['0 0', '']]);
  reader.expect('</data><strls>');
  while (reader.sees('GSO')) {
    reader.skip(3);
    const key = `${reader.unsigned(4)} ${reader.unsigned(release === 117 ? 4 : 8)}`;
    reader.skip(1);
    strings.set(key, text(untilZero(reader.take(reader.unsigned(4)))));
  }
  reader.expect('</strls><value_labels>');
  return strings;
}

function readValueLabels(
  reader: ByteReader,
  { release, nameBytes }: Dictionary,
  text: DecodeText,
): Map<string, Map<number, string>> {
  const sets = new Map<string, Map<number, string>>();
  const tagged = release >= 117;
  while (tagged ? reader.sees('<lbl>') : reader.remaining > 0) {
    if (tagged) reader.expect('<lbl>');
    const size = reader.unsigned(release <= 105 ? 2 : 4);
    const name = text(untilZero(reader.take(nameBytes)));
    reader.skip(release <= 105 ? 1 : 3);
    sets.set(
      name,
      release <= 105 ? readShortLabels(reader, size, text) : readLabelTable(reader.part(size), text),
    );
    if (tagged) reader.expect('</lbl>');
  }
  if (tagged) reader.expect('</value_labels></stata_dta>');
  return sets;
}

function readShortLabels(reader: ByteReader, count: number, text: DecodeText): Map<number, string> {
  const values = Array.from({ length: count }, () =>
    reader.view.getInt16(reader.skip(2), reader.littleEndian),
  );
  return new Map(values.map((value) => [value, text(untilZero(reader.take(8)))]));
}

function readLabelTable(table: ByteReader, text: DecodeText): Map<number, string> {
  const [count, textBytes] = [table.unsigned(4), table.unsigned(4)];
  const [offsets, values, texts] = [table.part(4 * count), table.part(4 * count), table.take(textBytes)];
  return new Map(
    Array.from({ length: count }, () => [
      values.int32(),
      text(untilZero(texts.subarray(offsets.unsigned(4)))),
    ]),
  );
}

function clockOf(format: string): Clock | undefined {
  if (/^%-?t?d/.test(format)) return DAYS_FROM_1960;
  return /^%-?t[cC]/.test(format) ? { ...DAYS_FROM_1960, perDay: 1000 * SECONDS_A_DAY } : undefined;
}

const PERIODS: Record<string, string> = { w: 'weeks', m: 'months', q: 'quarters', h: 'half-years' };

function readData(
  reader: ByteReader,
  dictionary: Dictionary,
  text: DecodeText,
  progress?: ReportProgress,
): Variable[] {
  const { release, fields, rows, dataStart } = dictionary;
  const rowBytes = fields.reduce((total, { width }) => total + width, 0);
  reader.seek(dataStart + rows * rowBytes);
  const longStrings = release >= 117 ? readLongStrings(reader, release, text) : undefined;
  const labelSets = readValueLabels(reader, dictionary, text);
  let next = dataStart;
  return fields.map((field, j) => {
    progress?.('Reading rows', j / fields.length);
    const start = next;
    next += field.width;
    const about = { name: text(field.name), label: text(field.label) };
    const eachRow = <Value>(read: () => Value) =>
      Array.from({ length: rows }, (_, row) => {
        reader.seek(start + row * rowBytes);
        return read();
      });
    if (field.type === 'string')
      return { ...about, data: eachRow(() => text(untilZero(reader.take(field.width)))) };
    if (field.type === 'longString') {
      const lookUp = (split: number) =>
        eachRow(() => longStrings?.get(`${reader.unsigned(split)} ${reader.unsigned(field.width - split)}`));
      const data = KEY_SPLITS[release]
        ?.map(lookUp)
        .find((strings) => strings.every((string) => string !== undefined));
      reader.require(data !== undefined);
      return { ...about, data: data! };
    }
    const numberAt = numberReader(reader, field.type, release);
    const period = PERIODS[/^%-?t(.)/.exec(field.format)?.[1] ?? ''];
    return {
      ...about,
      data: new Float64Array(rows).map((_, row) => numberAt(start + row * rowBytes)),
      clock: clockOf(field.format),
      unit: period && `${period} since 1960`,
      valueLabels: labelSets.get(text(field.labelSet)),
    };
  });
}

export function readStata(bytes: Uint8Array, settings: ImportSettings, progress?: ReportProgress): Reading {
  const reader = new ByteReader(bytes, 'Stata file');
  const dictionary = readDictionary(reader);
  const remarks: Remarks = { notes: [], questions: [] };
  const known = settings.encoding ?? (dictionary.release >= FIRST_UNICODE_RELEASE ? 'utf-8' : undefined);
  const { result, encoding } = withEncoding(known, remarks, (text) =>
    readData(reader, dictionary, text, progress),
  );
  return {
    ...readVariables(result, settings, remarks, progress),
    format: 'stata',
    detected: { ...settings, encoding },
  };
}
