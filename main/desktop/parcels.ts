/** Main's side of sending large arguments and answers in parcels. */
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Piece } from '../../shared/mirror';
import { type Parcel, Unpacker, packer } from '../../shared/parcels';
import type { Outcome, Parcelled } from '../ipc-contract';

/** What the pieces add up to is checked by the schema of its request. */
export const parcelSchema = z.object({
  pieces: z.array(z.custom<Piece>((piece) => Number.isInteger((piece as Piece | null)?.id))),
  isLast: z.boolean(),
});

export class Parcels {
  private readonly arriving = new Map<string, Unpacker>();
  private readonly leaving = new Map<string, () => Parcel>();

  receive(token: string, parcel: Parcel): void {
    if (!this.arriving.has(token)) this.arriving.set(token, new Unpacker());
    this.arriving.get(token)!.add(parcel);
  }

  /** The argument that came ahead in parcels, if that is what this stands for. */
  unpack(argument: unknown): unknown {
    const token = (argument as Parcelled | null | undefined)?.parcels;
    if (token === undefined) return argument;
    const value = this.arriving.get(token)?.value;
    this.arriving.delete(token);
    return value;
  }

  pack<Value>(outcome: Outcome<Value>): Outcome<Value> | Parcelled {
    const [token, next] = [randomUUID(), packer(outcome)];
    if (!next) return outcome;
    this.leaving.set(token, next);
    return { parcels: token };
  }

  take(token: string): Parcel {
    const parcel = this.leaving.get(token)!();
    if (parcel.isLast) this.leaving.delete(token);
    return parcel;
  }
}
