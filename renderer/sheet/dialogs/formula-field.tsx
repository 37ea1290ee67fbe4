import { Group, Textarea } from '@mantine/core';
import { useRef } from 'react';
import { flushSync } from 'react-dom';
import { FUNCTIONS } from '../../../shared/data/computed/functions';
import { columnNames } from '../../../shared/data/edits/edit';
import { quoteName } from '../../../shared/formula/expression';
import { currentTable } from '../sheet-state';
import { Choice } from './inputs';

const FUNCTION_CHOICES = Object.fromEntries([
  ['', 'Insert a function…'],
  ...[...FUNCTIONS]
    .filter(([, { help }]) => help)
    .map(([name, { usage, help }]) => [name, `${usage}: ${help}`]),
]);

/** A formula to type, with lists that put a column or a function where the cursor is. */
export function FormulaField({
  label,
  examples,
  value,
  onChange,
}: {
  label: string;
  examples: string;
  value: string;
  onChange(formula: string): void;
}) {
  const area = useRef<HTMLTextAreaElement>(null);
  function insert(before: string, after = '') {
    const { selectionStart, selectionEnd } = area.current!;
    const inside = after && value.slice(selectionStart, selectionEnd);
    const head = value.slice(0, selectionStart) + before + inside;
    flushSync(() => onChange(head + after + value.slice(selectionEnd)));
    area.current!.focus();
    area.current!.setSelectionRange(head.length, head.length);
  }
  const columns = Object.fromEntries([
    ['', 'Insert a column…'],
    ...columnNames(currentTable()).map((name) => [quoteName(name), name]),
  ]);
  return (
    <>
      <Textarea
        ref={area}
        data-autofocus
        label={label}
        description={`For example: ${examples}`}
        rows={2}
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={value}
        onChange={({ target }) => onChange(target.value)}
        onKeyDown={(event) =>
          event.key === 'Enter' &&
          !event.shiftKey && [event.preventDefault(), event.currentTarget.form!.requestSubmit()]
        }
      />
      <Group grow gap="xs">
        <Choice
          size="xs"
          aria-label="Insert a column"
          choices={columns}
          value=""
          onChange={(name) => insert(name)}
        />
        <Choice
          size="xs"
          aria-label="Insert a function"
          choices={FUNCTION_CHOICES}
          value=""
          onChange={(name) => insert(`${name}(`, ')')}
        />
      </Group>
    </>
  );
}
