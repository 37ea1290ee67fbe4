import { Button, Checkbox, Group, Text } from '@mantine/core';
import { useState } from 'react';
import { columnNames } from '../../../shared/data/edits/edit';
import { longToWide, splitNames, wideToLong } from '../../../shared/data/edits/reshape';
import { count } from '../../../shared/report/words';
import { notify } from '../../store/notices';
import { currentTable, select } from '../sheet-state';
import type { Step } from '../background/operations';
import { type Change, EditDialog } from './edit-dialog';
import { Choice, ColumnsField, TextField, freeName, replaceAt, selectedColumns } from './inputs';
import { Preview } from './preview';

const IDENTIFIER_NAME = /(^|[\s_.])id$|^id[\s_.]|subject|patient|participant/i;
const OCCASION_NAME = /visit|occasion|time|week|day|month|period/i;

const namedLike = (pattern: RegExp) => columnNames(currentTable()).find((name) => pattern.test(name));

function reshape(label: string, step: Step): Change {
  const hadFormulas = currentTable().columns.some(({ formula }) => formula);
  function afterwards() {
    select({ row: 0, column: 0 });
    const { rowCount, columns } = currentTable();
    const frozen = hadFormulas ? ' Computed columns now hold plain values.' : '';
    notify(
      `The data now have ${count(rowCount, 'row')} and ${count(columns.length, 'column')}.${frozen} Undo brings the former shape back.`,
    );
  }
  return { label, steps: [step], afterwards };
}

/** The selected columns; or else those named alike but for a closing number, as sbp_0 and sbp_12 are. */
function likelyMeasures(): string[][] {
  if (selectedColumns().length > 1) return [selectedColumns()];
  const byStem = new Map<string, string[]>();
  for (const name of columnNames(currentTable())) {
    const stem = /^(\D+)\d+$/.exec(name)?.[1];
    if (stem) byStem.set(stem, [...(byStem.get(stem) ?? []), name]);
  }
  const groups = [...byStem.values()].filter((names) => names.length > 1);
  const visitsOf = (names: string[]) => splitNames(names).labels.join();
  return groups.length > 0 ? groups.filter((names) => visitsOf(names) === visitsOf(groups[0])) : [[]];
}

export function WideToLongDialog() {
  const [measures, setMeasures] = useState(() => likelyMeasures().map((columns) => ({ name: '', columns })));
  const [occasion, setOccasion] = useState(freeName('visit'));
  const [typedLabels, setLabels] = useState('');
  const [isNumbered, setNumbered] = useState(!namedLike(IDENTIFIER_NAME));
  const { labels } = splitNames(measures[0].columns);
  const stemOf = (columns: string[]) => splitNames(columns).stem || 'value';
  const plan = {
    occasion,
    labels: typedLabels ? typedLabels.split(/[;,]/).map((label) => label.trim()) : labels,
    measures: measures
      .filter(({ columns }, k) => k === 0 || columns.length > 0)
      .map(({ name, columns }) => ({ name: name || stemOf(columns), columns })),
    identifier: isNumbered ? freeName('patient') : undefined,
  };
  const another = (
    <Button variant="default" onClick={() => setMeasures([...measures, { name: '', columns: [] }])}>
      Add another measurement
    </Button>
  );
  return (
    <EditDialog
      title="Wide to long: one row for each visit"
      verb="Reshape"
      size="xl"
      onSubmit={() => reshape('wide to long', ['wideToLong', plan])}
      aside={another}
    >
      {measures.map(({ name, columns }, k) => (
        <Group key={k} gap="xs" align="end" wrap="nowrap">
          <div style={{ flex: 1 }}>
            <ColumnsField
              label={`Columns of ${k === 0 ? 'one' : 'another'} measurement, in the order of the visits`}
              value={columns}
              onChange={(chosen) => setMeasures(replaceAt(measures, k, { columns: chosen }))}
            />
          </div>
          <TextField
            data-autofocus={k === 0 || undefined}
            label="Their new name"
            placeholder={stemOf(columns)}
            value={name}
            onChange={(typed) => setMeasures(replaceAt(measures, k, { name: typed }))}
          />
        </Group>
      ))}
      <Group grow gap="xs">
        <TextField label="Name of the column of visits" value={occasion} onChange={setOccasion} />
        <TextField
          label="Its values, with commas between"
          placeholder={labels.join(', ')}
          value={typedLabels}
          onChange={setLabels}
        />
      </Group>
      <Checkbox
        label="Add a column that numbers the patients (needed if there is no identifier)"
        checked={isNumbered}
        onChange={({ target }) => setNumbered(target.checked)}
      />
      <Preview make={(table) => wideToLong(table, plan).table.columns} />
    </EditDialog>
  );
}

export function LongToWideDialog() {
  const names = columnNames(currentTable());
  const [identifiers, setIdentifiers] = useState([namedLike(IDENTIFIER_NAME) ?? names[0]]);
  const [occasion, setOccasion] = useState(namedLike(OCCASION_NAME) ?? names[1] ?? names[0]);
  const plan = { identifiers, occasion };
  return (
    <EditDialog
      title="Long to wide: one row for each patient"
      verb="Reshape"
      size="xl"
      onSubmit={() => reshape('long to wide', ['longToWide', plan])}
    >
      <Group grow gap="xs" align="end">
        <ColumnsField label="Whose row it is" value={identifiers} onChange={setIdentifiers} />
        <Choice
          data-autofocus
          label="Which visit it is"
          choices={names}
          value={occasion}
          onChange={setOccasion}
        />
      </Group>
      <Text size="sm" c="dimmed">
        A column that never changes within a patient stays as it is. Every other becomes one column for each
        visit.
      </Text>
      <Preview make={(table) => longToWide(table, plan).table.columns.slice(0, 6)} />
    </EditDialog>
  );
}
