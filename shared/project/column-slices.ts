/** A long column reaches autosave a slice at a time, since copying it whole would hold up the window. */
import { z } from 'zod';
import { MAX_ROWS } from '../data/limits';
import type { Column } from '../data/table';
import { SLICE_SIZE, appendSlice, sizeOf, slicesOf } from '../slices';
import { textsByRow } from './study-schema';

/** This many numbers cross the bridge in about ten milliseconds. */
const MOST_VALUES = 200_000;

const rows = z.int().min(0).max(MAX_ROWS);

export const sliceSchema = z.union([
  z.object({ of: z.literal('values'), numbers: z.instanceof(Float64Array), start: rows, length: rows }),
  z.object({ of: z.literal('levels'), texts: z.array(z.string()) }),
  z.object({ of: z.enum(['misfits', 'coded']), texts: textsByRow }),
]);

export type Slice = z.infer<typeof sliceSchema>;

/** Gives the slices of whatever in the column is long, and returns the column without that. */
export function* sliceColumn(column: Column): Generator<Slice, Column> {
  const rest = { ...column };
  const { length } = column.values;
  for (let start = 0; length > MOST_VALUES && start < length; start += MOST_VALUES) {
    yield { of: 'values', numbers: column.values.slice(start, start + MOST_VALUES), start, length };
    rest.values = new Float64Array(0);
  }
  for (const of of ['levels', 'misfits', 'coded'] as const) {
    const whole = column[of];
    if (!whole || sizeOf(whole) <= SLICE_SIZE) continue;
    for (const texts of slicesOf(whole)) yield { of, texts } as Slice;
    delete rest[of];
  }
  return rest;
}

/** Gathers what `sliceColumn` gave, to be laid over what it returned. */
export function addSlice(gathered: Partial<Column>, slice: Slice): void {
  if (slice.of === 'values')
    return (gathered.values ??= new Float64Array(slice.length)).set(slice.numbers, slice.start);
  const whole = gathered[slice.of];
  if (whole) appendSlice(whole, slice.texts);
  else Object.assign(gathered, { [slice.of]: slice.texts });
}
