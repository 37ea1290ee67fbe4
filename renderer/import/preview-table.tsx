import { NativeSelect, Text } from '@mantine/core';
import { type Column, type ColumnType, type Table, cellText } from '../../shared/data/table';
import { type Editing, ownSettings, withColumn } from './editing';

/** Enough to judge a reading by, and few enough to draw at once. */
const SHOWN = { rows: 20, columns: 100, characters: 200 };

const TYPES: { value: ColumnType; label: string }[] = [
  { value: 'number', label: 'Number' },
  { value: 'category', label: 'Category' },
  { value: 'date', label: 'Date' },
  { value: 'text', label: 'Text' },
];

function Cell({ column, row }: { column: Column; row: number }) {
  const text = cellText(column, row).slice(0, SHOWN.characters);
  const isMisfit = column.misfits?.has(row);
  return (
    <td
      data-type={column.type}
      data-misfit={isMisfit || undefined}
      title={isMisfit ? `Not a ${column.type}. It is kept, and marked in the sheet.` : undefined}
    >
      {text}
    </td>
  );
}

export function PreviewTable({ table, settings, onChange }: Editing & { table: Table }) {
  const columns = table.columns.slice(0, SHOWN.columns);
  const rows = Array.from({ length: Math.min(SHOWN.rows, table.rowCount) }, (_, row) => row);
  const cut = [
    rows.length < table.rowCount && `${rows.length} rows`,
    columns.length < table.columns.length && `${columns.length} columns`,
  ].filter(Boolean);
  return (
    <div>
      <div className="import-table" role="region" aria-label="Preview" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <td />
              {columns.map(({ name, label, unit, type }) => (
                <th key={name} scope="col" title={label ?? name}>
                  <div className="import-name">{unit ? `${name} (${unit})` : name}</div>
                  <NativeSelect
                    size="xs"
                    aria-label={`Type of ${name}`}
                    data={TYPES}
                    value={ownSettings(settings, name).type ?? type}
                    onChange={({ currentTarget }) =>
                      onChange(withColumn(settings, name, { type: currentTarget.value as ColumnType }))
                    }
                  />
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr key={row}>
                <th scope="row">{row + 1}</th>
                {columns.map((column) => (
                  <Cell key={column.name} column={column} row={row} />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {cut.length > 0 && (
        <Text size="xs" c="dimmed" mt={4}>
          The first {cut.join(' and ')} are shown.
        </Text>
      )}
    </div>
  );
}
