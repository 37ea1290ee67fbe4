import { Button, Group, Text } from '@mantine/core';
import { IconCopy } from '@tabler/icons-react';
import { type ReactNode, useMemo, useState } from 'react';
import { clipboardTable } from '../../shared/report/html-table';
import type { Cell, ResultTable } from '../../shared/report/result';
import { displayTable, flaggedFirst, isPerUnit } from '../../shared/report/table-display';
import { formatNumber } from '../../shared/report/words';
import { bridge } from '../bridge';
import { notify } from '../store/notices';
import { useView } from '../store/view';
import { clickRows } from './selection';

const PAGE_ROWS = { perUnit: 12, other: 60 };

interface Props {
  table: ResultTable;
  /** The sheet's rows behind a row of the table, where it can be selected. */
  sheetRows?(row: Record<string, Cell>): number[];
  actions?: ReactNode;
}

type Sorting = { column: number; descending: boolean } | null;

function sortedRows(table: ResultTable, sorting: Sorting): ResultTable['rows'] {
  if (!sorting) return isPerUnit(table) ? flaggedFirst(table.rows) : table.rows;
  const { id } = table.columns[sorting.column];
  const compare = (a: Cell, b: Cell) => Number(a) - Number(b) || String(a).localeCompare(String(b), 'en');
  const sign = sorting.descending ? -1 : 1;
  return [...table.rows].sort(
    (a, b) => Number(a[id] === null) - Number(b[id] === null) || sign * compare(a[id], b[id]),
  );
}

export function TableCard({ table, sheetRows, actions }: Props) {
  const [sorting, setSorting] = useState<Sorting>(null);
  const [wanted, setStart] = useState(0);
  const size = isPerUnit(table) ? PAGE_ROWS.perUnit : PAGE_ROWS.other;
  const start = wanted < table.rows.length ? wanted : 0;
  const isLong = table.rows.length > size;
  const rows = useMemo(() => sortedRows(table, sorting), [table, sorting]);
  const display = useMemo(
    () => displayTable(table, rows.slice(start, start + size)),
    [table, rows, start, size],
  );
  const selected = useView((state) => state.selectedRows);

  async function copy() {
    await bridge.writeClipboard(clipboardTable(displayTable(table, rows)));
    notify('The table is copied. Paste it into Word or Excel.');
  }

  function sortBy(column: number) {
    setSorting({ column, descending: sorting?.column !== column || !sorting.descending });
    setStart(0);
  }

  const direction = (j: number) =>
    sorting?.column === j ? (sorting.descending ? 'descending' : 'ascending') : undefined;
  return (
    <div className="table-card" data-table={table.id}>
      <Group justify="space-between" gap="xs" wrap="nowrap" align="flex-start">
        <div className="item-title">{display.title}</div>
        <Group gap={2} wrap="nowrap" flex="none">
          {actions}
          <Button
            size="compact-xs"
            variant="subtle"
            leftSection={<IconCopy size={14} />}
            aria-label={`Copy ${table.title}`}
            onClick={copy}
          >
            Copy
          </Button>
        </Group>
      </Group>
      <div className="table-scroll" tabIndex={0} role="group" aria-label={table.title}>
        <table className="result-table">
          <thead>
            <tr>
              {display.columns.map(({ title, numeric }, j) => (
                <th key={j} scope="col" data-numeric={numeric} aria-sort={direction(j)}>
                  {isLong ? <button onClick={() => sortBy(j)}>{title}</button> : title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {display.rows.map(({ cells, flagged, source }, i) => {
              const linked = (source && sheetRows?.(source)) ?? [];
              const isSelected = linked.length > 0 && selected.includes(linked[0]);
              return (
                <tr
                  key={i}
                  data-flagged={flagged}
                  data-selected={isSelected}
                  onClick={(event) => linked.length > 0 && clickRows(linked, event)}
                >
                  {cells.map(({ text, pad }, j) => (
                    <td
                      key={j}
                      data-numeric={display.columns[j].numeric}
                      data-long={text.length > 22}
                      style={pad > 0 ? { paddingRight: `calc(0.5rem + ${pad}ch)` } : undefined}
                    >
                      {j === 0 && linked.length > 0 ? (
                        <button aria-pressed={isSelected}>{text}</button>
                      ) : (
                        text
                      )}
                    </td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      {isLong && (
        <Group gap="xs" mt={4}>
          <Button
            size="compact-xs"
            variant="default"
            disabled={start === 0}
            onClick={() => setStart(start - size)}
          >
            Previous
          </Button>
          <Button
            size="compact-xs"
            variant="default"
            disabled={start + size >= rows.length}
            onClick={() => setStart(start + size)}
          >
            Next
          </Button>
          <Text size="xs" c="dimmed">
            {start + 1} to {Math.min(start + size, rows.length)} of {formatNumber(rows.length)}. Click a
            heading to sort.
          </Text>
        </Group>
      )}
      {display.note && <p className="note">{display.note}</p>}
    </div>
  );
}
