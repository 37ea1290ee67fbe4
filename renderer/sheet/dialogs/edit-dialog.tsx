/** The frame of the sheet's dialogs: a form that makes one change, with its refusal shown in place. */
import { Button, Group, Modal, Stack, Text } from '@mantine/core';
import { type ReactNode, type SyntheticEvent, useState } from 'react';
import { Refusal } from '../../../shared/refusal';
import { closeOverlay } from '../navigation';

export const closeDialog = () => closeOverlay({ dialog: undefined });

/** The value, or the message of its refusal. */
export function attempt<Value>(work: () => Value): { value?: Value; refusal?: string } {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error.message };
    throw error;
  }
}

interface Props {
  title: string;
  /** The words on the main button. */
  verb: string;
  /** May throw a Refusal, which keeps the dialog open. */
  onSubmit(): void;
  /** A button at the far side from the main one. */
  aside?: ReactNode;
  size?: string;
  children: ReactNode;
}

export function EditDialog({ title, verb, onSubmit, aside, size = 'lg', children }: Props) {
  const [refusal, setRefusal] = useState<string>();
  function submit(event: SyntheticEvent) {
    event.preventDefault();
    const outcome = attempt(onSubmit);
    setRefusal(outcome.refusal);
    if (!outcome.refusal) closeDialog();
  }
  return (
    <Modal
      opened
      onClose={closeDialog}
      title={title}
      size={size}
      yOffset="4vh"
      returnFocus={false}
      closeOnClickOutside={false}
      styles={{ title: { fontWeight: 600 } }}
    >
      <form onSubmit={submit} onChange={() => setRefusal(undefined)}>
        <Stack gap="sm">
          {children}
          {refusal && (
            <Text role="alert" size="sm" className="sheet-warning">
              {refusal}
            </Text>
          )}
          <Group gap="xs">
            {aside}
            <Button variant="default" ml="auto" onClick={closeDialog}>
              Cancel
            </Button>
            <Button type="submit">{verb}</Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
