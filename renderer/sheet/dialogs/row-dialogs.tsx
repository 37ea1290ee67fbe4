import { Group, Text } from '@mantine/core';
import { useState } from 'react';
import { columnNames } from '../../../shared/data/edits/edit';
import type { SortKey } from '../../../shared/data/edits/rows';
import { Refusal } from '../../../shared/refusal';
import { currentTable, select, useSheet } from '../sheet-state';
import { type Change, EditDialog } from './edit-dialog';
import { Choice, TextField, likelyColumn, replaceAt } from './inputs';

const DIRECTIONS = { up: 'Smallest or earliest first', down: 'Largest or latest first' };

export function SortDialog() {
  const names = columnNames(currentTable());
  const [keys, setKeys] = useState<SortKey[]>([
    { column: likelyColumn(names) },
    { column: '' },
    { column: '' },
  ]);
  const sort = (): Change => ({
    label: 'sort',
    steps: [['sortRows', keys.filter(({ column }) => column !== '')]],
  });
  return (
    <EditDialog title="Sort rows" verb="Sort" onSubmit={sort}>
      {keys.map(({ column, descending }, k) => (
        <Group key={k} grow gap="xs" align="end">
          <Choice
            data-autofocus
            label={k === 0 ? 'Sort by' : 'Then by'}
            choices={k === 0 ? names : ['', ...names]}
            value={column}
            onChange={(chosen) => setKeys(replaceAt(keys, k, { column: chosen }))}
          />
          <Choice
            aria-label={`Direction ${k + 1}`}
            choices={DIRECTIONS}
            value={descending ? 'down' : 'up'}
            onChange={(chosen) => setKeys(replaceAt(keys, k, { descending: chosen === 'down' }))}
          />
        </Group>
      ))}
      <Text size="sm" c="dimmed">
        Whole rows move, so they get new row numbers. Categories go in the order of their levels, and empty
        cells last.
      </Text>
    </EditDialog>
  );
}

export function GoToRowDialog() {
  const [typed, setTyped] = useState('');
  function go() {
    const [row, { rowCount }] = [Number(typed.replaceAll(',', '')), currentTable()];
    if (!Number.isInteger(row) || row < 1 || row > rowCount)
      throw new Refusal(`There is no such row. Type a number from 1 to ${rowCount}.`);
    select({ ...useSheet.getState().selection.active, row: row - 1 });
  }
  return (
    <EditDialog title="Go to row" verb="Go" size="xs" onSubmit={go}>
      <TextField data-autofocus label="Row number" inputMode="numeric" value={typed} onChange={setTyped} />
    </EditDialog>
  );
}
