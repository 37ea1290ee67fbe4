/**
 * Immutable values, held alike by two threads. Only what the other side lacks is sent, in pieces that are each quick
 * to copy, and an object that comes back is the very one that went: edits are told from non-edits by identity.
 */

type Collection = unknown[] | Map<unknown, unknown>;
type Numbers = Float64Array | Int32Array | Int8Array | Uint8Array;

/** So many texts, or so many rows of a table, are copied in about ten milliseconds. */
export const SLICE = { texts: 10_000, rows: 1000 };

/** An object or a short list, with `{ id }` in place of each object in it. */
type Shell = Record<string, unknown> | unknown[];

export type Piece = { id: number } & (
  { shell: Shell } | { numbers: Numbers; start: number; length: number } | { slice: Collection }
);

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Such a list or map holds cells, whose identity does not matter. */
const isCollection = (value: object): value is Collection =>
  value instanceof Map || (Array.isArray(value) && (value.length > SLICE.texts || !value.some(isObject)));

/** An empty collection gives one empty slice. */
function* slicesOf(whole: Collection): Generator<Collection> {
  const isList = Array.isArray(whole);
  const [size, step] = [
    isList ? whole.length : whole.size,
    isList && isObject(whole[0]) ? SLICE.rows : SLICE.texts,
  ];
  const entries = whole.entries();
  for (let start = 0; start === 0 || start < size; start += step) {
    const length = Math.min(step, size - start);
    yield isList
      ? whole.slice(start, start + length)
      : new Map(Array.from({ length }, () => entries.next().value!));
  }
}

function mapShell(shell: object, change: (child: object) => unknown): Shell {
  const changed = (child: unknown) => (isObject(child) ? change(child) : child);
  return Array.isArray(shell)
    ? shell.map(changed)
    : Object.fromEntries(Object.entries(shell).map(([key, child]) => [key, changed(child)]));
}

export class Mirror {
  private readonly ids = new Map<object, number>();
  private readonly objects = new Map<number, object>();
  private lastId = 0;

  /**
   * @param sign The two sides take opposite ones, so that their ids never meet.
   * @param mostBytes Longer arrays of numbers are sent in parts.
   */
  constructor(
    private readonly sign: 1 | -1,
    private readonly mostBytes = Infinity,
  ) {}

  /** The pieces that the other side lacks; the value's id is returned. `reached` gains the id of all that it holds. */
  *send(value: object, reached = new Set<number>()): Generator<Piece, number> {
    const known = this.ids.get(value);
    if (known !== undefined && reached.has(known)) return known;
    const id = known ?? this.hold((this.lastId += this.sign), value);
    reached.add(id);
    if (ArrayBuffer.isView(value)) {
      if (known === undefined) yield* this.sendNumbers(id, value as Numbers);
    } else if (isCollection(value)) {
      if (known === undefined) for (const slice of slicesOf(value)) yield { id, slice };
    } else {
      for (const child of Object.values(value)) if (isObject(child)) yield* this.send(child, reached);
      if (known === undefined) yield { id, shell: mapShell(value, (child) => ({ id: this.ids.get(child) })) };
    }
    return id;
  }

  receive(piece: Piece): void {
    const { id } = piece;
    const held = this.objects.get(id);
    if ('numbers' in piece) {
      const { numbers, start, length } = piece;
      if (numbers.length === length) return void this.hold(id, numbers);
      const whole =
        (held as Numbers | undefined) ?? new (numbers.constructor as new (length: number) => Numbers)(length);
      whole.set(numbers, start);
      this.hold(id, whole);
    } else if ('shell' in piece)
      this.hold(
        id,
        mapShell(piece.shell, (child) => this.get((child as Piece).id)),
      );
    else if (Array.isArray(held)) held.push(...piece.slice);
    else if (held instanceof Map) piece.slice.forEach((value, key) => held.set(key, value));
    else this.hold(id, piece.slice);
  }

  get(id: number): object {
    return this.objects.get(id)!;
  }

  /** Both sides must forget the same ids. */
  keepOnly(kept: ReadonlySet<number>): void {
    for (const [id, value] of this.objects) {
      if (kept.has(id)) continue;
      this.objects.delete(id);
      this.ids.delete(value);
    }
  }

  private *sendNumbers(id: number, whole: Numbers): Generator<Piece> {
    const { length } = whole;
    if (whole.buffer.byteLength <= this.mostBytes) return yield { id, numbers: whole, start: 0, length };
    const step = this.mostBytes / whole.BYTES_PER_ELEMENT;
    for (let start = 0; start === 0 || start < length; start += step)
      yield { id, numbers: whole.slice(start, start + step), start, length };
  }

  private hold(id: number, value: object): number {
    this.ids.set(value, id);
    this.objects.set(id, value);
    return id;
  }
}
