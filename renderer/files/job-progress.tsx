import { Button, Group, Progress, Stack, Text } from '@mantine/core';
import { useEffect, useState } from 'react';
import { bridge } from '../bridge';

/** A job's stage and progress bar, with a button that stops it. */
export function JobProgress({ jobId, onCancel }: { jobId: string; onCancel(): void }) {
  const [{ stage, fraction }, setProgress] = useState<{ stage: string; fraction?: number }>({
    stage: 'Reading',
  });
  useEffect(
    () => bridge.onProgress((progress) => progress.jobId === jobId && setProgress(progress)),
    [jobId],
  );
  return (
    <Stack gap="sm">
      <Text size="sm">{stage}…</Text>
      <Progress aria-label={stage} value={100 * (fraction ?? 1)} animated={fraction === undefined} />
      <Group justify="flex-end">
        <Button variant="default" onClick={onCancel}>
          Cancel
        </Button>
      </Group>
    </Stack>
  );
}
