/** What stands above a result while it is being computed, has failed or is out of date. */
import { Alert, Button, Group, Progress, Text } from '@mantine/core';
import type { StudyAnalysis } from '../../shared/project/study';
import { cancelRun, startRun, useRuns } from '../store/runs';
import { editAnalysis } from '../wizard/state';

const TITLES = { refused: 'This analysis cannot be run', failed: 'The calculation stopped' };

export function RunStatus({ analysis }: { analysis: StudyAnalysis }) {
  const { key, stale, result } = analysis;
  const run = useRuns((runs) => runs[key]);
  const button = (label: string, action: (key: string) => unknown) => (
    <Button size="xs" variant="default" flex="none" onClick={() => action(key)}>
      {label}
    </Button>
  );
  if (run?.status === 'running') {
    return (
      <Group className="run-status" data-over-result={!!result} wrap="nowrap" role="status">
        <Text size="sm">{run.stage}…</Text>
        <Progress
          flex={1}
          miw={80}
          aria-label="Progress"
          value={run.fraction ? 100 * run.fraction : 100}
          animated={!run.fraction}
          transitionDuration={0}
        />
        {button('Cancel', cancelRun)}
      </Group>
    );
  }
  if (result && !stale) return null;
  const earlier = result ? ' The result below is from earlier data or options.' : '';
  if (run?.status === 'refused' || run?.status === 'failed') {
    return (
      <Alert color="red" title={TITLES[run.status]}>
        <Group justify="space-between" wrap="nowrap">
          <span>{run.message + earlier}</span>
          {run.status === 'refused' ? button('Edit options', editAnalysis) : button('Run again', startRun)}
        </Group>
      </Alert>
    );
  }
  return (
    <Alert color="yellow" role="status" p="xs">
      <Group justify="space-between" wrap="nowrap">
        <span>
          {(run?.status === 'cancelled'
            ? 'The run was cancelled.'
            : result
              ? 'Out of date.'
              : 'Not run yet.') + earlier}
        </span>
        {button('Run again', startRun)}
      </Group>
    </Alert>
  );
}
