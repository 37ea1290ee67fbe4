/** The rows of an SPSS system file, unpacked to slots of eight bytes. */
import { checkFileSize, checkTableSize } from '../limits';
import { ByteReader, damaged, joinBytes } from './bytes';
import { inflateWithin } from './inflate';
import { type Dictionary, SLOT_BYTES } from './spss-dictionary';

const [UNCOMPRESSED, ZLIB] = [0, 2];

/** Compression codes. Those from 1 to 251 stand for small whole numbers. */
const [PADDING, END, LITERAL, SPACES, SYSTEM_MISSING] = [0, 252, 253, 254, 255];

const ZLIB_HEADER_BYTES = 2;
const ADLER_MODULUS = 65_521;

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let at = 0; at < bytes.length; at++) {
    low = (low + bytes[at]) % ADLER_MODULUS;
    high = (high + low) % ADLER_MODULUS;
  }
  return high * 2 ** 16 + low;
}

/** A zsav file holds the compression codes in zlib blocks, which a trailer lists. */
function inflateBlocks(reader: ByteReader): ByteReader {
  reader.skip(8);
  reader.seek(reader.unsigned(8));
  reader.skip(20);
  const blocks: { start: number; size: number; packedSize: number }[] = [];
  for (let left = reader.int32(); left > 0; left--) {
    reader.skip(8);
    blocks.push({ start: reader.unsigned(8), size: reader.unsigned(4), packedSize: reader.unsigned(4) });
  }
  checkFileSize(
    blocks.reduce((total, { size }) => total + size, 0),
    true,
  );
  const chunks = blocks.map(({ start, size, packedSize }) => {
    reader.seek(start + ZLIB_HEADER_BYTES);
    const block = inflateWithin(reader.take(packedSize - ZLIB_HEADER_BYTES - 4), size);
    if (block?.length !== size || adler32(block) !== reader.view.getUint32(reader.skip(4)))
      throw damaged('SPSS file');
    return block;
  });
  const codes = new ByteReader(joinBytes(chunks), 'SPSS file');
  codes.littleEndian = reader.littleEndian;
  return codes;
}

/** Codes come eight at a time, followed by the literal slots that they call for. Gives the number of slots. */
function walkCodes(
  reader: ByteReader,
  most: number,
  visit?: (code: number, slot: number, literalAt: number) => void,
): number {
  let slot = 0;
  while (reader.remaining > 0 && slot < most) {
    const start = reader.skip(Math.min(SLOT_BYTES, reader.remaining));
    for (let at = start, stop = reader.at; at < stop && slot < most; at++) {
      const code = reader.bytes[at];
      if (code === END) return slot;
      if (code === PADDING) continue;
      const literalAt = code === LITERAL ? reader.skip(SLOT_BYTES) : 0;
      visit?.(code, slot, literalAt);
      slot++;
    }
  }
  return slot;
}

function expand(codes: ByteReader, slots: number, bias: number): Uint8Array {
  const data = new Uint8Array(slots * SLOT_BYTES);
  const view = new DataView(data.buffer);
  walkCodes(codes, slots, (code, slot, literalAt) => {
    const at = slot * SLOT_BYTES;
    if (code === LITERAL) for (let i = 0; i < SLOT_BYTES; i++) data[at + i] = codes.bytes[literalAt + i];
    else if (code === SPACES) data.fill(32, at, at + SLOT_BYTES);
    else view.setFloat64(at, code === SYSTEM_MISSING ? -Number.MAX_VALUE : code - bias, codes.littleEndian);
  });
  return data;
}

/** @param reader Placed just after the dictionary. */
export function readRows(
  reader: ByteReader,
  dictionary: Dictionary,
  columns: number,
): { rows: number; data: Uint8Array } {
  const { compression, slots, bias } = dictionary;
  checkTableSize(dictionary.rows, columns);
  const source = compression === ZLIB ? inflateBlocks(reader) : reader;
  const start = source.at;
  const stated = dictionary.rows < 0 ? Infinity : dictionary.rows * slots;
  const found =
    compression === UNCOMPRESSED
      ? Math.min(stated, source.remaining / SLOT_BYTES)
      : walkCodes(source, stated);
  const rows = found / slots;
  reader.require(Number.isInteger(rows) && (dictionary.rows < 0 || rows === dictionary.rows));
  checkTableSize(rows, columns);
  checkFileSize(found * SLOT_BYTES, true);
  source.seek(start);
  return {
    rows,
    data: compression === UNCOMPRESSED ? source.take(found * SLOT_BYTES) : expand(source, found, bias),
  };
}
