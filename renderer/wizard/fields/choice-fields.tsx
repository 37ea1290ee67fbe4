/** Options that are picked from a list. */
import { Checkbox, Input, MultiSelect, Select, Stack } from '@mantine/core';
import { comparedColumns, namesFrom } from '../../../shared/analyses/frame/draft';
import { fitsKind } from '../../../shared/analyses/frame/take-sample';
import { Sample } from '../../../shared/data/sample';
import { type Column, type Table, findColumn } from '../../../shared/data/table';
import { type FieldProps, MAX_LISTED, wrapping } from './props';

interface Entry {
  value: string;
  label: string;
}

const knownLevels = new WeakMap<Column, string[]>();

/** A column's levels, the reference first. */
function levelsOf(table: Table, name: unknown): string[] {
  const column = findColumn(table, String(name));
  if (!column) return [];
  if (!knownLevels.has(column)) knownLevels.set(column, Sample.of(table).factor(column.name).levels);
  return knownLevels.get(column)!;
}

function entriesOf({ field: { control, role }, table, draft }: FieldProps): Entry[] {
  const plain = (names: string[]) => names.map((value) => ({ value, label: value }));
  if ('choices' in control)
    return Object.entries(control.choices).map(([value, label]) => ({ value, label }));
  if ('names' in control) return plain([...new Set(namesFrom(control.names, draft, table))]);
  if (control.kind === 'level') return plain(levelsOf(table, draft[control.of]));
  return columnEntries(table.columns.filter((column) => fitsKind(column, role!.accepts)));
}

export function columnEntries(columns: Column[]): Entry[] {
  return columns.map(({ name, label }) => ({
    value: name,
    label: label && label !== name ? `${name} (${label})` : name,
  }));
}

/** A chosen value stays in sight even where it no longer fits, so that its problem makes sense. */
export function including(entries: Entry[], chosen: string[]): Entry[] {
  const listed = new Set(entries.map(({ value }) => value));
  return [
    ...entries,
    ...chosen.filter((value) => !listed.has(value)).map((value) => ({ value, label: value })),
  ];
}

export const LIST_SETTINGS = {
  limit: MAX_LISTED,
  nothingFoundMessage: 'Nothing fits here',
  maxDropdownHeight: 260,
  clearButtonProps: { 'aria-label': 'Clear' },
};

export function OneField(props: FieldProps<string | number>) {
  const { field, value, onChange } = props;
  const empty = field.schema.safeParse(undefined);
  const isOptional = !field.needed && empty.success && empty.data === undefined;
  const chosen = value === undefined ? null : String(value);
  return (
    <Select
      {...wrapping(props)}
      {...LIST_SETTINGS}
      data={including(entriesOf(props), chosen === null ? [] : [chosen])}
      value={chosen}
      placeholder={isOptional ? 'Optional' : 'Choose…'}
      searchable={field.control.kind !== 'choice'}
      selectFirstOptionOnChange
      allowDeselect={isOptional}
      clearable={isOptional}
      onChange={(next) => onChange(next ?? undefined)}
    />
  );
}

export function ManyField(props: FieldProps<string[]>) {
  const { value = [], onChange } = props;
  return (
    <MultiSelect
      {...wrapping(props)}
      {...LIST_SETTINGS}
      data={including(entriesOf(props), value)}
      value={value}
      placeholder={value.length === 0 ? 'Choose…' : undefined}
      searchable
      selectFirstOptionOnChange
      onChange={onChange}
    />
  );
}

export function FlagField({ field, value, onChange, error }: FieldProps<boolean>) {
  return (
    <Checkbox
      label={field.label}
      description={field.help}
      error={error}
      checked={!!value}
      onChange={(event) => onChange(event.currentTarget.checked)}
    />
  );
}

export function ReferencesField(props: FieldProps<Record<string, string | number>>) {
  const { definition, draft, table, value = {}, onChange } = props;
  return (
    <Input.Wrapper {...wrapping(props)} labelElement="div">
      <Stack gap={4} my={4}>
        {comparedColumns(definition, draft, table).map((name) => (
          <Select
            {...LIST_SETTINGS}
            key={name}
            className="named-input"
            label={name}
            aria-label={`Reference level of ${name}`}
            size="xs"
            data={levelsOf(table, name)}
            value={String((Object.hasOwn(value, name) ? value[name] : levelsOf(table, name)[0]) ?? '')}
            allowDeselect={false}
            onChange={(level) => onChange({ ...value, [name]: level })}
          />
        ))}
      </Stack>
    </Input.Wrapper>
  );
}
