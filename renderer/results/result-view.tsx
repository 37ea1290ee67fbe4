/** A result: the plain-words summary, the checks, then tables and figures by section. */
import { Alert, Button, Group, Stack, Tabs, Text } from '@mantine/core';
import { IconAlertOctagon } from '@tabler/icons-react';
import type { StudyAnalysis } from '../../shared/project/study';
import type { Result, Unit } from '../../shared/report/result';
import { SECTIONS, type Section, checksInOrder } from '../../shared/report/sections';
import { capitalize, count } from '../../shared/report/words';
import { bridge } from '../bridge';
import { Fold } from '../shell/fold';
import { notify } from '../store/notices';
import { useView } from '../store/view';
import { CheckList } from './check-list';
import { SectionView } from './section-view';
import { clickRows } from './selection';

const MAX_BUTTONS = 12;

function InfluentialButtons({ units }: { units: Unit[] }) {
  const selected = useView((state) => state.selectedRows);
  return (
    <Group gap={6} pt="md">
      <Text size="sm">Click a point, or one of these, to select it (hold Shift for several):</Text>
      {units.slice(0, MAX_BUTTONS).map(({ name, rows }) => {
        const isSelected = selected.includes(rows[0]);
        return (
          <Button
            key={name}
            size="compact-xs"
            variant={isSelected ? 'filled' : 'default'}
            aria-pressed={isSelected}
            onClick={(event) => clickRows(rows, event)}
          >
            {capitalize(name)}
          </Button>
        );
      })}
    </Group>
  );
}

function Methods({ methods, references }: Result) {
  async function copy() {
    await bridge.writeClipboard({ text: [methods, ...references].join('\n') });
    notify('The methods paragraph and its references are copied.');
  }
  return (
    <Stack gap="xs" pt="md" align="flex-start">
      <Text>{methods}</Text>
      {references.map((reference) => (
        <p key={reference} className="note">
          {reference}
        </p>
      ))}
      <Button size="xs" variant="default" onClick={copy}>
        Copy for a manuscript
      </Button>
    </Stack>
  );
}

interface Props {
  analysis: StudyAnalysis;
  result: Result;
  tab: string | null;
  onTab(tab: string | null): void;
}

export function ResultView({ analysis, result, tab: chosen, onTab }: Props) {
  const sections = (Object.keys(SECTIONS) as Section[]).filter((section) =>
    [...result.tables, ...result.figures].some((item) => (item.section ?? 'results') === section),
  );
  const tab =
    chosen === 'methods' || sections.includes(chosen as Section) ? chosen : (sections[0] ?? 'methods');
  const checks = checksInOrder(result);
  const [failures, cautions, others] = [['error'], ['warning'], ['info', 'ok']].map((levels) =>
    checks.filter(({ level }) => levels.includes(level)),
  );
  return (
    <Stack gap="sm" className="result" data-stale={!!analysis.stale}>
      {failures.map(({ message }) => (
        <Alert key={message} color="red" icon={<IconAlertOctagon />} title="Do not rely on these numbers">
          {message}
        </Alert>
      ))}
      <section className="summary" aria-label="Summary">
        {result.summary.slice(failures.length).map((sentence, at) => (
          <p key={at}>{sentence}</p>
        ))}
      </section>
      <section aria-label="Checks">
        <CheckList checks={[...cautions, ...others.slice(0, others.length > 4 ? 3 : 4)]} />
        {others.length > 4 && (
          <Fold title={count(others.length - 3, 'more check')}>
            <CheckList checks={others.slice(3)} />
          </Fold>
        )}
      </section>
      <Tabs value={tab} onChange={onTab} keepMounted={false} variant="outline">
        <Tabs.List className="section-tabs">
          {sections.map((section) => (
            <Tabs.Tab key={section} value={section}>
              {section === 'results' ? 'Tables and figures' : SECTIONS[section]}
            </Tabs.Tab>
          ))}
          <Tabs.Tab value="methods">Methods</Tabs.Tab>
        </Tabs.List>
        {sections.map((section) => (
          <Tabs.Panel key={section} value={section}>
            {section === 'influence' && !analysis.stale && !!result.influential?.length && (
              <InfluentialButtons units={result.influential} />
            )}
            <SectionView section={section} analysis={analysis} result={result} />
          </Tabs.Panel>
        ))}
        <Tabs.Panel value="methods">
          <Methods {...result} />
        </Tabs.Panel>
      </Tabs>
    </Stack>
  );
}
