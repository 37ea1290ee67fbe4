/** The container of a saved study: a zip whose manifest gives the format's version and a checksum of each entry. */
import { type Zippable, strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { z } from 'zod';
import { checkFileSize } from '../data/limits';

export type Entries = Record<string, Uint8Array>;

const MANIFEST = 'manifest.json';
const FORMAT = 'ogive-study';

/** Larger entries are stored as they are: deflating them would take seconds, and measurements hardly shrink. */
const LARGEST_DEFLATED = 4_000_000;

/** Far more than the 5,000 columns allow for; a directory that claims more is not worth walking. */
const MOST_ENTRIES = 50_000;

const manifestSchema = z.object({ format: z.literal(FORMAT), version: z.int().min(1) });
const checksumsSchema = z.object({ checksums: z.record(z.string(), z.number()) });

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

/** CRC-32, as in zip itself. fflate writes the zip's own checksums but does not check them on reading. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export const jsonEntry = (value: unknown): Uint8Array => strToU8(JSON.stringify(value));
export const parseEntry = (bytes: Uint8Array): unknown => JSON.parse(strFromU8(bytes));

export function pack(entries: Entries, version: number, writtenBy: string): Uint8Array {
  const checksums = Object.fromEntries(Object.entries(entries).map(([name, bytes]) => [name, crc32(bytes)]));
  const files: Zippable = { [MANIFEST]: jsonEntry({ format: FORMAT, version, writtenBy, checksums }) };
  for (const [name, bytes] of Object.entries(entries))
    files[name] = [bytes, { level: bytes.length > LARGEST_DEFLATED ? 0 : 3 }];
  return zipSync(files);
}

/** Throws for anything that is not an archive of ours. The entries are unpacked and checked only when asked for. */
export function unpack(bytes: Uint8Array): { version: number; entries(): Entries } {
  let [size, count] = [0, 0];
  const { [MANIFEST]: stored } = unzipSync(bytes, {
    filter(entry) {
      // fflate never unpacks past an entry's declared size, so this bounds the memory used.
      // It reads a size of 2 GB or more as negative.
      size += entry.originalSize < 0 ? 2 ** 31 : Math.max(entry.originalSize, entry.size);
      checkFileSize(size, true);
      if (++count > MOST_ENTRIES) throw new Error('Too many entries');
      return entry.name === MANIFEST;
    },
  });
  const manifest = parseEntry(stored);
  return {
    version: manifestSchema.parse(manifest).version,
    entries() {
      const { checksums } = checksumsSchema.parse(manifest);
      const entries = unzipSync(bytes, { filter: ({ name }) => Object.hasOwn(checksums, name) });
      if (Object.entries(checksums).some(([name, sum]) => crc32(entries[name]) !== sum))
        throw new Error('Wrong checksum');
      return entries;
    },
  };
}
