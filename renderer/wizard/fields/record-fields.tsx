/** Options with named parts: a number for each parameter, new cases, and small typed-in tables. */
import { Button, CloseButton, Group, Input, Paper, Select, Stack, Text } from '@mantine/core';
import { namesFrom } from '../../../shared/analyses/frame/draft';
import type { RecordColumn } from '../../../shared/analyses/frame/fields';
import { findColumn } from '../../../shared/data/table';
import { LIST_SETTINGS } from './choice-fields';
import { parseNumber } from './parse-input';
import { type FieldProps, wrapping } from './props';
import { TypedInput } from './typed-input';

type Entries = Record<string, unknown>;
type Part = RecordColumn & { levels?: string[] };

function partsOf({ field: { control }, draft, table }: FieldProps): Part[] {
  if (control.kind === 'records') return control.columns;
  const names = 'names' in control ? namesFrom(control.names, draft, table) : [];
  return names.map((id) => ({
    id,
    label: id,
    type: 'number',
    levels: control.kind === 'profiles' ? findColumn(table, id)?.levels : undefined,
  }));
}

function Parts({
  parts,
  entries,
  owner,
  onChange,
}: {
  parts: Part[];
  entries: Entries;
  owner: string;
  onChange(entries: Entries): void;
}) {
  const set = (id: string, value: unknown) =>
    onChange(
      Object.fromEntries(
        Object.entries({ ...entries, [id]: value }).filter(([, entry]) => entry !== undefined),
      ),
    );
  return (
    <Stack gap={4} flex={1} miw={0}>
      {parts.map(({ id, label, type, levels }) => {
        const common = {
          className: 'named-input',
          size: 'xs',
          label,
          'aria-label': `${owner}: ${label}`,
        } as const;
        const shown = Object.hasOwn(entries, id) ? String(entries[id]) : '';
        if (levels)
          return (
            <Select
              key={id}
              {...common}
              {...LIST_SETTINGS}
              data={levels}
              value={shown || null}
              onChange={(level) => set(id, level ?? undefined)}
            />
          );
        return (
          <TypedInput
            key={id}
            {...common}
            shown={shown}
            onType={(text) => set(id, type === 'number' ? parseNumber(text) : text.trim() || undefined)}
          />
        );
      })}
    </Stack>
  );
}

const NOTHING_YET = (
  <Text size="xs" c="dimmed">
    Nothing to fill in until the model is chosen.
  </Text>
);

export function ValuesField(props: FieldProps<Entries>) {
  const parts = partsOf(props);
  return (
    <Input.Wrapper {...wrapping(props)} labelElement="div">
      <Group my={4}>
        {parts.length === 0 ? (
          NOTHING_YET
        ) : (
          <Parts
            parts={parts}
            entries={props.value ?? {}}
            owner={props.field.label}
            onChange={props.onChange}
          />
        )}
      </Group>
    </Input.Wrapper>
  );
}

export function RecordsField(props: FieldProps<Entries[]>) {
  const { field, value = [], onChange } = props;
  const parts = partsOf(props);
  const noun = field.control.kind === 'profiles' ? 'case' : 'row';
  return (
    <Input.Wrapper {...wrapping(props)} labelElement="div">
      <Stack gap={6} my={4} align="flex-start">
        {value.map((entries, at) => (
          <Paper key={at} withBorder p={6} w="100%">
            <Group gap={4} align="flex-start" wrap="nowrap">
              <Parts
                parts={parts}
                entries={entries}
                owner={`${field.label}, ${noun} ${at + 1}`}
                onChange={(next) => onChange(value.map((old, i) => (i === at ? next : old)))}
              />
              <CloseButton
                size="sm"
                aria-label={`Remove ${noun} ${at + 1}`}
                onClick={() => onChange(value.filter((_, i) => i !== at))}
              />
            </Group>
          </Paper>
        ))}
        {parts.length === 0 ? (
          NOTHING_YET
        ) : (
          <Button size="compact-xs" variant="default" onClick={() => onChange([...value, {}])}>
            Add a {noun}
          </Button>
        )}
      </Stack>
    </Input.Wrapper>
  );
}
