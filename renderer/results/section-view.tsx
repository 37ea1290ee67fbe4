/** One tab of a result: its main tables and figures, with the specialist's folded away below. */
import { Stack, Title } from '@mantine/core';
import { useMemo } from 'react';
import { Sample } from '../../shared/data/sample';
import { findColumn } from '../../shared/data/table';
import type { StudyAnalysis } from '../../shared/project/study';
import type { Cell, Result, ResultTable } from '../../shared/report/result';
import { type Group, type Section, groupsOf } from '../../shared/report/sections';
import { count, listOf } from '../../shared/report/words';
import { Fold } from '../shell/fold';
import { changeAnalysis, findInStudy } from '../store/analyses';
import { useStudy } from '../store/study';
import { AddToSheet } from './add-to-sheet';
import { FigureCard } from './figure-card';
import { TableCard } from './table-card';

interface Props {
  analysis: StudyAnalysis;
  result: Result;
}

/** Finds the sheet's rows behind a row of a table of cases or subjects. */
function useSheetRows({ options }: Result): (row: Record<string, Cell>) => number[] {
  const column = useStudy(({ study }) => findColumn(study!.table, String(options.subject)));
  const subjects = useMemo(
    () => column && Sample.of({ rowCount: column.values.length, columns: [column] }).factor(column.name),
    [column],
  );
  return ({ row, subject }) => {
    if (typeof row === 'number') return [row];
    const members =
      subject === undefined ? undefined : subjects?.members[subjects.levels.indexOf(String(subject))];
    return Array.from(members ?? [], (index) => index + 1);
  };
}

function GroupView({ group, analysis, result }: Props & { group: Group }) {
  const { key, stale, figureEdits } = analysis;
  const sheetRows = useSheetRows(result);
  const cards = (tables: ResultTable[]) =>
    tables.map((table) => (
      <TableCard
        key={table.id}
        table={table}
        sheetRows={stale ? undefined : sheetRows}
        actions={!stale && <AddToSheet table={table} result={result} />}
      />
    ));
  return (
    <Stack gap="md">
      {group.title && (
        <Title order={3} size="h5" className="group-title">
          {group.title}
        </Title>
      )}
      {cards(group.tables)}
      {group.figures.length > 0 && (
        <div className="figures">
          {group.figures.map((figure) => (
            <FigureCard
              key={figure.id}
              figure={figure}
              isLinked={!stale}
              edit={figureEdits?.[figure.id]}
              onEdit={(edit) =>
                changeAnalysis('edit figure', key, {
                  figureEdits: { ...findInStudy(key)?.figureEdits, [figure.id]: edit },
                })
              }
            />
          ))}
        </div>
      )}
      {cards(group.listings)}
    </Stack>
  );
}

export function SectionView({ section, ...props }: Props & { section: Section }) {
  const [main, more] = [false, true].map((supplementary) => groupsOf(props.result, section, supplementary));
  const views = (groups: Group[]) =>
    groups.map((group, at) => <GroupView key={`${at} ${group.title}`} group={group} {...props} />);
  const tally = (kind: 'tables' | 'figures' | 'listings') =>
    more.reduce((total, group) => total + group[kind].length, 0);
  const amounts = [
    count(tally('tables') + tally('listings'), 'table'),
    count(tally('figures'), 'figure'),
  ].filter((words) => !words.startsWith('0'));
  return (
    <Stack gap="lg" pt="md">
      {views(main)}
      {more.length > 0 && (
        <Fold title={`Further detail: ${listOf(amounts)}`} forceOpen={main.length === 0}>
          <Stack gap="lg">{views(more)}</Stack>
        </Fold>
      )}
    </Stack>
  );
}
