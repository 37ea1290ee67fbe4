/** The menu of analyses, and searching it by name, question or synonym. */
import { CATALOGUE } from '../catalogue';
import type { Family, Variant } from '../frame/definition';

export interface MenuEntry extends Variant {
  analysis: string;
  family: Family;
  specialised: boolean;
}

export const MENU: MenuEntry[] = CATALOGUE.flatMap(
  ({ id, title, question, family, specialised = false, synonyms, variants = [] }) =>
    [{ title, question, synonyms, options: {} }, ...variants].map((variant) => ({
      ...variant,
      analysis: id,
      family,
      specialised,
    })),
);

/** Lower case, without accents or punctuation, and with British and American endings made one. */
function words(text: string): string[] {
  const plain = text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  return (
    plain
      .replace(/is(e|ation)/g, 'iz$1')
      .replace(/centre/g, 'center')
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

/** Entries in which every word of the query begins a word; a whole name or synonym ranks first. */
export function searchMenu(query: string): MenuEntry[] {
  const wanted = words(query);
  const scored = MENU.map((entry) => {
    const names = [entry.title, ...(entry.synonyms ?? []), entry.analysis].map(words);
    const begins = (pool: string[]) => wanted.every((word) => pool.some((other) => other.startsWith(word)));
    const isExact = names.some((name) => name.join(' ') === wanted.join(' '));
    const score = isExact
      ? 4
      : names.some(begins)
        ? 3
        : begins(names.flat())
          ? 2
          : Number(begins([...names.flat(), ...words(entry.question)]));
    return { entry, score: score > 0 && entry.specialised ? score - 0.5 : score };
  });
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ entry }) => entry);
}
