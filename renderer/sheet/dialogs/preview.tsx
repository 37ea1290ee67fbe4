import { Table as Grid, Text } from '@mantine/core';
import { useMemo } from 'react';
import { indicesFrom } from '../../../shared/data/edits/edit';
import { type Column, type Table, pickRows } from '../../../shared/data/table';
import { count } from '../../../shared/report/words';
import { cellNote, shownText } from '../cell-display';
import { currentTable } from '../sheet-state';
import { attempt } from './edit-dialog';

/** A preview is worked out on about this many cells, so that it keeps up with typing. */
const MOST_CELLS = 50_000;
const SHOWN = { rows: 4, columns: 6 };

function firstRows({ rowCount, columns }: Table): Table {
  const rows = indicesFrom(0, Math.min(rowCount, Math.ceil(MOST_CELLS / columns.length)) - 1);
  return { rowCount: rows.length, columns: columns.map((column) => pickRows(column, rows)) };
}

function Marked({ column: { misfits }, column }: { column: Column }) {
  const [row] = misfits?.keys() ?? [];
  if (row === undefined) return null;
  return (
    <Text size="sm" className="sheet-warning">
      {count(misfits!.size, 'cell')} will be marked, starting in row {row + 1}. {cellNote(column, row)}
    </Text>
  );
}

/** The first rows of what a dialog will make. `make` gives the columns to show, with the new one last. */
export function Preview({ make }: { make(table: Table): Column[] }) {
  const table = currentTable();
  const sample = useMemo(() => firstRows(table), [table]);
  const { value, refusal } = attempt(() => make(sample));
  const columns = value?.slice(-SHOWN.columns) ?? [];
  const rows = Array.from(indicesFrom(0, Math.min(SHOWN.rows, columns[0]?.values.length ?? 0) - 1));
  return (
    <div style={{ minHeight: '9.5rem' }}>
      <Text size="sm" c="dimmed" role="status">
        {refusal ?? 'The first rows will be:'}
      </Text>
      {columns.length > 0 && (
        <>
          <Grid
            className="sheet-preview"
            aria-label="Preview"
            withTableBorder
            withColumnBorders
            verticalSpacing={2}
            w="auto"
            my={4}
          >
            <Grid.Thead>
              <Grid.Tr>
                {columns.map(({ name }, j) => (
                  <Grid.Th key={j}>{name}</Grid.Th>
                ))}
              </Grid.Tr>
            </Grid.Thead>
            <Grid.Tbody>
              {rows.map((row) => (
                <Grid.Tr key={row}>
                  {columns.map((column, j) => (
                    <Grid.Td key={j} ta={column.levels ? 'left' : 'right'}>
                      {shownText(column, row) || '\u00a0'}
                    </Grid.Td>
                  ))}
                </Grid.Tr>
              ))}
            </Grid.Tbody>
          </Grid>
          <Marked column={columns.at(-1)!} />
        </>
      )}
    </div>
  );
}
