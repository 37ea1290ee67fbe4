/** What goes into the report, and in what order. */
import { ActionIcon, Checkbox, Group, Input, SegmentedControl, Stack } from '@mantine/core';
import { IconArrowDown, IconArrowUp } from '@tabler/icons-react';
import type { Study } from '../../shared/project/study';
import type { ReportSettings } from '../../shared/report/settings';
import { CommittedText } from '../shell/committed-text';
import { changeAnalysis, moveAnalysis } from '../store/analyses';
import { changeStudy } from '../store/study';

const PARTS = {
  checks: 'Routine checks',
  results: 'Tables and figures',
  assumptions: 'Assumptions',
  influence: 'Influential cases',
  methods: 'Methods and references',
};

const set = (changes: Partial<ReportSettings>) =>
  changeStudy('change report', (study) => ({ ...study, report: { ...study.report, ...changes } }));

export function ReportSettingsForm({ study: { title, author, analyses, report } }: { study: Study }) {
  return (
    <Stack gap="sm">
      <CommittedText
        label="Title"
        value={title}
        onCommit={(next) =>
          next.trim() && changeStudy('rename study', (study) => ({ ...study, title: next.trim() }))
        }
      />
      <CommittedText
        label="Author"
        value={author}
        onCommit={(next) => changeStudy('change author', (study) => ({ ...study, author: next.trim() }))}
      />
      <CommittedText
        multiline
        label="Opening note"
        value={report.introduction}
        onCommit={(introduction) => set({ introduction })}
      />
      <Input.Wrapper label="Analyses" labelElement="div">
        {analyses.map(({ key, title: name, leftOutOfReport }, at) => (
          <Group key={key} gap={2} wrap="nowrap" mt={4}>
            <Checkbox
              flex={1}
              size="xs"
              label={name}
              checked={!leftOutOfReport}
              onChange={() => changeAnalysis('change report', key, { leftOutOfReport: !leftOutOfReport })}
            />
            <ActionIcon
              variant="default"
              size="sm"
              aria-label={`Move ${name} up`}
              disabled={at === 0}
              onClick={() => moveAnalysis(at, at - 1)}
            >
              <IconArrowUp size={14} />
            </ActionIcon>
            <ActionIcon
              variant="default"
              size="sm"
              aria-label={`Move ${name} down`}
              disabled={at === analyses.length - 1}
              onClick={() => moveAnalysis(at, at + 1)}
            >
              <IconArrowDown size={14} />
            </ActionIcon>
          </Group>
        ))}
      </Input.Wrapper>
      <Input.Wrapper
        label="Include"
        labelElement="div"
        description="The summary and any cautions are always printed."
      >
        <Stack gap={6} mt={6}>
          {(Object.keys(PARTS) as (keyof typeof PARTS)[]).map((part) => (
            <Checkbox
              key={part}
              size="xs"
              label={PARTS[part]}
              checked={!report.omit.includes(part)}
              onChange={({ currentTarget }) =>
                set({
                  omit: currentTarget.checked
                    ? report.omit.filter((other) => other !== part)
                    : [...report.omit, part],
                })
              }
            />
          ))}
          <Checkbox
            size="xs"
            label="Further detail for specialists"
            checked={report.supplementary}
            onChange={() => set({ supplementary: !report.supplementary })}
          />
        </Stack>
      </Input.Wrapper>
      <Checkbox
        size="xs"
        label="Replace patient ids by row numbers"
        checked={report.hideIds}
        onChange={() => set({ hideIds: !report.hideIds })}
      />
      <SegmentedControl
        aria-label="Paper"
        size="xs"
        data={['A4', 'Letter']}
        value={report.paper}
        onChange={(paper) => set({ paper: paper as ReportSettings['paper'] })}
      />
    </Stack>
  );
}
