/** A large value crosses between processes in parcels, since copying it whole would hold up the window. */
import { Mirror, type Piece } from './mirror';

/** About ten milliseconds of crossing the bridge. A text, or a field of an object, costs as much as many bytes. */
const MOST_BYTES = 1_600_000;
const BYTES_AN_ITEM = 160;

const fieldCount = (item: unknown) => (typeof item === 'object' && item ? Object.keys(item).length : 1);

function weightOf(piece: Piece): number {
  if ('numbers' in piece) return piece.numbers.byteLength;
  if ('shell' in piece) return BYTES_AN_ITEM * fieldCount(piece.shell);
  const { slice } = piece;
  return BYTES_AN_ITEM * (Array.isArray(slice) ? slice.length * fieldCount(slice[0]) : slice.size);
}

export interface Parcel {
  pieces: Piece[];
  isLast: boolean;
}

/** Gives a function that packs the next parcel, or undefined if the value is small enough to send as it is. */
export function packer(value: unknown): (() => Parcel) | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const source = new Mirror(1, MOST_BYTES).send(value);
  let next = source.next();
  function pack(): Parcel {
    const pieces: Piece[] = [];
    for (let weight = 0; !next.done && weight < MOST_BYTES; next = source.next()) {
      pieces.push(next.value);
      weight += weightOf(next.value);
    }
    return { pieces, isLast: !!next.done };
  }
  const packed = [pack()];
  return packed[0].isLast ? undefined : () => packed.pop() ?? pack();
}

export class Unpacker {
  private readonly mirror = new Mirror(-1);

  add({ pieces }: Parcel): void {
    for (const piece of pieces) this.mirror.receive(piece);
  }

  /** Once the last parcel is in. */
  get value(): unknown {
    return this.mirror.get(1);
  }
}
