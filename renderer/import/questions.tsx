import { Button, Checkbox, Group, Radio, Text } from '@mantine/core';
import { useState } from 'react';
import { type Question, type Reading, quote, someOf } from '../../shared/data/formats/reading';
import type { ColumnSettings, ImportSettings } from '../../shared/data/formats/settings';
import { parseCell } from '../../shared/data/parse-cell';
import { parseDate } from '../../shared/data/parse-date';
import { parseNumber } from '../../shared/data/parse-number';
import { isoDate } from '../../shared/data/table';
import { type Editing, ownSettings, withColumn } from './editing';
import { SettingInput } from './setting-input';

type Props<Kind> = Editing & { question: Question & { kind: Kind } };

const longDate = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

/** What the example would be under each answer. */
function meaningsOf({
  kind,
  example,
}: Props<'decimal' | 'dateOrder'>['question']): [answer: string, meaning: string][] {
  if (kind === 'decimal') {
    const { point, comma } = parseNumber(example)!;
    const describe = (value: number, other: number) =>
      `${value} (${Math.abs(value) > Math.abs(other) ? 'thousands' : 'decimals'})`;
    return [
      ['.', describe(point, comma)],
      [',', describe(comma, point)],
    ];
  }
  const date = parseDate(example)!;
  const orders = (['dmy', 'mdy', 'ymd'] as const).filter((order) => !Number.isNaN(date[order]));
  return orders.map((order) => [order, longDate.format(new Date(isoDate(Math.floor(date[order]))))]);
}

function Meaning({ question, settings, onChange }: Props<'decimal' | 'dateOrder'>) {
  const { kind, column, example, answer } = question;
  return (
    <Radio.Group
      className="import-meaning"
      labelProps={{ fw: 400 }}
      label={`In ${column}, what does ${quote(example)} mean?`}
      value={ownSettings(settings, column)[kind] ?? settings[kind] ?? answer}
      onChange={(chosen) => onChange(withColumn(settings, column, { [kind]: chosen } as ColumnSettings))}
    >
      <Group gap="lg">
        {meaningsOf(question).map(([value, label]) => (
          <Radio key={value} value={value} label={label} />
        ))}
      </Group>
    </Radio.Group>
  );
}

function Limit({ question: { kind, column, words }, settings, onChange }: Props<'below' | 'above'>) {
  const { [kind]: limit, missing = [] } = ownSettings(settings, column);
  const areMissing = words.every((word) => missing.includes(word));
  const setLimit = (text: string) => {
    const cell = parseCell(text, 'number');
    if (cell.kind === 'misfit') return 'Type a number, such as 0.5.';
    onChange(withColumn(settings, column, { [kind]: cell.kind === 'value' ? cell.value : undefined }));
  };
  const toggleMissing = () =>
    onChange(
      withColumn(settings, column, {
        missing: areMissing ? missing.filter((word) => !words.includes(word)) : [...missing, ...words],
      }),
    );
  return (
    <>
      <Text size="sm">
        {column} has {someOf(words.map(quote))}. What limit are these results {kind}?
      </Text>
      <Group gap="lg">
        <SettingInput
          w="9rem"
          aria-label={`${kind === 'below' ? 'Lower' : 'Upper'} limit of ${column}`}
          placeholder="Limit"
          disabled={areMissing}
          value={String(limit ?? '')}
          onCommit={setLimit}
        />
        <Checkbox label="They were not measured" checked={areMissing} onChange={toggleMissing} />
      </Group>
    </>
  );
}

function Asked({ question, ...editing }: Editing & { question: Question }) {
  const { settings, onChange } = editing;
  const message = <Text size="sm">{question.message}</Text>;
  switch (question.kind) {
    case 'decimal':
    case 'dateOrder':
      return <Meaning question={question} {...editing} />;
    case 'below':
    case 'above':
      return <Limit question={question} {...editing} />;
    case 'merge':
      return (
        <>
          {message}
          <Button
            size="compact-sm"
            variant="default"
            onClick={() => onChange(withColumn(settings, question.column, { merge: !question.merged }))}
          >
            {question.merged ? 'Keep them apart' : 'Merge them'}
          </Button>
        </>
      );
    case 'footer':
      return (
        <>
          <Text size="sm" td={settings.keepFooter ? 'line-through' : undefined}>
            {question.message}
          </Text>
          <Checkbox
            label="Keep as data"
            checked={settings.keepFooter ?? false}
            onChange={() => onChange({ ...settings, keepFooter: !settings.keepFooter })}
          />
        </>
      );
    default:
      return message;
  }
}

const keyOf = (question: Question) => `${question.kind} ${'column' in question ? question.column : ''}`;

function isAnswered(question: Question, settings: ImportSettings): boolean {
  if (!('column' in question)) return question.kind === 'footer' && Boolean(settings.keepFooter);
  const own = ownSettings(settings, question.column);
  return (
    own[question.kind] !== undefined ||
    ('words' in question && question.words.some((word) => own.missing?.includes(word)))
  );
}

/** Each question once, where it first stood and as it was last put. */
const latest = (questions: Question[]) => [
  ...new Map(questions.map((question) => [keyOf(question), question])).values(),
];

/** A reading no longer asks what has been answered. Those questions stay in sight here, so that an answer can be changed. */
export function Questions({ reading, ...editing }: Editing & { reading: Reading }) {
  const [{ from, questions }, setShown] = useState({ from: reading, questions: reading.questions });
  if (from !== reading) {
    const stays = (question: Question) =>
      reading.questions.includes(question) || isAnswered(question, editing.settings);
    setShown({ from: reading, questions: latest([...questions, ...reading.questions]).filter(stays) });
  }
  if (questions.length === 0) return null;
  return (
    <section className="import-questions" aria-label="Please check">
      <Text size="sm" fw={600}>
        Please check
      </Text>
      {questions.map((question) => (
        <div className="import-question" key={keyOf(question)}>
          <Asked question={question} {...editing} />
        </div>
      ))}
    </section>
  );
}
