/** The strips above the grid: the filter that is on, and the first thing in the data that needs a look. */
import { Button, CloseButton, TextInput } from '@mantine/core';
import { IconAlertTriangle, IconFilter } from '@tabler/icons-react';
import { type ReactNode, useMemo, useState } from 'react';
import { type LimitWord, limitWords } from '../../shared/data/edits/types';
import {
  type SimilarLevels,
  findSimilarLevels,
  isSlipOfTyping,
} from '../../shared/data/formats/similar-levels';
import { BELOW, type Column, type Table } from '../../shared/data/table';
import { count, listOf } from '../../shared/report/words';
import { runAction } from './actions';
import { byColumn, cellNote } from './cell-display';
import { readNumber } from './dialogs/inputs';
import { edit, reportRefusal } from './editing';
import { focusGrid, select, useSheet, useTable } from './sheet-state';

const BUTTON = { size: 'compact-xs', variant: 'default' } as const;

/** A column with more levels than this holds identifiers, and comparing them all would hold up each edit. */
const MOST_LEVELS_COMPARED = 5000;

const quoted = (texts: string[], most = 4) =>
  listOf(
    texts.map((text) => `“${text}”`),
    most,
  );

function FilterStrip({ filter: { condition, keep } }: { filter: NonNullable<Table['filter']> }) {
  const kept = useMemo(() => keep.reduce((total, isKept) => total + isKept, 0), [keep]);
  return (
    <section className="sheet-advice" data-calm aria-label="Filter">
      <IconFilter size={16} aria-hidden />
      <p>
        Analyses use{' '}
        <b>
          {kept.toLocaleString('en')} of {count(keep.length, 'row')}
        </b>
        : those where <b>{condition}</b>. The others are struck through.
      </p>
      <Button {...BUTTON} onClick={() => runAction('filter')}>
        Change filter
      </Button>
      <Button {...BUTTON} onClick={() => [edit('remove filter', 'setFilter', ''), focusGrid()]}>
        Remove filter
      </Button>
    </section>
  );
}

function LimitPrompt({ name, words }: { name: string; words: LimitWord[] }) {
  const [typed, setTyped] = useState('');
  const [{ word, side, count: cells }] = words;
  const apply = () => {
    try {
      void edit('set limit', 'replaceWordsWithLimit', name, [word], side, readNumber(typed, 'The limit'));
    } catch (error) {
      reportRefusal(error);
    }
    focusGrid();
  };
  return (
    <>
      <p>
        <b>{name}</b> has “{word}” in {count(cells, 'cell')}. What is the {side === BELOW ? 'lower' : 'upper'}{' '}
        limit of the assay?
      </p>
      <TextInput
        size="xs"
        w={90}
        aria-label="Limit"
        placeholder="Limit"
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
        onKeyUp={({ key }) => key === 'Enter' && typed && apply()}
      />
      <Button {...BUTTON} disabled={typed === ''} onClick={apply}>
        Set limit
      </Button>
    </>
  );
}

function MergePrompt({ name, groups }: { name: string; groups: SimilarLevels[] }) {
  const [{ keep, others }] = groups;
  const names = new Map(groups.flatMap((group) => group.others.map((other) => [other, group.keep] as const)));
  const merge = () => [edit('merge levels', 'renameLevels', name, names), focusGrid()];
  return (
    <>
      <p>
        <b>{name}</b> has {quoted(others)} beside “{keep}”
        {groups.length > 1 && `, and likewise for ${quoted(groups.slice(1).map((group) => group.keep))}`}.
        They count as different groups.
      </p>
      <Button {...BUTTON} onClick={merge}>
        Merge them
      </Button>
    </>
  );
}

function MisfitPrompt({ column, index }: { column: Column; index: number }) {
  const misfits = column.misfits!;
  const [[row, text]] = misfits;
  function showNext() {
    const { active } = useSheet.getState().selection;
    const rows = Int32Array.from(misfits.keys()).sort();
    select({
      row: rows.find((other) => active.column === index && other > active.row) ?? rows[0],
      column: index,
    });
    focusGrid();
  }
  return (
    <>
      <p>
        <b>{column.name}</b> has {count(misfits.size, 'marked cell')}
        {misfits.size > 1 ? ', such as' : ':'} “{text.slice(0, 40)}” in row {row + 1}. {cellNote(column, row)}
      </p>
      <Button {...BUTTON} onClick={showNext}>
        {misfits.size > 1 ? 'Show next' : 'Show'}
      </Button>
    </>
  );
}

const findings = byColumn((column) => ({
  words: limitWords(column),
  groups:
    column.type === 'category' && !column.formula && column.levels!.length <= MOST_LEVELS_COMPARED
      ? findSimilarLevels(column).filter(isSlipOfTyping)
      : [],
}));

/** Each prompt has a key, so that one that was dismissed stays away. */
function promptsFor(column: Column, index: number): { key: string; prompt: ReactNode }[] {
  const { words, groups } = findings(column);
  const { name, misfits } = column;
  return [
    words.length > 0 && {
      key: `limit ${name} ${words[0].word}`,
      prompt: <LimitPrompt name={name} words={words} />,
    },
    groups.length > 0 && {
      key: `merge ${name} ${groups.map(({ others }) => others).join()}`,
      prompt: <MergePrompt name={name} groups={groups} />,
    },
    !!misfits?.size &&
      words.length === 0 && { key: `misfit ${name}`, prompt: <MisfitPrompt column={column} index={index} /> },
  ].filter((found) => !!found);
}

export function Advice() {
  const { columns, filter } = useTable();
  const [dismissed, setDismissed] = useState<string[]>([]);
  const [first, ...rest] = columns.flatMap(promptsFor).filter(({ key }) => !dismissed.includes(key));
  return (
    <>
      {filter && <FilterStrip filter={filter} />}
      {first && (
        <section key={first.key} className="sheet-advice" aria-label="Check the data" aria-live="polite">
          <IconAlertTriangle size={16} aria-hidden />
          {first.prompt}
          {rest.length > 0 && <span>{rest.length} more to check</span>}
          <CloseButton
            size="sm"
            aria-label="Not now"
            title="Not now"
            onClick={() => [setDismissed([...dismissed, first.key]), focusGrid()]}
          />
        </section>
      )}
    </>
  );
}
