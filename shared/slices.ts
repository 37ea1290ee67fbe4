/** Long lists and maps pass between threads a slice at a time, since copying one whole would hold up the window. */

export type Collection = unknown[] | Map<unknown, unknown>;

/** This many texts are copied in about ten milliseconds. */
export const SLICE_SIZE = 10_000;

export const sizeOf = (collection: Collection) =>
  Array.isArray(collection) ? collection.length : collection.size;

/** An empty collection gives one empty slice. */
export function* slicesOf<Whole extends Collection>(whole: Whole): Generator<Whole> {
  const entries = whole.entries();
  for (let start = 0; start === 0 || start < sizeOf(whole); start += SLICE_SIZE) {
    const length = Math.min(SLICE_SIZE, sizeOf(whole) - start);
    yield (
      Array.isArray(whole)
        ? whole.slice(start, start + length)
        : new Map(Array.from({ length }, () => entries.next().value!))
    ) as Whole;
  }
}

export function appendSlice(whole: Collection, slice: Collection): void {
  if (Array.isArray(whole)) whole.push(...slice);
  else slice.forEach((value, key) => whole.set(key, value));
}
