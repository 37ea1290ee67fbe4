/** The frame of the sheet's dialogs: a form that makes one change, with its refusal shown in place. */
import { Button, Group, Modal, Stack, Text } from '@mantine/core';
import { type ReactNode, type SyntheticEvent, useEffect, useRef, useState } from 'react';
import { Refusal } from '../../../shared/refusal';
import { pause } from '../../store/turns';
import { applySteps } from '../editing';
import { closeOverlay } from '../navigation';
import { currentTable } from '../sheet-state';
import { isLarge } from '../background/helper';
import type { Step } from '../background/operations';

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

export interface Change {
  /** As in "Undo sort". */
  label: string;
  steps: Step[];
  afterwards?(): void;
}

interface Props {
  title: string;
  /** The words on the main button. */
  verb: string;
  /** Gives the change to make, if any. A Refusal, from here or from the change, keeps the dialog open. */
  onSubmit(): Change | void;
  /** A button at the far side from the main one. */
  aside?: ReactNode;
  size?: string;
  children: ReactNode;
}

export function EditDialog({ title, verb, onSubmit, aside, size = 'lg', children }: Props) {
  const [refusal, setRefusal] = useState<string>();
  const [isWorking, setWorking] = useState(false);
  const working = useRef<AbortController>(undefined);
  // Closing the dialog gives up a change that is still being worked out.
  useEffect(() => () => working.current?.abort(), []);

  async function submit(event: SyntheticEvent) {
    event.preventDefault();
    if (working.current) return;
    const { signal } = (working.current = new AbortController());
    setWorking(true);
    try {
      const change = onSubmit();
      if (change) await applySteps(change.label, change.steps, signal);
      if (signal.aborted) return;
      closeDialog();
      if (isLarge(currentTable())) await pause();
      change?.afterwards?.();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      setRefusal(error.message);
    } finally {
      working.current = undefined;
      setWorking(false);
    }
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
            <Button type="submit" loading={isWorking && isLarge(currentTable())}>
              {verb}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
