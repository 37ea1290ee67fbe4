import { Alert, List, Stack } from '@mantine/core';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { AnalysisHelp } from '../guide/analysis-help';
import { FigureCard } from '../results/figure-card';
import type { Editing } from './state';
import { useReview } from './use-review';

export function DraftPreview({ editing }: { editing: Editing }) {
  const { preview } = useReview(editing);
  return preview && <FigureCard figure={preview} isLinked />;
}

/** What stands beside the wizard until the first run: the guide's reasons, a preview, and the analysis's help. */
export function DraftPage({ editing }: { editing: Editing }) {
  return (
    <Stack className="page">
      {editing.reasons && (
        <Alert title="Why this analysis">
          <List size="sm">
            {editing.reasons.map((reason) => (
              <List.Item key={reason}>{reason}</List.Item>
            ))}
          </List>
        </Alert>
      )}
      <DraftPreview editing={editing} />
      <AnalysisHelp definition={findAnalysis(editing.analysis)} />
    </Stack>
  );
}
