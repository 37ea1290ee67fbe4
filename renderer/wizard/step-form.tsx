import { Stack, Text } from '@mantine/core';
import type { Definition } from '../../shared/analyses/frame/definition';
import type { Draft, Field } from '../../shared/analyses/frame/fields';
import type { Table } from '../../shared/data/table';
import { Fold } from '../shell/fold';
import { OptionField } from './fields/option-field';
import { setOption } from './state';

interface Props {
  definition: Definition;
  fields: [string, Field][];
  draft: Draft;
  table: Table;
  problems: Record<string, string>;
}

export function StepForm({ fields, problems, ...context }: Props) {
  const controls = (advanced: boolean) =>
    fields
      .filter(([, field]) => !!field.advanced === advanced)
      .map(([name, field]) => (
        <OptionField
          key={name}
          {...context}
          field={field}
          value={context.draft[name]}
          error={problems[name]}
          onChange={(value) => setOption(name, value)}
        />
      ));
  const [usual, advanced] = [controls(false), controls(true)];
  return (
    <Stack gap="sm">
      {usual}
      {usual.length === 0 && (
        <Text size="sm" c="dimmed">
          The usual settings suit most data.
        </Text>
      )}
      {advanced.length > 0 && (
        <Fold
          title="More options"
          forceOpen={fields.some(([name, field]) => field.advanced && name in problems)}
        >
          <Stack gap="sm">{advanced}</Stack>
        </Fold>
      )}
    </Stack>
  );
}
