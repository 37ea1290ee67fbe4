/** A report as a list of blocks, which html.ts and word.ts each write in their own form. */
import type { Figure } from './figure';
import type { Check, Result, ResultTable } from './result';
import { SECTIONS, type Section, checksInOrder, groupsOf } from './sections';
import type { ReportSettings } from './settings';
import { type DisplayTable, printedTable, splitToFit } from './table-display';

export type Block =
  | { kind: 'heading'; level: 1 | 2 | 3; text: string }
  | { kind: 'paragraph'; text: string; style?: 'summary' | 'note' | 'reference' }
  | { kind: 'check'; check: Check }
  | { kind: 'table'; table: DisplayTable }
  /** Small figures go two to a row. */
  | { kind: 'figure'; figure: Figure; small: boolean };

export interface Report {
  title: string;
  /** Author, date, data, fingerprint, version: name and value. */
  facts: [string, string][];
  paper: ReportSettings['paper'];
  blocks: Block[];
}

/** What fits across a page in the tables' type size. */
const PAGE_CHARACTERS = 100;

export function tableBlocks(table: DisplayTable): Block[] {
  return splitToFit(table, PAGE_CHARACTERS).map((part) => ({ kind: 'table', table: part }));
}

export function paragraphs(text: string, style?: 'note'): Block[] {
  return text
    .split(/\n+/)
    .flatMap((line) => (line.trim() ? [{ kind: 'paragraph', text: line, style } as const] : []));
}

function sectionBlocks(result: Result, section: Section, supplementary: boolean): Block[] {
  const body = groupsOf(result, section, supplementary).flatMap(
    ({ title, tables, figures, listings }): Block[] => {
      const isNarrow = ({ x, y }: Figure) => !y.categories && (x.categories?.length ?? 0) <= 4;
      const small = (section !== 'results' || supplementary ? 2 : 3) <= figures.filter(isNarrow).length;
      // Of an odd number, the first result figure has the page's width and the rest pair up.
      const leads = section === 'results' && !supplementary && figures.filter(isNarrow).length % 2 === 1;
      const drawn = figures.map((figure, i): Block => ({
        kind: 'figure',
        figure,
        small: small && isNarrow(figure) && !(leads && i === 0),
      }));
      const printed = (table: ResultTable) => tableBlocks(printedTable(table));
      const heading: Block[] = title ? [{ kind: 'heading', level: 3, text: title }] : [];
      return [...heading, ...tables.flatMap(printed), ...drawn, ...listings.flatMap(printed)];
    },
  );
  const text = supplementary ? `Further detail: ${SECTIONS[section].toLowerCase()}` : SECTIONS[section];
  return body.length > 0 ? [{ kind: 'heading', level: 2, text }, ...body] : [];
}

/** Everything under an analysis's title. A failure to converge is never omitted: it leads the summary. */
export function resultBlocks(result: Result, { omit, supplementary }: ReportSettings): Block[] {
  const sections = (Object.keys(SECTIONS) as Section[]).filter((section) => !omit.includes(section));
  const failures = result.checks.filter(({ level }) => level === 'error');
  const checks = checksInOrder(result).filter(
    ({ level }) => level !== 'error' && (level === 'warning' || !omit.includes('checks')),
  );
  const seed =
    typeof result.options.seed === 'number' && !/\bseed/i.test(result.methods)
      ? ` The random seed was ${result.options.seed}.`
      : '';
  const methods: Block[] = [
    { kind: 'heading', level: 2, text: 'Methods' },
    { kind: 'paragraph', text: result.methods + seed },
    ...result.references.map((text): Block => ({ kind: 'paragraph', text, style: 'reference' })),
  ];
  return [
    ...failures.map((check): Block => ({ kind: 'check', check })),
    ...result.summary
      .slice(failures.length)
      .map((text): Block => ({ kind: 'paragraph', text, style: 'summary' })),
    ...(checks.length > 0 ? [{ kind: 'heading', level: 2, text: 'Checks' } as const] : []),
    ...checks.map((check): Block => ({ kind: 'check', check })),
    ...sections.flatMap((section) => sectionBlocks(result, section, false)),
    ...(omit.includes('methods') ? [] : methods),
    ...(supplementary ? sections.flatMap((section) => sectionBlocks(result, section, true)) : []),
  ];
}

/** Numbers the tables and figures in reading order. */
export function numbered(blocks: Block[]): Block[] {
  let [tables, figures] = [0, 0];
  return blocks.map((block) => {
    if (block.kind === 'figure')
      return { ...block, figure: { ...block.figure, title: `Figure ${++figures}. ${block.figure.title}` } };
    if (block.kind !== 'table') return block;
    if (!block.table.title.endsWith('(continued)')) tables++;
    return { ...block, table: { ...block.table, title: `Table ${tables}. ${block.table.title}` } };
  });
}
