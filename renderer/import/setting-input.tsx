import { TextInput, type TextInputProps } from '@mantine/core';
import { useState } from 'react';

interface Props extends Omit<TextInputProps, 'value' | 'onChange'> {
  value: string;
  /** Gives a message if the text cannot be used. */
  onCommit(text: string): string | void;
}

/** A box whose text takes effect on Enter or on leaving it, since each change reads the whole file again. */
export function SettingInput({ value, onCommit, ...rest }: Props) {
  const [typed, setTyped] = useState<string>();
  const [problem, setProblem] = useState<string>();
  const commit = () => {
    const message = (typed !== undefined && typed !== value && onCommit(typed.trim())) || undefined;
    setProblem(message);
    if (!message) setTyped(undefined);
  };
  return (
    <TextInput
      size="xs"
      spellCheck={false}
      {...rest}
      value={typed ?? value}
      error={problem}
      onChange={({ currentTarget }) => setTyped(currentTarget.value)}
      onKeyDown={({ key }) => key === 'Enter' && commit()}
      onBlur={commit}
    />
  );
}
