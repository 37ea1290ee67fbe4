import { Stack } from '@mantine/core';
import { Fragment } from 'react';
import { describeValue } from '../../shared/analyses/frame/draft';
import type { Draft, Field } from '../../shared/analyses/frame/fields';
import type { Check } from '../../shared/report/result';
import { CheckList } from '../results/check-list';

/** The choices in words: all the usual ones, and the advanced ones that were changed. */
export function ReviewStep({
  fields,
  draft,
  checks,
}: {
  fields: [string, Field][];
  draft: Draft;
  checks: Check[];
}) {
  const isChanged = (name: string, { schema }: Field) =>
    JSON.stringify(draft[name]) !== JSON.stringify(schema.safeParse(undefined).data);
  const lines = fields
    .filter(([name, field]) => !field.advanced || isChanged(name, field))
    .map(([name, field]) => ({ name, label: field.label, text: describeValue(field, draft[name]) }))
    .filter(({ text }) => text !== '');
  return (
    <Stack gap="sm">
      <dl className="review">
        {lines.map(({ name, label, text }) => (
          <Fragment key={name}>
            <dt>{label}</dt>
            <dd>{text}</dd>
          </Fragment>
        ))}
      </dl>
      <CheckList checks={checks} />
    </Stack>
  );
}
