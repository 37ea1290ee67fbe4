import { Group, Text } from '@mantine/core';
import { useMemo, useState } from 'react';
import { distinctValues } from '../../../shared/data/edits/levels';
import { ABOVE, BELOW, findColumn } from '../../../shared/data/table';
import { Refusal } from '../../../shared/refusal';
import { count } from '../../../shared/report/words';
import { currentTable } from '../sheet-state';
import { type Change, EditDialog } from './edit-dialog';
import { Choice, TextField, isNumeric, likelyColumn, namesWhere, readNumber } from './inputs';

/** A flag takes two values, or three where it tells both ends apart. */
const MOST_FLAG_VALUES = 3;

const SIDES = { below: 'Below the number (<50)', above: 'Above the number (>50)' };

export function LimitsDialog() {
  const flags = useMemo(() => namesWhere((column) => !!distinctValues(column, MOST_FLAG_VALUES)?.length), []);
  const measured = namesWhere((column) => isNumeric(column) && column.formula === undefined);
  const [name, setName] = useState(likelyColumn(measured));
  const [flag, setFlag] = useState(
    flags.find((other) => /cens|flag|blq|lo[dq]/i.test(other)) ?? flags.find((other) => other !== name) ?? '',
  );
  const [chosenValue, setValue] = useState<string>();
  const [side, setSide] = useState('below');
  const [limit, setLimit] = useState('');
  const values = useMemo(
    () => (flag ? distinctValues(findColumn(currentTable(), flag)!, MOST_FLAG_VALUES)! : []),
    [flag],
  );
  const flagged = values.find(({ text }) => text === chosenValue) ?? values.at(-1);

  function submit(): Change {
    if (!flagged || !name)
      throw new Refusal(
        'This needs a numeric column, and another of 0s and 1s. Or type limits straight into cells, as <50.',
      );
    const rule = {
      flag,
      flagged: flagged.text,
      side: side === 'below' ? BELOW : ABOVE,
      limit: limit ? readNumber(limit, 'The limit') : undefined,
    };
    return { label: 'mark limits', steps: [['markLimits', name, rule]] };
  }

  return (
    <EditDialog title="Limits from a flag column" verb="Mark limits" onSubmit={submit}>
      <Choice data-autofocus label="Measurements" choices={measured} value={name} onChange={setName} />
      <Group grow gap="xs">
        <Choice label="Flag column" choices={flags} value={flag} onChange={setFlag} />
        <Choice
          label="Its value at a limit"
          choices={values.map(({ text }) => text)}
          value={flagged?.text ?? ''}
          onChange={setValue}
        />
      </Group>
      <Group grow gap="xs">
        <Choice label="The true value is" choices={SIDES} value={side} onChange={setSide} />
        <TextField label="Limit for flagged rows with no number" value={limit} onChange={setLimit} />
      </Group>
      {flagged && (
        <Text size="sm" role="status">
          In the {count(flagged.rows, 'row')} where {flag} is {flagged.text}, the number in {name} will be
          taken as the limit.
        </Text>
      )}
    </EditDialog>
  );
}
