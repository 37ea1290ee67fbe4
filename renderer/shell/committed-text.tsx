import { Textarea, type TextareaProps } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { useState } from 'react';

const PAUSE_MILLISECONDS = 600;

interface Props extends Omit<TextareaProps, 'value' | 'onChange'> {
  value: string;
  onCommit(value: string): void;
  /** Enter starts a new line, where it otherwise finishes. */
  multiline?: boolean;
}

/** Text that becomes one step of the study's history when the user leaves it, or pauses. */
export function CommittedText({ value, onCommit, multiline, ...rest }: Props) {
  const [typed, setTyped] = useState<string | null>(null);
  const commit = (text: string | null) => text !== null && text !== value && onCommit(text);
  const commitSoon = useDebouncedCallback(commit, { delay: PAUSE_MILLISECONDS, flushOnUnmount: true });
  return (
    <Textarea
      {...rest}
      autosize
      spellCheck={false}
      value={typed ?? value}
      onChange={({ currentTarget }) => {
        setTyped(currentTarget.value);
        commitSoon(currentTarget.value);
      }}
      onKeyDown={(event) => {
        if (multiline || event.key !== 'Enter') return;
        event.preventDefault();
        commitSoon.flush();
      }}
      onBlur={() => {
        commitSoon.flush();
        setTyped(null);
      }}
    />
  );
}
