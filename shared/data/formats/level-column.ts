/** A column of categories or free text. */
import { isMissingWord } from '../parse-words';
import { type Column, compareLevels } from '../table';
import { EMPTY, TEXT } from './cells';
import { type Remarks, ask, quote, someOf } from './reading';
import { type SimilarLevels, findSimilarLevels, isSlipOfTyping, mergeSimilarLevels } from './similar-levels';
import type { Survey } from './survey';

/** Numbers in their own order, which as text they lose (−2, −1, 0.25, 0.5), before the words. */
function sortLevels(levels: string[]): string[] {
  const numbers = levels.filter((level) => Number.isFinite(Number(level)));
  const words = levels.filter((level) => !Number.isFinite(Number(level)));
  if (words.length > 0 && numbers.every((level) => /^\d+$/.test(level))) return levels.sort(compareLevels);
  return [
    ...numbers.sort((a, b) => Number(a) - Number(b) || compareLevels(a, b)),
    ...words.sort(compareLevels),
  ];
}

function mergeSpellings(column: Column, merge: boolean | undefined, remarks: Remarks): Column {
  const groups = findSimilarLevels(column);
  if (groups.length === 0) return column;
  const merged = merge ?? groups.every(isSlipOfTyping);
  const spellings = ({ keep, others }: SimilarLevels) =>
    `${others.slice(0, 3).map(quote).join(', ')} ${merged ? 'as' : 'beside'} ${quote(keep)}`;
  const outcome = merged ? 'were merged, reading' : 'were kept apart:';
  const message = `${column.name}: levels that differ only in letter case, spacing or a full stop ${outcome} ${someOf(groups.map(spellings))}.`;
  ask(remarks, { kind: 'merge', column: column.name, merged, message });
  return merged ? mergeSimilarLevels(column, groups) : column;
}

export function levelColumn(
  { source, settings, entries, type, identifier }: Survey,
  remarks: Remarks,
): Column {
  const { name, cells } = source;
  // Asking for text is the way to keep a real "NA", such as Namibia's code.
  const verbatim = source.exact || source.declared === 'labels' || settings.type === 'text';
  const absent = entries.map(
    ({ text, declaredMissing }) => declaredMissing || (!verbatim && isMissingWord(text, false)),
  );
  const values = new Float64Array(cells.kinds.length);
  const used = new Set<number>();
  for (let row = 0; row < values.length; row++) {
    const kind = cells.kinds[row];
    const code = kind === EMPTY ? NaN : kind === TEXT ? cells.values[row] : cells.codeOf(cells.text(row));
    values[row] = kind === TEXT && absent[code] ? NaN : code;
    if (kind > TEXT) used.add(code);
  }
  const found = cells.texts.filter(
    (_, code) => used.has(code) || (entries[code]?.count > 0 && !absent[code]),
  );
  // Free text is left in order of appearance: sorting a million sentences would take longer than reading them.
  const levels = source.declared === 'labels' || type === 'text' ? found : sortLevels(found);
  const places = new Int32Array(cells.texts.length);
  levels.forEach((level, place) => (places[cells.codeOf(level)] = place));
  for (let row = 0; row < values.length; row++) if (values[row] >= 0) values[row] = places[values[row]];
  if (identifier)
    remarks.notes.push(
      `${name} was read as names rather than numbers, to keep every digit of ${quote(identifier)}.`,
    );
  const column = { name, type, values, levels };
  return verbatim || type === 'text' ? column : mergeSpellings(column, settings.merge, remarks);
}
