/** Writing to the terminal or a pipe. Output of any size goes a piece at a time, at the reader's pace. */
import { once } from 'node:events';
import type { Job } from '../../shared/job';

const PIECE_CHARACTERS = 1 << 16;

/** Lists longer than this are turned into JSON in slices, since no string can exceed about 500 MB. */
const SLICE = 2000;

/** A data file's control characters must not reach the terminal. */
export const oneLine = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');

export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** The pieces of `JSON.stringify(value)`. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (typeof value !== 'object' || value === null) return yield JSON.stringify(value ?? null);
  const isList = Array.isArray(value);
  yield isList ? '[' : '{';
  if (isList && value.length > SLICE) {
    for (let at = 0; at < value.length; at += SLICE)
      yield (at > 0 ? ',' : '') + JSON.stringify(value.slice(at, at + SLICE)).slice(1, -1);
  } else {
    const entries = isList
      ? [...value.entries()]
      : Object.entries(value).filter(([, inner]) => inner !== undefined);
    for (const [at, [key, inner]] of entries.entries()) {
      yield (at > 0 ? ',' : '') + (isList ? '' : `${JSON.stringify(key)}:`);
      yield* jsonPieces(inner);
    }
  }
  yield isList ? ']' : '}';
}

export async function printJson(value: unknown): Promise<void> {
  let pending = '';
  for (const piece of jsonPieces(value)) {
    pending += piece;
    if (pending.length < PIECE_CHARACTERS) continue;
    await print(pending);
    pending = '';
  }
  await print(`${pending}\n`);
}

/** Rows of cells as aligned text. */
export function columnsText(rows: string[][]): string {
  const widths = rows[0]?.map((_, j) => Math.max(...rows.map((row) => row[j].length)));
  const line = (row: string[]) => oneLine(row.map((cell, j) => cell.padEnd(widths[j])).join('  ')).trimEnd();
  return rows.map((row) => `  ${line(row)}\n`).join('');
}

const PROGRESS_MILLISECONDS = 250;
const CLEAR_LINE = '\r\x1b[K';

/** Shows long work's progress on one line of a terminal, and clears it. Pipes and logs get nothing. */
export async function withProgress<Value>(
  work: (progress: Job['progress']) => Promise<Value>,
): Promise<Value> {
  if (!process.stderr.isTTY) return work(() => {});
  let last = performance.now();
  try {
    return await work((stage, fraction) => {
      if (performance.now() - last < PROGRESS_MILLISECONDS) return;
      last = performance.now();
      process.stderr.write(
        `${CLEAR_LINE}${oneLine(stage)}${fraction ? ` ${Math.floor(100 * fraction)}%` : ''}`,
      );
    });
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}
