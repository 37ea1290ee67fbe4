import { ActionIcon, Button, Group, Input, Radio, Stack, Text } from '@mantine/core';
import { IconArrowDown, IconArrowUp } from '@tabler/icons-react';
import { useState } from 'react';
import { distinctValues } from '../../../shared/data/edits/levels';
import type { Column, ColumnType } from '../../../shared/data/table';
import { count } from '../../../shared/report/words';
import { TYPE_NAMES } from '../cell-display';
import { useSheet } from '../sheet-state';
import type { Step } from '../background/operations';
import { type Change, EditDialog } from './edit-dialog';
import { Choice, TextField, replaceAt } from './inputs';

/** More levels than this are identifiers, which are not ordered by hand. */
const MOST_LEVELS = 100;

const TYPE_HELP: Record<ColumnType, string> = {
  number: 'Measurements, with limits such as <50.',
  category: 'Groups, such as treatment arms.',
  date: 'Days, with or without a time.',
  text: 'Notes and identifiers.',
};

interface Level {
  text: string;
  rows: number;
  renamed: string;
}

interface LevelsProps {
  levels: Level[];
  onChange(levels: Level[]): void;
  reference?: string;
  onReference(level: string): void;
  isComputed: boolean;
}

function Levels({ levels, onChange, reference = levels[0].text, onReference, isComputed }: LevelsProps) {
  const swap = (a: number, b: number) =>
    levels[b] && onChange(levels.map((level, k) => (k === a ? levels[b] : k === b ? levels[a] : level)));
  return (
    <Input.Wrapper
      label="Levels"
      labelElement="div"
      description="In the order of tables and plots. Others are compared with the reference. Two given the same name merge."
    >
      <Stack gap={4} p={3} className="sheet-list">
        {levels.map(({ text, rows, renamed }, k) => (
          <Group key={text} gap="xs" wrap="nowrap">
            <TextField
              size="xs"
              flex={1}
              aria-label={`Name of level ${text}`}
              readOnly={isComputed}
              value={renamed}
              onChange={(to) => onChange(replaceAt(levels, k, { renamed: to }))}
            />
            <Text size="xs" c="dimmed" w={80} ta="right">
              {count(rows, 'row')}
            </Text>
            <Radio
              size="xs"
              name="reference"
              label="Reference"
              aria-label={`Reference: ${text}`}
              checked={text === reference}
              onChange={() => onReference(text)}
            />
            <ActionIcon variant="default" aria-label={`Move ${text} up`} onClick={() => swap(k, k - 1)}>
              <IconArrowUp size={14} aria-hidden />
            </ActionIcon>
            <ActionIcon variant="default" aria-label={`Move ${text} down`} onClick={() => swap(k, k + 1)}>
              <IconArrowDown size={14} aria-hidden />
            </ActionIcon>
          </Group>
        ))}
      </Stack>
    </Input.Wrapper>
  );
}

const levelsOf = (column: Column): Level[] =>
  (column.type === 'category' ? (distinctValues(column, MOST_LEVELS) ?? []) : []).map((level) => ({
    ...level,
    renamed: level.text,
  }));

export function ColumnDialog({ column }: { column: Column }) {
  const [name, setName] = useState(column.name);
  const [type, setType] = useState(column.type);
  const [label, setLabel] = useState(column.label ?? '');
  const [unit, setUnit] = useState(column.unit ?? '');
  const [codes, setCodes] = useState(column.missingCodes?.join('; ') ?? '');
  const [reference, setReference] = useState(column.reference);
  const [initialLevels] = useState(() => levelsOf(column));
  const [levels, setLevels] = useState(initialLevels);
  const isComputed = column.formula !== undefined;

  function submit(): Change {
    const old = column.name;
    const names = new Map(
      levels.map(({ text, renamed }) => [text, renamed === text ? text : renamed.trim()]),
    );
    const levelSteps: Step[] = [
      ['orderLevels', old, [...names.keys()]],
      ['renameLevels', old, names],
    ];
    return {
      label: 'column settings',
      steps: [
        ['describeColumn', old, { label: label.trim(), unit: unit.trim(), reference }],
        ...(levels === initialLevels ? [] : levelSteps),
        ['setColumnType', old, type],
        ['setMissingCodes', old, codes.split(/;|,\s|,(?=-)/)],
        ['renameColumn', old, name],
      ],
    };
  }

  const formulaButton = isComputed && (
    <Button variant="default" onClick={() => useSheet.setState({ dialog: 'edit-formula' })}>
      Change formula…
    </Button>
  );
  return (
    <EditDialog title={`Column ${column.name}`} verb="Apply" onSubmit={submit} aside={formulaButton}>
      <Group grow gap="xs">
        <TextField
          data-autofocus
          label="Name"
          value={name}
          onChange={setName}
          onFocus={({ target }) => target.select()}
        />
        <TextField label="Unit" placeholder="Such as mg/L" value={unit} onChange={setUnit} />
      </Group>
      <TextField
        label="Label"
        description="A fuller name, for the axes of plots."
        value={label}
        onChange={setLabel}
      />
      {!isComputed && (
        <Group grow gap="xs" align="end">
          <Choice
            label="Type"
            description={TYPE_HELP[type]}
            choices={TYPE_NAMES}
            value={type}
            onChange={(chosen) => setType(chosen as ColumnType)}
          />
          <TextField
            label="Missing codes"
            description="Values that mean “not known”: -99; 999"
            value={codes}
            onChange={setCodes}
          />
        </Group>
      )}
      {type === 'category' && levels.length > 0 && (
        <Levels {...{ levels, reference, isComputed }} onChange={setLevels} onReference={setReference} />
      )}
    </EditDialog>
  );
}
