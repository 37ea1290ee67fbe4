/** Copies fitted values, residuals or influence measures from a table of cases into the sheet. */
import { Button, Checkbox, Group, Modal, Stack, Text } from '@mantine/core';
import { IconTablePlus } from '@tabler/icons-react';
import { useState } from 'react';
import { addResultColumns, addableColumns } from '../../shared/project/add-result-columns';
import type { Result, ResultTable } from '../../shared/report/result';
import { reportRefusal } from '../sheet/editing';
import { notify } from '../store/notices';
import { changeStudy } from '../store/study';

export function AddToSheet({ table, result }: { table: ResultTable; result: Result }) {
  const [chosen, setChosen] = useState<string[] | null>(null);
  const columns = addableColumns(table);
  if (columns.length === 0) return null;

  function add() {
    try {
      changeStudy('add columns', (study) => addResultColumns(study, table, chosen!, result.options));
      notify('Added at the right-hand end of the sheet. The new columns do not follow later edits.');
    } catch (error) {
      reportRefusal(error);
    }
    setChosen(null);
  }

  return (
    <>
      <Button
        size="compact-xs"
        variant="subtle"
        leftSection={<IconTablePlus size={14} />}
        aria-label={`Add to sheet: ${table.title}`}
        onClick={() => setChosen([])}
      >
        Add to sheet
      </Button>
      {chosen && (
        <Modal opened onClose={() => setChosen(null)} title="Add to the sheet">
          <Checkbox.Group label="Which columns?" value={chosen} onChange={setChosen}>
            <Stack gap={6} my="xs">
              {columns.map(({ id, title }) => (
                <Checkbox key={id} value={id} label={title} />
              ))}
            </Stack>
          </Checkbox.Group>
          <Group justify="space-between">
            <Text size="xs" c="dimmed">
              Rows that the analysis left out stay empty.
            </Text>
            <Button disabled={chosen.length === 0} onClick={add}>
              Add
            </Button>
          </Group>
        </Modal>
      )}
    </>
  );
}
