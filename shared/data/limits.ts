/** The most that Ogive opens. Past these, an ordinary computer would run out of memory. */
import { Refusal } from '../refusal';

export const MAX_FILE_BYTES = 500_000_000;
export const MAX_ROWS = 2_000_000;
export const MAX_COLUMNS = 5000;
export const MAX_CELLS = 50_000_000;

/** Call with the size on disk before reading a file, and with the unpacked size of a compressed one. */
export function checkFileSize(bytes: number, unpacked = false): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new Refusal(
    `The file ${unpacked ? 'unpacks to' : 'is'} more than 500 MB, the most that Ogive opens. Save only the rows and columns you need.`,
  );
}

export function checkTableSize(rows: number, columns: number): void {
  const refuse = (limit: string, cure: string) => {
    throw new Refusal(
      `The data have more than ${limit}, the most that Ogive holds. Keep only the ${cure} you need.`,
    );
  };
  if (columns > MAX_COLUMNS) refuse('5,000 columns', 'columns');
  if (rows > MAX_ROWS) refuse('2 million rows', 'rows');
  if (rows * columns > MAX_CELLS) refuse('50 million cells', 'rows and columns');
}
