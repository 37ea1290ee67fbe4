import { Refusal } from '../../refusal';

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE] = [9, 10, 13, 32, 34];

/** Far beyond any real note (Excel stops at 32,767 characters), and well short of what would stall the sheet. */
const LONGEST_FIELD = 1_000_000;

const decoder = new TextDecoder();

/** Steps through the fields of delimited UTF-8 (RFC 4180, with any line end) without making strings. */
export class Fields {
  /** The current field's bytes, without its quotation marks. */
  start = 0;
  stop = 0;
  quoted = false;
  /** The field's row, from 1, and its column, from 0. */
  row = 0;
  column = 0;
  endsRow = true;
  private at = 0;
  private readonly separator: number;

  constructor(
    private readonly bytes: Uint8Array,
    separator: string,
  ) {
    this.separator = separator === '' ? LINE_FEED : separator.charCodeAt(0);
  }

  /** Moves to the next field; false at the end. */
  next(): boolean {
    const { bytes, separator } = this;
    const end = bytes.length;
    let at = this.at;
    if (this.endsRow) {
      if (at >= end) return false;
      this.row++;
      this.column = 0;
    } else this.column++;
    while (at < end && bytes[at] === SPACE) at++;
    const afterQuotes = at < end && bytes[at] === QUOTE ? this.readQuoted(at) : -1;
    this.quoted = afterQuotes >= 0;
    if (this.quoted) at = afterQuotes;
    else {
      this.start = at;
      for (; at < end; at++) {
        const byte = bytes[at];
        if (byte === separator || (byte <= RETURN && (byte === LINE_FEED || byte === RETURN))) break;
      }
      this.stop = at;
    }
    if (this.stop - this.start > LONGEST_FIELD)
      throw new Refusal(
        `A cell in row ${this.row} holds over a million characters. Check that the file is a table.`,
      );
    if (separator === SPACE && bytes[at] === SPACE) at = this.skipSpaces(at);
    this.endsRow = at >= end || bytes[at] === LINE_FEED || bytes[at] === RETURN;
    this.at = at + (at + 1 < end && bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1);
    return true;
  }

  text(): string {
    const text = decoder.decode(this.bytes.subarray(this.start, this.stop));
    return this.quoted ? text.replaceAll('""', '"') : text;
  }

  /** The line end that follows a run of spaces, or else the run's last space. */
  private skipSpaces(from: number): number {
    let at = from;
    while (this.bytes[at] === SPACE) at++;
    return at >= this.bytes.length || this.bytes[at] === LINE_FEED || this.bytes[at] === RETURN ? at : at - 1;
  }

  /** Where the quoted field ends, or −1 if its first mark is part of the text, as in `"big" toe`. */
  private readQuoted(open: number): number {
    const { bytes, separator } = this;
    const end = bytes.length;
    let close = open + 1;
    while (close < end && (bytes[close] !== QUOTE || bytes[close + 1] === QUOTE))
      close += bytes[close] === QUOTE ? 2 : 1;
    let at = close + 1;
    while (separator !== SPACE && at < end && bytes[at] === SPACE) at++;
    if (
      close < end &&
      (at >= end || bytes[at] === separator || bytes[at] === LINE_FEED || bytes[at] === RETURN)
    ) {
      this.start = open + 1;
      this.stop = close;
      return at;
    }
    // Programs that write tabs often leave quotation marks as they are.
    if (separator === TAB || (close < end && !bytes.subarray(open, close).includes(LINE_FEED))) return -1;
    throw new Refusal(
      `A quotation mark in row ${this.row} is never closed, so the file may be cut short. Close or remove the mark, or export the file again.`,
    );
  }
}
