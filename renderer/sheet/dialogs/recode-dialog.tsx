import { Group, Stack, Text } from '@mantine/core';
import { useMemo, useState } from 'react';
import { quoteText } from '../../../shared/data/computed/compile';
import { columnNames } from '../../../shared/data/edits/edit';
import { distinctValues } from '../../../shared/data/edits/levels';
import { findColumn } from '../../../shared/data/table';
import { quoteName } from '../../../shared/formula/expression';
import { Refusal } from '../../../shared/refusal';
import { count } from '../../../shared/report/words';
import { currentTable } from '../sheet-state';
import { addAndShow, previewNewColumn } from './compute-dialog';
import { EditDialog } from './edit-dialog';
import { Choice, TextField, freeName, likelyColumn } from './inputs';
import { Preview } from './preview';

/** More values than this are measurements or identifiers, which are not recoded one by one. */
const MOST_VALUES = 100;

const PLAIN_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;

/** The new column is numeric if every new value is a number. */
function recodeFormula(source: string, pairs: [string, string][]): string {
  const areNumbers = pairs.every(([, to]) => to === '' || PLAIN_NUMBER.test(to));
  const args = pairs.flatMap(([from, to]) => [quoteText(from), areNumbers && to !== '' ? to : quoteText(to)]);
  return `recode(${[quoteName(source), ...args].join(', ')})`;
}

export function RecodeDialog() {
  const names = columnNames(currentTable());
  const [source, setSource] = useState(likelyColumn(names));
  const [typedName, setName] = useState('');
  const [news, setNews] = useState(new Map<string, string>());
  const olds = useMemo(() => distinctValues(findColumn(currentTable(), source)!, MOST_VALUES), [source]);
  const name = typedName || freeName(`${source}_recoded`);
  const formula = () => {
    if (!olds)
      throw new Refusal(
        `${source} has more than ${MOST_VALUES} different values. Use “Group into ranges” or a computed column.`,
      );
    if (olds.length === 0) throw new Refusal(`${source} is empty. Choose another column.`);
    return recodeFormula(
      source,
      olds.map(({ text }) => [text, (news.get(text) ?? text).trim()]),
    );
  };
  return (
    <EditDialog title="Recode" verb="Add column" onSubmit={() => addAndShow('recode', name, formula())}>
      <Group grow gap="xs">
        <Choice
          data-autofocus
          label="Column"
          choices={names}
          value={source}
          onChange={(chosen) => [setSource(chosen), setNews(new Map())]}
        />
        <TextField label="Name of the new column" placeholder={name} value={typedName} onChange={setName} />
      </Group>
      <Text size="sm" c="dimmed">
        Type each new value. Give two the same to merge them, or leave one empty to make it missing.
      </Text>
      <Stack gap={4} className="sheet-list">
        {olds?.map(({ text, rows }) => (
          <Group key={text} grow gap="xs">
            <Text size="sm" truncate>
              {text}{' '}
              <Text span inherit c="dimmed">
                ({count(rows, 'row')})
              </Text>
            </Text>
            <TextField
              size="xs"
              aria-label={`New value for ${text}`}
              value={news.get(text) ?? text}
              onChange={(to) => setNews(new Map(news).set(text, to))}
            />
          </Group>
        ))}
      </Stack>
      <Preview make={previewNewColumn(name, formula)} />
    </EditDialog>
  );
}
