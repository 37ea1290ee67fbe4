/** The part of an SPSS system file that describes its variables. Texts stay as bytes until the encoding is known. */
import { MAX_COLUMNS, checkTableSize } from '../limits';
import type { ByteReader } from './bytes';

export const SLOT_BYTES = 8;

/** The longest string of one variable record. Longer ones are cut into segments, each a variable of its own. */
export const SEGMENT_BYTES = 255;

export interface Field {
  shortName: Uint8Array;
  /** 0 for a number, or else the string's length. */
  width: number;
  /** The first of its slots of eight bytes in a row. */
  slot: number;
  format: number;
  label: Uint8Array;
  /** Declared missing values of eight bytes each. With `missingRange`, the first two are the ends of a range. */
  missing: Uint8Array[];
  missingRange: boolean;
  valueLabels: [value: Uint8Array, label: Uint8Array][];
}

export interface Dictionary {
  compression: number;
  /** Negative where the file does not say. */
  rows: number;
  /** Subtracted from a compression code to give the number it stands for. */
  bias: number;
  slots: number;
  weightSlot: number;
  fields: Field[];
  /** Further records, by subtype. */
  extensions: Map<number, ByteReader>;
}

const [VARIABLE, VALUE_LABELS, LABELLED_VARIABLES, DOCUMENT, EXTENSION, END] = [2, 3, 4, 6, 7, 999];

function readField(reader: ByteReader, slot: number): Field {
  const [width, hasLabel, missingCount, format] = [
    reader.int32(),
    reader.int32(),
    reader.int32(),
    reader.int32(),
    reader.int32(),
  ];
  reader.require(width >= -1 && width <= SEGMENT_BYTES && Math.abs(missingCount) <= 3 && missingCount !== -1);
  const shortName = reader.take(8);
  const length = hasLabel ? reader.int32() : 0;
  const label = reader.take(length);
  reader.skip((4 - (length % 4)) % 4);
  const missing = Array.from({ length: Math.abs(missingCount) }, () => reader.take(SLOT_BYTES));
  return {
    shortName,
    width,
    slot,
    format: (format >> 16) & 0xff,
    label,
    missing,
    missingRange: missingCount < 0,
    valueLabels: [],
  };
}

function readValueLabels(reader: ByteReader, bySlot: Map<number, Field>): void {
  const labels: Field['valueLabels'] = [];
  for (let left = reader.int32(); left > 0; left--) {
    const [value, length] = [reader.take(SLOT_BYTES), reader.unsigned(1)];
    labels.push([value, reader.take(length)]);
    reader.skip(SLOT_BYTES - 1 - (length % SLOT_BYTES));
  }
  reader.require(reader.int32() === LABELLED_VARIABLES);
  for (let left = reader.int32(); left > 0; left--) {
    const field = bySlot.get(reader.int32() - 1);
    reader.require(field !== undefined);
    field!.valueLabels = labels;
  }
}

export function readDictionary(reader: ByteReader): Dictionary {
  reader.seek(64);
  // The layout code is 2 or 3, which shows the byte order.
  reader.littleEndian = reader.take(4)[0] !== 0;
  const [, compression, weightIndex, rows] = [reader.int32(), reader.int32(), reader.int32(), reader.int32()];
  const bias = reader.float64();
  reader.require(compression >= 0 && compression <= 2 && Number.isFinite(bias));
  reader.seek(176);
  const [bySlot, extensions] = [new Map<number, Field>(), new Map<number, ByteReader>()];
  let [slots, slotsOwed] = [0, 0];
  for (let record = reader.int32(); record !== END; record = reader.int32()) {
    if (record === VARIABLE) {
      const field = readField(reader, slots++);
      // A string is followed by a record of width −1 for each further slot that it fills.
      reader.require(field.width < 0 === slotsOwed > 0);
      slotsOwed = field.width < 0 ? slotsOwed - 1 : Math.max(0, Math.ceil(field.width / SLOT_BYTES) - 1);
      if (field.width >= 0) bySlot.set(field.slot, field);
      // Segments of long strings count as variables here, so the exact check waits until they are joined.
      if (bySlot.size > 10 * MAX_COLUMNS) checkTableSize(0, bySlot.size);
    } else if (record === VALUE_LABELS) readValueLabels(reader, bySlot);
    else if (record === DOCUMENT) reader.skip(80 * reader.int32());
    else {
      reader.require(record === EXTENSION);
      extensions.set(reader.int32(), reader.part(reader.int32() * reader.int32()));
    }
  }
  reader.skip(4);
  reader.require(slots > 0 && slotsOwed === 0);
  return {
    compression,
    rows,
    bias,
    slots,
    weightSlot: weightIndex - 1,
    fields: [...bySlot.values()],
    extensions,
  };
}
