import { Button, Loader, NavLink, Stack, Text } from '@mantine/core';
import {
  IconAlertTriangle,
  IconCompass,
  IconFileText,
  IconFileTypePdf,
  IconHistory,
  IconPlus,
} from '@tabler/icons-react';
import { memo } from 'react';
import type { StudyAnalysis } from '../../shared/project/study';
import { runCommand } from '../commands';
import { showAnalysis, useCurrentAnalysis } from '../store/analyses';
import { useRuns } from '../store/runs';
import { changeStudy, useStudy } from '../store/study';
import { useView } from '../store/view';
import { closeWizard, editAnalysis, useWizard } from '../wizard/state';
import { CommittedText } from './committed-text';

function Status({ analysis }: { analysis: StudyAnalysis }) {
  const status = useRuns((runs) => runs[analysis.key]?.status);
  if (status === 'running') return <Loader size={14} role="img" aria-label="Running" />;
  const hasProblem =
    status === 'refused' ||
    status === 'failed' ||
    analysis.result?.checks.some(({ level }) => level === 'error');
  if (hasProblem)
    return (
      <IconAlertTriangle size={16} role="img" aria-label="Has a problem" color="var(--mantine-color-error)" />
    );
  return (
    (analysis.stale || !analysis.result) && <IconHistory size={16} role="img" aria-label="Out of date" />
  );
}

function choose(key: string): void {
  const { editing } = useWizard.getState();
  if (editing?.key && editing.key !== key) return editAnalysis(key);
  if (editing && !editing.key) closeWizard();
  showAnalysis(key);
}

const rename = (next: string) =>
  next.trim() && changeStudy('rename study', (study) => ({ ...study, title: next.trim() }));

/** Each drawing measures the text, which lays out the whole window, so it is drawn only for a new title. */
const Title = memo(function Title() {
  const title = useStudy((state) => state.study!.title);
  return (
    <CommittedText
      className="title-input"
      variant="unstyled"
      aria-label="Study title"
      value={title}
      onCommit={rename}
    />
  );
});

export function Sidebar() {
  const analyses = useStudy((state) => state.study!.analyses);
  const current = useCurrentAnalysis();
  const isDrafting = useWizard(({ editing }) => editing?.key === null);
  const isShowing = useView(({ tab }) => tab === 'results') && !isDrafting;
  return (
    <nav className="sidebar" aria-label="Study">
      <Title />
      <Button leftSection={<IconPlus size={16} />} onClick={() => runCommand('new-analysis')}>
        New analysis
      </Button>
      <Button variant="default" leftSection={<IconCompass size={16} />} onClick={() => runCommand('guide')}>
        Which analysis?
      </Button>
      <Stack gap={2} flex={1} mt={4}>
        {analyses.map((analysis) => (
          <NavLink
            key={analysis.key}
            component="button"
            className="analysis-link"
            label={analysis.title}
            aria-current={isShowing && analysis === current}
            rightSection={<Status analysis={analysis} />}
            onClick={() => choose(analysis.key)}
          />
        ))}
        {analyses.length === 0 && (
          <Text size="xs" c="dimmed">
            Your analyses will be listed here.
          </Text>
        )}
      </Stack>
      <Button
        variant="default"
        disabled={analyses.length === 0}
        leftSection={<IconFileText size={16} />}
        onClick={() => runCommand('report')}
      >
        Report…
      </Button>
      <Button
        variant="default"
        disabled={analyses.length === 0}
        leftSection={<IconFileTypePdf size={16} />}
        onClick={() => runCommand('export-pdf')}
      >
        Export PDF
      </Button>
    </nav>
  );
}
