/** Reading binary files without ever stepping outside them. */
import { Refusal } from '../../refusal';

export function damaged(kind: string, fault = 'damaged or cut short'): Refusal {
  return new Refusal(
    `The ${kind} is ${fault}. Copy it again, or save it again from the program that made it.`,
  );
}

export function joinBytes(chunks: Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}

/** The bytes before the first zero. */
export function untilZero(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

export class ByteReader {
  at = 0;
  littleEndian = true;
  readonly bytes: Uint8Array;
  readonly view: DataView;

  /** @param kind Names the file in a refusal, as in "SPSS file". */
  constructor(
    bytes: Uint8Array,
    private readonly kind: string,
  ) {
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  /** Refuses the file unless the condition holds. */
  require(condition: boolean): void {
    if (!condition) throw damaged(this.kind);
  }

  /** Steps over bytes, and gives the place where they start. */
  skip(length: number): number {
    this.require(length >= 0 && length <= this.remaining);
    this.at += length;
    return this.at - length;
  }

  seek(place: number): void {
    this.require(place >= 0 && place <= this.bytes.length);
    this.at = place;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  /** A reader of the next bytes alone. */
  part(length: number): ByteReader {
    const part = new ByteReader(this.take(length), this.kind);
    part.littleEndian = this.littleEndian;
    return part;
  }

  /** For short tags and names. */
  ascii(length: number): string {
    return String.fromCharCode(...this.take(length));
  }

  expect(tag: string): void {
    this.require(this.ascii(tag.length) === tag);
  }

  /** Whether the tag comes next, without moving. */
  sees(tag: string): boolean {
    return String.fromCharCode(...this.bytes.subarray(this.at, this.at + tag.length)) === tag;
  }

  /** An unsigned whole number of any width, exact below 2⁵³. */
  unsigned(width: number): number {
    const start = this.skip(width);
    let value = 0;
    for (let i = 0; i < width; i++)
      value = 256 * value + this.bytes[start + (this.littleEndian ? width - 1 - i : i)];
    return value;
  }

  int32(): number {
    return this.view.getInt32(this.skip(4), this.littleEndian);
  }

  float64(): number {
    return this.view.getFloat64(this.skip(8), this.littleEndian);
  }
}
