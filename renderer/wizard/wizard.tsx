/** Variables > Model > Diagnostics > Review, generated from an analysis's definition. */
import './wizard.css';
import { Alert, Button, CloseButton, Group, Tabs, Text, Title } from '@mantine/core';
import { useEffect, useRef } from 'react';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { sentOptions, shownFields } from '../../shared/analyses/frame/draft';
import { defaultOptions } from '../../shared/analyses/frame/options';
import { listOf } from '../../shared/report/words';
import { useCommand } from '../commands';
import { findInStudy } from '../store/analyses';
import { isQuick } from '../store/runs';
import { useStudy } from '../store/study';
import { ReviewStep } from './review-step';
import { type Editing, closeWizard, runDraft, updateEditing } from './state';
import { StepForm } from './step-form';
import { useReview } from './use-review';

const STEPS = { variables: 'Variables', model: 'Model', diagnostics: 'Diagnostics', review: 'Review' };

/** Typing pauses this long before a quick analysis reruns; a click reruns it at once. */
const TYPING_MILLISECONDS = 350;

/** Once it has been run, a quick analysis follows its options. */
function useLiveRerun({ analysis, key, draft }: Editing, isReady: boolean): void {
  useEffect(() => {
    const saved = findInStudy(key);
    if (!saved || !isReady || !isQuick(saved.key)) return;
    const [definition, { table }] = [findAnalysis(analysis), useStudy.getState().study!];
    const asSent = (options: object) =>
      JSON.stringify(sentOptions(definition, { ...defaultOptions(definition), ...options }, table));
    if (asSent(draft) === asSent(saved.options)) return;
    const isTyping = document.activeElement?.matches(
      'textarea, input[spellcheck=false]:not([aria-haspopup])',
    );
    const timer = setTimeout(runDraft, isTyping ? TYPING_MILLISECONDS : 0);
    return () => clearTimeout(timer);
  }, [analysis, key, draft, isReady]);
}

export function Wizard({ editing }: { editing: Editing }) {
  const table = useStudy((state) => state.study!.table);
  const definition = findAnalysis(editing.analysis);
  const { needed, problems, checks } = useReview(editing);
  const fields = shownFields(definition, editing.draft, table);
  const steps = (Object.keys(STEPS) as Editing['step'][]).filter(
    (step) => step === 'review' || fields.some(([, field]) => field.step === step),
  );
  const step = steps.includes(editing.step) ? editing.step : steps[0];
  const onStep = fields.filter(([, field]) => field.step === step);
  const elsewhere = Object.entries(problems).filter(([name]) => !onStep.some(([shown]) => shown === name));
  const isReady = needed.length === 0 && Object.keys(problems).length === 0;
  const next = steps[steps.indexOf(step) + 1];

  useLiveRerun(editing, isReady);
  useCommand('run-analysis', () => isReady && runDraft());
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);

  return (
    <aside className="wizard" aria-label="Wizard">
      <Group justify="space-between" wrap="nowrap" align="flex-start" p="sm" pb={0}>
        <Title order={2} size="h5" ref={heading} tabIndex={-1} style={{ outline: 'none' }}>
          {editing.title}
        </Title>
        <CloseButton aria-label="Close the wizard" onClick={closeWizard} />
      </Group>
      <Tabs
        className="wizard-steps"
        value={step}
        onChange={(value) => updateEditing({ step: value as Editing['step'] })}
        keepMounted={false}
      >
        <Tabs.List grow>
          {steps.map((id) => (
            <Tabs.Tab key={id} value={id} px={4}>
              {STEPS[id]}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        <Tabs.Panel
          value={step}
          key={step}
          className="wizard-body"
          tabIndex={step === 'review' ? 0 : undefined}
        >
          {step === 'review' ? (
            <ReviewStep fields={fields} draft={editing.draft} checks={checks} />
          ) : (
            <StepForm
              definition={definition}
              fields={onStep}
              draft={editing.draft}
              table={table}
              problems={problems}
            />
          )}
        </Tabs.Panel>
      </Tabs>
      <div className="wizard-foot">
        {elsewhere.map(([name, message]) => {
          const field = fields.find(([shown]) => shown === name)?.[1];
          return (
            <Alert key={name} color="red" p="xs" className="wizard-problem">
              {field && `${field.label} (under ${STEPS[field.step]}): `}
              {message}
            </Alert>
          );
        })}
        {needed.length > 0 && (
          <Text size="xs" c="dimmed" role="status">
            Still to choose: {listOf(needed)}.
          </Text>
        )}
        <Group justify="flex-end" gap="xs">
          {next && (
            <Button variant="default" onClick={() => updateEditing({ step: next })}>
              Next: {STEPS[next]}
            </Button>
          )}
          <Button disabled={!isReady} onClick={runDraft}>
            Run
          </Button>
        </Group>
      </div>
    </aside>
  );
}
