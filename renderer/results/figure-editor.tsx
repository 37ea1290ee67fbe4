import { Checkbox, Group, Stack } from '@mantine/core';
import type { Figure } from '../../shared/report/figure';
import { allowsLog } from '../../shared/report/figure-edits';
import type { FigureEdit } from '../../shared/report/settings';
import { CommittedText } from '../shell/committed-text';
import { Chart } from './chart';

const AXES = [
  ['x', 'Horizontal'],
  ['y', 'Vertical'],
] as const;

export function FigureEditor({ figure, onChange }: { figure: Figure; onChange(changes: FigureEdit): void }) {
  return (
    <Stack gap="xs">
      <CommittedText label="Title" value={figure.title} onCommit={(title) => onChange({ title })} />
      <Group grow align="flex-start">
        {AXES.map(([side, name]) => (
          <Stack key={side} gap={6}>
            <CommittedText
              label={`${name} axis label`}
              value={figure[side].label}
              onCommit={(label) => onChange({ [`${side}Label`]: label })}
            />
            <Checkbox
              label={`${name} log scale`}
              description={allowsLog(figure, side) ? undefined : 'Only for values that are all above zero.'}
              disabled={!allowsLog(figure, side)}
              checked={figure[side].scale === 'log'}
              onChange={(event) => onChange({ [`${side}Log`]: event.currentTarget.checked })}
            />
          </Stack>
        ))}
      </Group>
      <Chart figure={figure} isLinked={false} />
    </Stack>
  );
}
