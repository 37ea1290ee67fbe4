/**
 * Immutable values, held alike by two threads. Only what the other side lacks is sent, in pieces that are each quick
 * to copy, and an object that comes back is the very one that went: edits are told from non-edits by identity.
 */
import { type Collection, SLICE_SIZE, appendSlice, slicesOf } from '../../../shared/slices';

/** An object or a short list, with `{ id }` in place of each object in it. */
type Shell = Record<string, unknown> | unknown[];

export type Piece = { id: number } & ({ shell: Shell } | { whole: object } | { slice: Collection });

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Such a list or map holds cells, whose identity does not matter. */
const isCollection = (value: object): value is Collection =>
  value instanceof Map || (Array.isArray(value) && (value.length > SLICE_SIZE || !value.some(isObject)));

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

  /** @param sign The two sides take opposite ones, so that their ids never meet. */
  constructor(private readonly sign: 1 | -1) {}

  /** The pieces that the other side lacks; the value's id is returned. `reached` gains the id of all that it holds. */
  *send(value: object, reached = new Set<number>()): Generator<Piece, number> {
    const known = this.ids.get(value);
    if (known !== undefined && reached.has(known)) return known;
    const id = known ?? this.hold((this.lastId += this.sign), value);
    reached.add(id);
    if (ArrayBuffer.isView(value)) {
      if (known === undefined) yield { id, whole: value };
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
    if ('whole' in piece) this.hold(id, piece.whole);
    else if ('shell' in piece)
      this.hold(
        id,
        mapShell(piece.shell, (child) => this.get((child as Piece).id)),
      );
    else if (this.objects.has(id)) appendSlice(this.get(id) as Collection, piece.slice);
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

  private hold(id: number, value: object): number {
    this.ids.set(value, id);
    this.objects.set(id, value);
    return id;
  }
}
