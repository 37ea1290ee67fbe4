import './import.css';
import { Alert, Button, Group, Loader, Modal, Stack, Text } from '@mantine/core';
import { useEffect, useRef } from 'react';
import type { Reading } from '../../shared/data/formats/reading';
import type { ImportSettings } from '../../shared/data/formats/settings';
import { count } from '../../shared/report/words';
import { FileSettings } from './file-settings';
import { PreviewTable } from './preview-table';
import { Questions } from './questions';

interface Props {
  fileName: string;
  /** The last reading that succeeded. */
  reading?: Reading;
  /** Why the file cannot be read with the present settings. */
  error?: string;
  busy?: boolean;
  settings: ImportSettings;
  onChange(settings: ImportSettings): void;
  onAccept(): void;
  onCancel(): void;
}

function Notes({ reading }: { reading: Reading }) {
  const asked = new Set(reading.questions.map(({ message }) => message));
  const notes = reading.notes.filter((note) => !asked.has(note));
  if (notes.length === 0) return null;
  return (
    <ul className="import-notes" aria-label="Notes on this reading" tabIndex={0}>
      {notes.map((note, index) => (
        <li key={index}>{note}</li>
      ))}
    </ul>
  );
}

/** Shows how a file was read, asks what the file does not settle, and lets the user change the rest. */
export function ImportPreview({
  fileName,
  reading,
  error,
  busy = false,
  settings,
  onChange,
  onAccept,
  onCancel,
}: Props) {
  // Leaving a box by clicking "Open data" starts a new reading: it is that one which the user accepts.
  const acceptWhenRead = useRef(false);
  useEffect(() => {
    if (!acceptWhenRead.current || busy) return;
    acceptWhenRead.current = false;
    if (reading && !error) onAccept();
  }, [busy, reading, error, onAccept]);

  return (
    <Modal
      opened
      onClose={onCancel}
      title={`Open ${fileName}`}
      size="68rem"
      yOffset="3vh"
      closeOnClickOutside={false}
      classNames={{ title: 'import-title', body: 'import-body' }}
    >
      <Stack gap="sm" aria-busy={busy}>
        {error && (
          <Alert color="red" title="The file cannot be read this way">
            {error}
          </Alert>
        )}
        {(reading || error) && <FileSettings reading={reading} settings={settings} onChange={onChange} />}
        {reading && (
          <>
            <Questions reading={reading} settings={settings} onChange={onChange} />
            <Notes reading={reading} />
            <PreviewTable table={reading.table} settings={settings} onChange={onChange} />
          </>
        )}
        <Group className="import-actions">
          {busy && <Loader size="xs" aria-hidden />}
          <Text size="sm" c="dimmed" role="status" flex={1}>
            {busy
              ? 'Reading…'
              : reading &&
                `${count(reading.table.rowCount, 'row')}, ${count(reading.table.columns.length, 'column')}`}
          </Text>
          <Button variant="default" onClick={onCancel}>
            Cancel
          </Button>
          <Button
            data-autofocus
            disabled={Boolean(error) && !busy}
            onClick={() => (busy ? (acceptWhenRead.current = true) : onAccept())}
          >
            Open data
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
