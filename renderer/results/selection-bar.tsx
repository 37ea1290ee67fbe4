import { Button, Group, Text } from '@mantine/core';
import { findAnalysis } from '../../shared/analyses/catalogue';
import type { StudyAnalysis } from '../../shared/project/study';
import { rowsPhrase } from '../../shared/report/words';
import { rerunWith } from '../store/runs';
import { useStudy } from '../store/study';
import { selectRows, useView } from '../store/view';
import { nameRow } from './selection';

/** What can be done with the selected cases, and with a refit already on show. */
export function SelectionBar({ analysis, onRefit }: { analysis: StudyAnalysis; onRefit(): void }) {
  const selected = useView((state) => state.selectedRows);
  const table = useStudy((state) => state.study!.table);
  const { key, options } = analysis;
  const without = (options.refitWithout as number[] | undefined) ?? [];
  if (selected.length === 0 && without.length === 0) return null;

  const refit = (refitWithout: number[]) =>
    rerunWith('refit', key, { options: { ...options, refitWithout } });
  const action = (label: string, onClick: () => void) => (
    <Button size="compact-sm" variant="default" onClick={onClick}>
      {label}
    </Button>
  );
  return (
    <Group className="selection-bar" gap="xs" role="region" aria-label="Selection">
      <Text size="sm" flex={1} miw="8rem">
        {selected.length === 0
          ? `Refitted without ${rowsPhrase(without, 5)}`
          : `Selected: ${selected.length === 1 ? nameRow(table, selected[0]) : rowsPhrase(selected, 5)}`}
      </Text>
      {selected.length > 0 && action('Show in the sheet', () => useView.setState({ tab: 'data' }))}
      {selected.length > 0 &&
        findAnalysis(analysis.analysis).refit &&
        String(selected) !== String(without) && (
          <Button
            size="compact-sm"
            onClick={() => {
              refit(selected);
              onRefit();
            }}
          >
            Refit without {selected.length === 1 ? 'this row' : 'these rows'}
          </Button>
        )}
      {without.length > 0 && action('Remove the refit', () => refit([]))}
      {selected.length > 0 && action('Clear', () => selectRows([]))}
    </Group>
  );
}
