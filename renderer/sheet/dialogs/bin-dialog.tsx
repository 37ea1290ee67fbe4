import { Button, Group } from '@mantine/core';
import { useState } from 'react';
import { quoteName } from '../../../shared/formula/expression';
import { Refusal } from '../../../shared/refusal';
import { ask, reportRefusal } from '../editing';
import { addAndShow, previewNewColumn } from './compute-dialog';
import { EditDialog } from './edit-dialog';
import { Choice, TextField, freeName, isNumeric, likelyColumn, namesWhere, readNumber } from './inputs';
import { Preview } from './preview';

const EQUAL_GROUPS = { Halves: 2, Thirds: 3, Quarters: 4 };

/** Cut points are rounded to this many figures, since they become the names of the groups. */
const CUT_FIGURES = 4;

async function equalCuts(source: string, groups: number): Promise<string> {
  const cuts = await ask('cut points', 'equalCuts', source, groups);
  return [...new Set(cuts.map((cut) => Number(cut.toPrecision(CUT_FIGURES))))].join(' ');
}

export function BinDialog() {
  const names = namesWhere(isNumeric);
  const [source, setSource] = useState(likelyColumn(names));
  const [typedName, setName] = useState('');
  const [cuts, setCuts] = useState('');
  const name = typedName || freeName(`${source}_group`);
  const formula = () => {
    if (source === '')
      throw new Refusal('There is no numeric column to group. Change a column’s type first.');
    const points = cuts
      .split(/,\s+|[\s;]+|,$/)
      .filter(Boolean)
      .map((typed) => readNumber(typed, 'Each cut point'));
    if (points.length === 0) throw new Refusal('Type the cut points, or choose groups of equal size.');
    return `bin(${[quoteName(source), ...points].join(', ')})`;
  };
  return (
    <EditDialog
      title="Group into ranges"
      verb="Add column"
      onSubmit={() => addAndShow('group into ranges', name, formula())}
    >
      <Group grow gap="xs">
        <Choice label="Column" choices={names} value={source} onChange={setSource} />
        <TextField label="Name of the new column" placeholder={name} value={typedName} onChange={setName} />
      </Group>
      <Group gap="xs" align="end">
        <TextField
          data-autofocus
          flex={1}
          label="Cut points"
          description="With spaces between, such as 18.5 25 30. A value at a cut goes in the higher group."
          value={cuts}
          onChange={setCuts}
        />
        {Object.entries(EQUAL_GROUPS).map(([label, groups]) => (
          <Button
            key={label}
            variant="default"
            px="xs"
            disabled={source === ''}
            onClick={() => equalCuts(source, groups).then(setCuts, reportRefusal)}
          >
            {label}
          </Button>
        ))}
      </Group>
      <Preview make={previewNewColumn(name, formula)} />
    </EditDialog>
  );
}
