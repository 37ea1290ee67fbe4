/** Works on a small table at once, and on a large one in a thread, so that the window never pauses. */
import type { Table } from '../../../shared/data/table';
import { Mirror } from '../../../shared/mirror';
import { Refusal } from '../../../shared/refusal';
import { pacer } from '../../store/turns';
import { type Answer, type Call, operate } from './operations';
import type { Reply, Request } from './worker';

/** Up to these sizes, work on a table is over before it could be noticed. */
const SMALL = { rows: 20_000, cells: 200_000 };

/** The thread holds a copy of the table, so it is ended once it has been idle for this long. */
const IDLE_MILLISECONDS = 60_000;

export const isLarge = ({ rowCount, columns }: Table) =>
  rowCount > SMALL.rows || rowCount * columns.length > SMALL.cells;

class Helper {
  private readonly worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  private readonly mirror = new Mirror(1);

  /** One at a time. */
  async ask(table: Table, call: Call): Promise<unknown> {
    const listening = new AbortController();
    try {
      const [answer] = await Promise.all([this.listen(listening), this.send({ table, call })]);
      return answer;
    } finally {
      listening.abort();
    }
  }

  end(): void {
    this.worker.terminate();
  }

  private listen(until: AbortController): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const hear = ({ data }: MessageEvent<Reply>) => {
        if ('reply' in data) resolve((this.mirror.get(data.reply) as { answer: unknown }).answer);
        else if ('refusal' in data) reject(new Refusal(data.refusal));
        else this.mirror.receive(data);
      };
      const fail = (event: Event) => {
        event.preventDefault();
        reject(new Error((event as ErrorEvent).message ?? 'The work on the data was lost'));
      };
      this.worker.addEventListener('message', hear, until);
      for (const name of ['error', 'messageerror']) this.worker.addEventListener(name, fail, until);
    });
  }

  private async send(request: object): Promise<void> {
    const post = (message: Request) => this.worker.postMessage(message, []);
    const reached = new Set<number>();
    const pieces = this.mirror.send(request, reached);
    const breathe = pacer();
    let next = pieces.next();
    for (; !next.done; next = pieces.next()) {
      post(next.value);
      await breathe();
    }
    this.mirror.keepOnly(reached);
    post({ request: next.value, reached });
  }
}

let helper: Helper | undefined;
let idle: ReturnType<typeof setTimeout> | undefined;

function endHelper(): void {
  helper?.end();
  helper = undefined;
}

/** The caller waits for each answer before it asks again. */
export async function workOn<Chosen extends Call>(table: Table, call: Chosen): Promise<Answer<Chosen>> {
  if (!isLarge(table)) return operate(table, call);
  clearTimeout(idle);
  try {
    return (await (helper ??= new Helper()).ask(table, call)) as Answer<Chosen>;
  } catch (error) {
    if (!(error instanceof Refusal)) endHelper();
    throw error;
  } finally {
    idle = setTimeout(endHelper, IDLE_MILLISECONDS);
  }
}
