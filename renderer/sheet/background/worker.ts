/** The thread that works on large tables. */
import type { Table } from '../../../shared/data/table';
import { Mirror, type Piece } from '../../../shared/mirror';
import { Refusal } from '../../../shared/refusal';
import { type Call, operate } from './operations';

/** The pieces of `{ table, call }`, then its id with those of all that it holds. */
export type Request = Piece | { request: number; reached: Set<number> };

/** The pieces of `{ answer }`, then its id. */
export type Reply = Piece | { reply: number } | { refusal: string };

const mirror = new Mirror(-1);
const post = (reply: Reply) => postMessage(reply);

function answer({ table, call }: { table: Table; call: Call }): void {
  try {
    const pieces = mirror.send({ answer: operate(table, call) });
    let next = pieces.next();
    for (; !next.done; next = pieces.next()) post(next.value);
    post({ reply: next.value });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    post({ refusal: error.message });
  }
}

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  if (!('request' in data)) return mirror.receive(data);
  mirror.keepOnly(data.reached);
  answer(mirror.get(data.request) as { table: Table; call: Call });
});
