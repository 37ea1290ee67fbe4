/** Looks inside a zip file before the workbook library does, since that would unpack whatever it was given. */
import { checkFileSize } from '../limits';
import { ByteReader, damaged } from './bytes';
import { inflateWithin } from './inflate';

const DIRECTORY_END = 'PK\x05\x06';
const DIRECTORY_END_BYTES = 22;
const LONGEST_COMMENT = 65_535;
const [STORED, DEFLATED] = [0, 8];

/** A size or place that does not fit in 32 bits is given in a Zip64 field. */
const IN_ZIP64 = 0xffffffff;

interface Part {
  name: string;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  start: number;
}

function findDirectory(reader: ByteReader): void {
  const last = reader.bytes.length - DIRECTORY_END_BYTES;
  reader.seek(last);
  while (!reader.sees(DIRECTORY_END)) {
    reader.require(last - reader.at < LONGEST_COMMENT);
    reader.seek(reader.at - 1);
  }
  const end = reader.skip(16);
  let start = reader.unsigned(4);
  if (start === IN_ZIP64) {
    reader.seek(end - 12);
    reader.seek(reader.unsigned(8) + 48);
    start = reader.unsigned(8);
  }
  reader.seek(start);
}

function readPart(reader: ByteReader): Part {
  reader.skip(10);
  const [method, , checksum, packedSize, size, nameBytes, extraBytes, commentBytes, , start] = [
    2, 4, 4, 4, 4, 2, 2, 2, 8, 4,
  ].map((width) => reader.unsigned(width));
  const part = {
    name: new TextDecoder().decode(reader.take(nameBytes)),
    method,
    checksum,
    size,
    packedSize,
    start,
  };
  for (const extra = reader.part(extraBytes); extra.remaining >= 4;) {
    const [id, field] = [extra.unsigned(2), extra.part(extra.unsigned(2))];
    for (const key of ['size', 'packedSize', 'start'] as const)
      if (id === 1 && part[key] === IN_ZIP64) part[key] = field.unsigned(8);
  }
  reader.skip(commentBytes);
  return part;
}

const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

function crc32(bytes: Uint8Array): number {
  let value = -1;
  for (let at = 0; at < bytes.length; at++) value = CRC_TABLE[(value ^ bytes[at]) & 0xff] ^ (value >>> 8);
  return ~value >>> 0;
}

const LARGE_PART_BYTES = 100_000_000;

/** An xlsx sheet gives each cell its address, so it never packs this well. OpenDocument's content can. */
const MOST_PACKING = 100;

/** A large part that states a false size is refused before the seconds that it would take to find that out. */
function isImplausible({ name, size, packedSize }: Part): boolean {
  return size > LARGE_PART_BYTES && size > MOST_PACKING * packedSize && name !== 'content.xml';
}

/** The zip's parts by name. The stated sizes must be within the limit, and each part must be as stated. */
export function unpackZip(bytes: Uint8Array): Map<string, Uint8Array> {
  const reader = new ByteReader(bytes, 'workbook');
  findDirectory(reader);
  const parts: Part[] = [];
  while (reader.sees('PK\x01\x02')) parts.push(readPart(reader));
  checkFileSize(
    parts.reduce((total, { size }) => total + size, 0),
    true,
  );
  if (parts.some(isImplausible)) throw damaged('workbook');
  return new Map(
    parts.map(({ name, method, checksum, size, packedSize, start }) => {
      reader.seek(start + 26);
      reader.skip(reader.unsigned(2) + reader.unsigned(2));
      const packed = reader.take(packedSize);
      const content =
        method === DEFLATED ? inflateWithin(packed, size) : method === STORED ? packed : undefined;
      if (content?.length !== size || crc32(content) !== checksum) throw damaged('workbook');
      return [name, content];
    }),
  );
}
