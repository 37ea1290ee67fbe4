/** The order in which a result's tables and figures are shown, on screen and on paper. */
import type { Figure } from './figure';
import type { CheckLevel, Placement, Result, ResultTable } from './result';
import { isPerUnit } from './table-display';

export const SECTIONS = { results: 'Results', assumptions: 'Assumptions', influence: 'Influential cases' };

export type Section = keyof typeof SECTIONS;

export const CHECK_WORDS: Record<CheckLevel, string> = {
  error: 'Problem',
  warning: 'Caution',
  info: 'Note',
  ok: 'OK',
};

export interface Group {
  /** Empty for what has no subheading. */
  title: string;
  tables: ResultTable[];
  figures: Figure[];
  /** Tables with a row for each case or subject, which are long and so follow the figures. */
  listings: ResultTable[];
}

/** The main groups of a section, or its supplementary ones. Comparisons of refits lead. */
export function groupsOf(
  { tables, figures }: Pick<Result, 'tables' | 'figures'>,
  section: Section,
  supplementary: boolean,
): Group[] {
  const belongs = (item: Placement) =>
    (item.section ?? 'results') === section && !!item.supplementary === supplementary;
  const [ownTables, ownFigures] = [tables.filter(belongs), figures.filter(belongs)];
  const refits = ownTables.filter(({ id }) => id === 'refit' || id === 'hinge');
  const titles = [
    ...refits,
    ...(section === 'results' ? [...ownTables, ...ownFigures] : [...ownFigures, ...ownTables]),
  ].map(({ group = '' }) => group);
  const groups = [...new Set(titles)].map((title) => ({
    title,
    tables: ownTables.filter((table) => (table.group ?? '') === title && !isPerUnit(table)),
    listings: ownTables.filter((table) => (table.group ?? '') === title && isPerUnit(table)),
    figures: ownFigures.filter(({ group = '' }) => group === title),
  }));
  // What has no subheading would seem to belong to the one above it, so it comes first or gets one.
  return groups.map((group, at) => (group.title === '' && at > 0 ? { ...group, title: 'Overall' } : group));
}

/** The most serious first. */
export function checksInOrder({ checks }: Result): Result['checks'] {
  return Object.keys(CHECK_WORDS).flatMap((level) => checks.filter((check) => check.level === level));
}
