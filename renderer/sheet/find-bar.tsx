import { Button, Checkbox, CloseButton, Text, TextInput } from '@mantine/core';
import { useEffect, useRef, useState } from 'react';
import { type Search, isMatch } from '../../shared/data/edits/find';
import { count } from '../../shared/report/words';
import { ask, edit, reportRefusal } from './editing';
import { closeOverlay } from './navigation';
import { currentTable, select, useSheet } from './sheet-state';

const close = () => closeOverlay({ finding: 0 });
const activeCell = () => useSheet.getState().selection.active;

const OPTIONS = { wholeCell: 'Whole cell', matchCase: 'Match case', inColumn: 'This column' };

export function FindBar({ requests }: { requests: number }) {
  const input = useRef<HTMLInputElement>(null);
  const [text, setText] = useState('');
  const [replacement, setReplacement] = useState('');
  const [options, setOptions] = useState({ wholeCell: false, matchCase: false, inColumn: false });
  const [message, setMessage] = useState('');
  useEffect(() => {
    if (requests > 0) input.current?.select();
  }, [requests]);

  const search = (): Search => ({
    text,
    ...options,
    column: options.inColumn ? activeCell().column : undefined,
  });

  async function find(step: 1 | -1) {
    const found =
      text === ''
        ? undefined
        : await ask('find', 'findNext', search(), activeCell(), step).catch(reportRefusal);
    if (found) select(found);
    setMessage(found || text === '' ? '' : 'Not found');
  }

  function replaceOne() {
    if (isMatch(currentTable(), search(), activeCell()))
      void edit('replace', 'replaceText', search(), replacement, activeCell());
    return find(1);
  }

  async function replaceAll() {
    const replaced = await edit('replace all', 'replaceText', search(), replacement);
    if (replaced)
      setMessage(replaced.count > 0 ? `Replaced in ${count(replaced.count, 'cell')}` : 'Not found');
  }

  const button = { size: 'xs', variant: 'default', px: 8, disabled: text === '' };
  return (
    <div
      className="sheet-find"
      role="search"
      aria-label="Find and replace"
      onKeyDown={({ key }) => key === 'Escape' && close()}
    >
      <TextInput
        ref={input}
        size="xs"
        w={130}
        aria-label="Find"
        placeholder="Find"
        value={text}
        onChange={({ target }) => [setText(target.value), setMessage('')]}
        onKeyDown={({ key, shiftKey }) => key === 'Enter' && find(shiftKey ? -1 : 1)}
      />
      <Button {...button} onClick={() => find(1)}>
        Next
      </Button>
      <TextInput
        size="xs"
        w={130}
        aria-label="Replace with"
        placeholder="Replace with"
        value={replacement}
        onChange={({ target }) => setReplacement(target.value)}
      />
      <Button {...button} onClick={replaceOne}>
        Replace
      </Button>
      <Button {...button} onClick={replaceAll}>
        Replace all
      </Button>
      {Object.entries(OPTIONS).map(([name, label]) => (
        <Checkbox
          key={name}
          size="xs"
          ml="sm"
          label={label}
          checked={options[name as keyof typeof OPTIONS]}
          onChange={({ target }) => setOptions({ ...options, [name]: target.checked })}
        />
      ))}
      <Text size="xs" role="status" fw={600}>
        {message}
      </Text>
      <CloseButton ml="auto" aria-label="Close find and replace" onClick={close} />
    </div>
  );
}
