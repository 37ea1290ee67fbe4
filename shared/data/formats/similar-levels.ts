/** Levels that differ only in letter case or spacing, such as "Male" beside "male ". */
import type { Column } from '../table';

export interface SimilarLevels {
  /** The commonest spelling. */
  keep: string;
  others: string[];
}

export function findSimilarLevels({ levels = [], values }: Column): SimilarLevels[] {
  const byKey = new Map<string, number[]>();
  levels.forEach((level, code) => {
    const key = level
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s+/g, ' ')
      .trim()
      .replace(/(?<=\p{L})\.$/u, '');
    const codes = byKey.get(key);
    if (codes) codes.push(code);
    else byKey.set(key, [code]);
  });
  if (byKey.size === levels.length) return [];
  const [counts, firstRows] = [new Int32Array(levels.length), new Int32Array(levels.length)];
  values.forEach((code, row) => {
    if (code >= 0 && counts[code]++ === 0) firstRows[code] = row;
  });
  const groups = [...byKey.values()].filter((codes) => codes.length > 1);
  return groups.map((codes) => {
    const [keep, ...others] = codes
      .sort((a, b) => counts[b] - counts[a] || firstRows[a] - firstRows[b])
      .map((code) => levels[code]);
    return { keep, others };
  });
}

/** Case can carry meaning, as in the genotypes AA, Aa and aa or the units mM and mm. Those spellings are no slips. */
export function isSlipOfTyping({ keep, others }: SimilarLevels): boolean {
  const spellings = [keep, ...others];
  if (/^(?:(\p{L})[/ ]?\1)+$/iu.test(keep)) return false;
  return keep.length > 3 || !spellings.some((spelling) => /\p{Ll}\p{Lu}/u.test(spelling));
}

export function mergeSimilarLevels(column: Column, groups: SimilarLevels[]): Column {
  const { levels: before = [], reference } = column;
  const kept = new Map(groups.flatMap(({ keep, others }) => others.map((other) => [other, keep] as const)));
  const levels = before.filter((level) => !kept.has(level));
  const codes = new Map(levels.map((level, code) => [level, code]));
  const places = before.map((level) => codes.get(kept.get(level) ?? level)!);
  const values = column.values.map((code) => (code >= 0 ? places[code] : NaN));
  return {
    ...column,
    levels,
    values,
    ...(reference !== undefined && { reference: kept.get(reference) ?? reference }),
  };
}
