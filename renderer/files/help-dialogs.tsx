/** The Help menu's dialogs. */
import { Alert, Button, Group, Modal, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import type { VerificationSummary } from '../../main/ipc-contract';
import { bridge } from '../bridge';
import { useCommand } from '../commands';
import { announce } from '../report/announce';
import { JobProgress } from './job-progress';
import { succeeded } from './keeping';

const REPORT_NAME = 'Ogive verification';

function Verdict({ agrees, verdict, html }: VerificationSummary) {
  const savePdf = async () => announce(await bridge.exportPdf({ name: REPORT_NAME, html }));
  const saveHtml = async () =>
    announce(
      await bridge.exportFile({
        name: REPORT_NAME,
        extension: 'html',
        bytes: new TextEncoder().encode(html),
      }),
    );
  return (
    <Stack>
      <Alert color={agrees ? 'ink' : 'red'}>{verdict}</Alert>
      <Text size="sm">The report lists each expected and obtained value, with its source.</Text>
      <Group justify="flex-end">
        <Button variant="default" onClick={saveHtml}>
          Save report as web page…
        </Button>
        <Button onClick={savePdf}>Save report as PDF…</Button>
      </Group>
    </Stack>
  );
}

export function VerifyDialog() {
  const [state, setState] = useState<{ jobId: string; summary?: VerificationSummary }>();
  useCommand('verify', async () => {
    if (state) return;
    const jobId = crypto.randomUUID();
    setState({ jobId });
    const outcome = await bridge.verify({ jobId });
    const next = succeeded(outcome) ? { jobId, summary: outcome.value } : undefined;
    setState((now) => (now?.jobId === jobId ? next : now));
  });
  if (!state) return null;
  const close = () => {
    bridge.cancel(state.jobId);
    setState(undefined);
  };
  return (
    <Modal
      opened
      centered
      size="lg"
      title="Verify this installation"
      closeOnClickOutside={false}
      onClose={close}
    >
      <Text size="sm" mb="md">
        Ogive reruns its reference cases on this computer, and compares its answers with those of papers, NIST
        and other programs.
      </Text>
      {state.summary ? <Verdict {...state.summary} /> : <JobProgress jobId={state.jobId} onCancel={close} />}
    </Modal>
  );
}

export function AboutDialog() {
  const [isOpen, setOpen] = useState(false);
  useCommand('about', () => setOpen(true));
  return (
    <Modal opened={isOpen} centered title={`Ogive ${bridge.version}`} onClose={() => setOpen(false)}>
      <Stack gap="xs">
        <Text size="sm">
          A statistics workbench for data that are skewed, outlying, below a detection limit or measured
          repeatedly.
        </Text>
        <Text size="sm">It works offline: your data never leave this computer.</Text>
        <Text size="sm">
          It is research software, not a medical device, and is free under the MIT licence.
        </Text>
      </Stack>
    </Modal>
  );
}
