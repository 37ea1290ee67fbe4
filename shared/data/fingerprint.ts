import type { Table } from './table';

/**
 * A short code that changes when any name or cell does, so that a report can be matched to its data.
 * Two 32-bit multiplicative hashes; it guards against mix-ups, not against forgery.
 */
export function fingerprint({ columns }: Table): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9];
  const feed = (word: number) => {
    a = Math.imul(a ^ word, 0x01000193);
    a ^= a >>> 15;
    b = Math.imul(b + word, 0x85ebca6b) ^ a;
    b ^= b >>> 13;
  };
  const feedText = (text: string) => {
    for (let i = 0; i < text.length; i++) feed(text.charCodeAt(i));
    feed(-1);
  };
  const value = new Float64Array(1);
  const words = new Int32Array(value.buffer);
  for (const { name, values, levels, censoring, misfits } of columns) {
    feedText(name);
    for (let i = 0; i < values.length; i++) {
      if (Number.isNaN(values[i])) feedText(misfits?.get(i) ?? '');
      else if (levels) feedText(levels[values[i]]);
      else {
        value[0] = values[i] + 0;
        feed(words[0]);
        feed(words[1]);
        feed(censoring?.[i] ?? 0);
      }
    }
  }
  return [a, b].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('-');
}
