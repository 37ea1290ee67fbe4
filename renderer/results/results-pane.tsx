import './results.css';
import { Stack, Text } from '@mantine/core';
import { useEffect, useRef, useState } from 'react';
import type { StudyAnalysis } from '../../shared/project/study';
import { Boundary } from '../shell/boundary';
import { useCurrentAnalysis } from '../store/analyses';
import { DraftPage, DraftPreview } from '../wizard/draft-page';
import { useWizard } from '../wizard/state';
import { AnalysisHeader } from './analysis-header';
import { ResultView } from './result-view';
import { RunStatus } from './run-status';
import { SelectionBar } from './selection-bar';

function AnalysisPage({ analysis }: { analysis: StudyAnalysis }) {
  const { result } = analysis;
  const [tab, setTab] = useState<string | null>('results');
  const editing = useWizard((state) => state.editing);
  const isRefitAwaited = useRef(false);

  useEffect(() => {
    if (!result || !isRefitAwaited.current) return;
    isRefitAwaited.current = false;
    document.querySelector('[data-table=refit]')?.scrollIntoView({ block: 'center' });
  }, [result]);

  function showRefit() {
    isRefitAwaited.current = true;
    setTab('influence');
  }

  const isTroubled = !result || result.checks.some(({ level }) => level === 'error');
  return (
    <>
      <div className="pane-scroll">
        <Stack className="page" gap="sm">
          <AnalysisHeader analysis={analysis} />
          <RunStatus analysis={analysis} />
          {editing?.key === analysis.key && isTroubled && <DraftPreview editing={editing} />}
          {result && <ResultView analysis={analysis} result={result} tab={tab} onTab={setTab} />}
        </Stack>
      </div>
      {result && <SelectionBar analysis={analysis} onRefit={showRefit} />}
    </>
  );
}

export function ResultsPane() {
  const analysis = useCurrentAnalysis();
  const draft = useWizard(({ editing }) => (editing?.key === null ? editing : null));
  return (
    <div className="pane">
      <Boundary key={draft?.analysis ?? analysis?.key} what="this result">
        {draft ? (
          <div className="pane-scroll">
            <DraftPage editing={draft} />
          </div>
        ) : analysis ? (
          <AnalysisPage analysis={analysis} />
        ) : (
          <Text c="dimmed" p="xl">
            No results yet. Choose New analysis, or Which analysis? if you are not sure.
          </Text>
        )}
      </Boundary>
    </div>
  );
}
