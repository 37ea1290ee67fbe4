/** The part of a Stata file that describes its variables. */
import { Refusal } from '../../refusal';
import { checkTableSize } from '../limits';
import { type ByteReader, untilZero } from './bytes';

const NUMBER_WIDTHS = { byte: 1, int: 2, long: 4, float: 4, double: 8 };
const NUMBER_TYPES = ['byte', 'int', 'long', 'float', 'double'] as const;

export interface Field {
  type: (typeof NUMBER_TYPES)[number] | 'string' | 'longString';
  width: number;
  name: Uint8Array;
  format: string;
  labelSet: Uint8Array;
  label: Uint8Array;
}

export interface Dictionary {
  release: number;
  rows: number;
  fields: Field[];
  nameBytes: number;
  dataStart: number;
}

const RELEASES = [104, 105, 108, 110, 111, 112, 113, 114, 115, 117, 118, 119];

/** The widths, in bytes, of the parts that grew from release to release. */
function widthsOf(release: number) {
  return {
    type: release >= 117 ? 2 : 1,
    name: release >= 118 ? 129 : release >= 110 ? 33 : 9,
    format: release >= 118 ? 57 : release >= 114 ? 49 : release >= 105 ? 12 : 7,
    label: release >= 118 ? 321 : release >= 108 ? 81 : 32,
    index: release === 119 ? 4 : 2,
  };
}

const LONG_STRING = 32_768;
const LONGEST_STRING = 2045;

function typeOf(reader: ByteReader, code: number, release: number): Pick<Field, 'type' | 'width'> {
  if (code === LONG_STRING) return { type: 'longString', width: 8 };
  const place =
    release >= 117 ? 65_530 - code : release >= 111 ? code - 251 : 'bilfd'.indexOf(String.fromCharCode(code));
  const type = NUMBER_TYPES[place];
  if (type) return { type, width: NUMBER_WIDTHS[type] };
  const width = release >= 111 ? code : code - 127;
  reader.require(width > 0 && width <= LONGEST_STRING);
  return { type: 'string', width };
}

function checkRelease(reader: ByteReader, release: number): void {
  reader.require(release > 0);
  if (!RELEASES.includes(release))
    throw new Refusal(
      `Stata files of format ${release} cannot be read. In Stata, save the data with "saveold", or export them as CSV.`,
    );
}

function readPlainHeader(reader: ByteReader) {
  const [release, order] = reader.take(4);
  checkRelease(reader, release);
  reader.littleEndian = order !== 1;
  const [count, rows] = [reader.unsigned(2), reader.unsigned(4)];
  reader.skip(widthsOf(release).label + (release >= 105 ? 18 : 0));
  return { release, count, rows };
}

function readTaggedHeader(reader: ByteReader) {
  reader.expect('<stata_dta><header><release>');
  const release = Number(reader.ascii(3));
  checkRelease(reader, release);
  reader.require(release >= 117);
  reader.expect('</release><byteorder>');
  reader.littleEndian = reader.sees('LSF');
  reader.expect(`${reader.littleEndian ? 'LSF' : 'MSF'}</byteorder><K>`);
  const count = reader.unsigned(widthsOf(release).index);
  reader.expect('</K><N>');
  const rows = reader.unsigned(release === 117 ? 4 : 8);
  reader.expect('</N><label>');
  reader.skip(reader.unsigned(release === 117 ? 1 : 2));
  reader.expect('</label><timestamp>');
  reader.skip(reader.unsigned(1));
  reader.expect('</timestamp></header><map>');
  reader.skip(14 * 8);
  reader.expect('</map>');
  return { release, count, rows };
}

/** Notes and other characteristics stand between the variables and the data. */
function skipCharacteristics(reader: ByteReader, release: number): void {
  if (release >= 117) {
    reader.expect('<characteristics>');
    while (reader.sees('<ch>')) {
      reader.expect('<ch>');
      reader.skip(reader.unsigned(4));
      reader.expect('</ch>');
    }
    return reader.expect('</characteristics><data>');
  }
  for (let more = release >= 105; more;) {
    more = reader.unsigned(1) !== 0;
    reader.skip(reader.unsigned(release >= 110 ? 4 : 2));
  }
}

export function readDictionary(reader: ByteReader): Dictionary {
  const { release, count, rows } = reader.sees('<') ? readTaggedHeader(reader) : readPlainHeader(reader);
  checkTableSize(rows, count);
  const widths = widthsOf(release);
  const list = <Item>(tag: string, length: number, read: () => Item): Item[] => {
    if (release >= 117) reader.expect(`<${tag}>`);
    const items = Array.from({ length }, read);
    if (release >= 117) reader.expect(`</${tag}>`);
    return items;
  };
  const strings = (tag: string, width: number) => list(tag, count, () => untilZero(reader.take(width)));
  const types = list('variable_types', count, () => typeOf(reader, reader.unsigned(widths.type), release));
  const names = strings('varnames', widths.name);
  list('sortlist', count + 1, () => reader.skip(widths.index));
  const formats = strings('formats', widths.format);
  const labelSets = strings('value_label_names', widths.name);
  const labels = strings('variable_labels', widths.label);
  skipCharacteristics(reader, release);
  const fields = types.map((type, j) => ({
    ...type,
    name: names[j],
    format: String.fromCharCode(...formats[j]),
    labelSet: labelSets[j],
    label: labels[j],
  }));
  return { release, rows, fields, nameBytes: widths.name, dataStart: reader.at };
}
