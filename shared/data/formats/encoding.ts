/** Which characters a file's bytes stand for. */
import { analyse } from 'chardet';
import { Refusal } from '../../refusal';
import { checkFileSize } from '../limits';
import { joinBytes } from './bytes';
import { quote } from './reading';

const CHUNK_BYTES = 1 << 20;
const SAMPLE_BYTES = 1 << 16;
const WESTERN = 'windows-1252';

export function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new Refusal(
      `${quote(encoding)} is not a known encoding. Use a name such as utf-8, windows-1252 or shift_jis.`,
    );
  }
}

/** In two steps, because some releases of Node read windows-1252 as Latin-1 unless they are streaming. */
export function decode(decoder: TextDecoder, bytes: Uint8Array): string {
  return decoder.encoding === 'utf-8'
    ? decoder.decode(bytes)
    : decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Where the first byte outside ASCII is, to within a few bytes before it; the length if there is none. */
function endOfAscii(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  for (const last = bytes.length - 4; at <= last && (view.getInt32(at, true) & 0x80808080) === 0;) at += 4;
  return at;
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
      decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true });
    decoder.decode();
    return true;
  } catch {
    return false;
  }
}

/** UTF-16 or UTF-8 by the byte-order mark; UTF-16 also by the zero bytes of its digits and separators. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  head.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (Math.max(...zeros) < head.length / 8 || Math.min(...zeros) > Math.max(...zeros) / 8) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Western text has its accents one or two at a time, and no symbols inside words. */
const NOT_WESTERN = /[^\0-~]{3}|[a-z][£¥³¹¼½¾¿¯¦¨¸×÷±¶][a-z]|(?:^|[\s,;])[£¥][a-z]|[\u0080-\u009f]/i;

/** The cells that hold bytes outside ASCII. Numbers and English headers would only mislead the detector. */
function foreignCells(bytes: Uint8Array): Uint8Array {
  const kept: number[] = [];
  let [start, foreign] = [0, false];
  for (let at = 0; at <= bytes.length && kept.length < SAMPLE_BYTES; at++) {
    foreign ||= bytes[at] > 127;
    if (at < bytes.length && bytes[at] > 13 && bytes[at] !== 44 && bytes[at] !== 59) continue;
    if (foreign) kept.push(...bytes.subarray(start, Math.min(at, start + 1000)), 32);
    [start, foreign] = [at + 1, false];
  }
  return Uint8Array.from(kept);
}

/** Windows code pages, which are what spreadsheets write, for the standards that the detector names. */
const CODE_PAGES: Record<string, string> = {
  'ISO-8859-2': 'windows-1250',
  'ISO-8859-7': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
  'ISO-8859-9': 'windows-1254',
};

/**
 * What text in each code page looks like, for samples too short for the detector's statistics. Hangul comes before
 * Chinese because its bytes are nearly always Chinese too, and seldom the other way round.
 */
const LIKELY_WORDS: [encoding: string, word: RegExp][] = [
  ['windows-1251', /^(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]{1,3})$/],
  ['euc-kr', /^\p{sc=Hangul}+$/u],
  ['gb18030', /^\p{sc=Han}+$/u],
  ['shift_jis', /^[\p{sc=Han}\u3040-\u30ff]+$/u],
];

/** The detector's own scale runs to 100; below this it is often wrong. */
const LEAST_CONFIDENCE = 50;

function looksLike(sample: Uint8Array, [encoding, word]: [string, RegExp]): boolean {
  // Everyday Korean and Chinese use only bytes from 0xA1 up.
  if (/euc-kr|gb18030/.test(encoding) && sample.some((byte) => byte > 127 && byte < 0xa1)) return false;
  const words = decode(decoderFor(encoding), sample).match(/[^\0-~]+/g) ?? [];
  return isValid(sample, encoding) && words.filter((each) => word.test(each)).length >= 0.9 * words.length;
}

function guessCodePage(sample: Uint8Array): string {
  const western = decode(decoderFor(WESTERN), sample);
  if (!NOT_WESTERN.test(western)) return WESTERN;
  const mostlyLatin = western.replace(/[^a-z]/gi, '').length > 2 * western.replace(/[\0-~]/g, '').length;
  if (mostlyLatin) return 'windows-1250';
  const matches = analyse(sample)
    .map(({ name, confidence }) => ({ confidence, name: CODE_PAGES[name] ?? name.toLowerCase() }))
    .filter(({ name }) => !/^(?:utf|ascii|iso-8859-1|iso-2022)/.test(name) && isValid(sample, name));
  if (matches[0]?.confidence >= LEAST_CONFIDENCE) return matches[0].name;
  return LIKELY_WORDS.find((candidate) => looksLike(sample, candidate))?.[0] ?? matches[0]?.name ?? WESTERN;
}

/** The encoding of bytes that carry no mark of it, with a sentence for the user if it had to be guessed. */
export function detectEncoding(bytes: Uint8Array): { encoding: string; doubt?: string } {
  const first = endOfAscii(bytes);
  if (isValid(bytes.subarray(first), 'utf-8')) return { encoding: 'utf-8' };
  const sample = foreignCells(bytes.subarray(Math.max(0, first - 100), first + 16 * CHUNK_BYTES));
  const asUtf8 = decode(decoderFor('utf-8'), sample);
  const [damaged, whole] = [/\ufffd/g, /[^\0-~\ufffd]/g].map((pattern) => asUtf8.match(pattern)?.length ?? 0);
  if (whole > 2 * damaged)
    return {
      encoding: 'utf-8',
      doubt: 'The file is UTF-8 with some bytes in another encoding; those are shown as \ufffd.',
    };
  const encoding = guessCodePage(sample);
  const example = /[^ ]*[^\0-~][^ ]*/.exec(decode(decoderFor(encoding), sample.subarray(0, 200)))?.[0] ?? '';
  return {
    encoding,
    doubt: `The file does not name its encoding. It was read as ${encoding}: check that ${quote(example)} is spelled rightly.`,
  };
}

function transcode(bytes: Uint8Array, decoder: TextDecoder): Uint8Array {
  const encoder = new TextEncoder();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    chunks.push(encoder.encode(decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true })));
    checkFileSize((size += chunks[chunks.length - 1].length), true);
  }
  return joinBytes([...chunks, encoder.encode(decoder.decode())]);
}

export function toUtf8(
  bytes: Uint8Array,
  given?: string,
): { utf8: Uint8Array; encoding: string; doubt?: string } {
  const known = given ?? markedEncoding(bytes);
  const { encoding, doubt } = known ? { encoding: known, doubt: undefined } : detectEncoding(bytes);
  const decoder = decoderFor(encoding);
  // A plain view, because a Node Buffer's `subarray` is several times slower.
  let utf8 =
    decoder.encoding === 'utf-8'
      ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)
      : transcode(bytes, decoder);
  while (utf8[0] === 0xef && utf8[1] === 0xbb && utf8[2] === 0xbf) utf8 = utf8.subarray(3);
  // Old programs end a file with Ctrl-Z, or pad it with zeros.
  utf8 = utf8.subarray(0, utf8.findLastIndex((byte) => byte !== 0 && byte !== 26) + 1);
  if (utf8.subarray(0, SAMPLE_BYTES).some((byte) => byte < 8))
    throw new Refusal(
      'The file is not text, a workbook, or an SPSS, Stata or SAS transport file, or it is damaged. Save the data as CSV or xlsx.',
    );
  return { utf8, encoding: decoder.encoding, doubt };
}
