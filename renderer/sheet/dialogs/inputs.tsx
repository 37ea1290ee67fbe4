/** Controls that several dialogs share. */
import {
  MultiSelect,
  NativeSelect,
  type NativeSelectProps,
  TextInput,
  type TextInputProps,
} from '@mantine/core';
import { claimName } from '../../../shared/data/edits/columns';
import { columnNames } from '../../../shared/data/edits/edit';
import { parseCell } from '../../../shared/data/parse-cell';
import type { Column } from '../../../shared/data/table';
import { Refusal } from '../../../shared/refusal';
import { activeColumn, currentTable, selectedRange } from '../sheet-state';

type Controlled<Props> = Omit<Props, 'value' | 'onChange' | 'data'> & {
  value: string;
  onChange(value: string): void;
};

/** A list longer than this is searched by typing. */
const MOST_OFFERED = 200;

export const isNumeric = ({ type }: Column) => type === 'number';

export const namesWhere = (fits: (column: Column) => boolean) =>
  currentTable()
    .columns.filter(fits)
    .map(({ name }) => name);

/** The active column if it is among the names, or else the first of them. */
export const likelyColumn = (names: string[]) =>
  names.find((name) => name === activeColumn()?.name) ?? names[0] ?? '';

export function selectedColumns(): string[] {
  const { left, right } = selectedRange();
  return columnNames(currentTable()).slice(left, right + 1);
}

export const freeName = (wanted: string) => claimName(wanted, new Set(columnNames(currentTable())));

/** @param what Starts the refusal, as in "The limit". */
export function readNumber(typed: string, what: string): number {
  const cell = parseCell(typed, 'number');
  if (cell.kind !== 'value')
    throw new Refusal(`${what} must be a number${typed ? `, not "${typed}"` : ''}. Write it as 1250.5.`);
  return cell.value;
}

export function TextField({ onChange, ...props }: Controlled<TextInputProps>) {
  return <TextInput spellCheck={false} {...props} onChange={({ target }) => onChange(target.value)} />;
}

/** `choices` are values, or values with their words. */
export function Choice({
  choices,
  onChange,
  ...props
}: Controlled<NativeSelectProps> & { choices: string[] | Record<string, string> }) {
  const data = Array.isArray(choices)
    ? choices
    : Object.entries(choices).map(([value, label]) => ({ value, label }));
  return <NativeSelect {...props} data={data} onChange={({ target }) => onChange(target.value)} />;
}

export function ColumnsField(props: {
  label: string;
  description?: string;
  value: string[];
  onChange(names: string[]): void;
}) {
  return (
    <MultiSelect
      {...props}
      data={columnNames(currentTable())}
      searchable
      hidePickedOptions
      limit={MOST_OFFERED}
    />
  );
}

/** The list with one entry changed. */
export const replaceAt = <Item,>(items: Item[], at: number, change: Partial<Item>) =>
  items.map((item, k) => (k === at ? { ...item, ...change } : item));
