/** "Which analysis?": a goal, a few columns, and proposals with their reasons. */
import './guide.css';
import { Alert, Button, List, Modal, MultiSelect, Paper, Select, Stack, Text, Title } from '@mantine/core';
import { IconArrowLeft } from '@tabler/icons-react';
import { useMemo, useState } from 'react';
import { fitsKind } from '../../shared/analyses/frame/take-sample';
import {
  type Answers,
  GOALS,
  type Goal,
  type GoalId,
  type Question,
  guessAnswers,
  isAnswered,
} from '../../shared/analyses/guide/goals';
import { type Advice, propose } from '../../shared/analyses/guide/propose';
import type { Table } from '../../shared/data/table';
import { useCommand } from '../commands';
import { useStudy } from '../store/study';
import { MAX_LISTED } from '../wizard/fields/props';
import { beginAnalysis } from '../wizard/state';
import { Card } from './card';

interface QuestionProps {
  question: Question;
  table: Table;
  answers: Answers;
  onChange(answers: Answers): void;
}

function ColumnQuestion({
  question: { answer, label, accepts, optional },
  table,
  answers,
  onChange,
}: QuestionProps) {
  const data = table.columns.filter((column) => fitsKind(column, accepts)).map(({ name }) => name);
  const list = { label, data, searchable: true, limit: MAX_LISTED, nothingFoundMessage: 'No such column' };
  return answer === 'predictors' ? (
    <MultiSelect
      {...list}
      value={answers.predictors ?? []}
      onChange={(predictors) => onChange({ ...answers, predictors })}
    />
  ) : (
    <Select
      {...list}
      clearable={optional}
      clearButtonProps={{ 'aria-label': 'None' }}
      allowDeselect={!!optional}
      value={answers[answer] ?? null}
      onChange={(name) => onChange({ ...answers, [answer]: name ?? undefined })}
    />
  );
}

function Proposals({ advice, close }: { advice: Advice; close(): void }) {
  return (
    <>
      {advice.cautions.map((caution) => (
        <Alert key={caution} color="yellow">
          {caution}
        </Alert>
      ))}
      {advice.proposals.map(({ analysis, ...preset }, rank) => (
        <Paper key={preset.title} withBorder p="sm">
          <Text size="xs" c="dimmed">
            {rank === 0 ? 'Suggested' : 'Also possible'}
          </Text>
          <Title order={4} size="h6">
            {preset.title}
          </Title>
          <List size="sm" my={6}>
            {preset.reasons.map((reason) => (
              <List.Item key={reason}>{reason}</List.Item>
            ))}
          </List>
          <Button
            size="xs"
            variant={rank === 0 ? 'filled' : 'default'}
            aria-label={`Set up ${preset.title}`}
            onClick={() => {
              close();
              beginAnalysis(analysis, preset);
            }}
          >
            Set up
          </Button>
        </Paper>
      ))}
    </>
  );
}

function Questions({ id, back, close }: { id: GoalId; back(): void; close(): void }) {
  const goal: Goal = GOALS[id];
  const table = useStudy((state) => state.study!.table);
  const [answers, setAnswers] = useState(() => guessAnswers(goal, table));
  const advice = useMemo(
    () => isAnswered(goal, answers) && propose(id, answers, table),
    [goal, id, answers, table],
  );
  return (
    <div className="guide">
      <Stack gap="sm">
        <Button
          autoFocus
          variant="subtle"
          size="compact-sm"
          mr="auto"
          leftSection={<IconArrowLeft size={16} />}
          onClick={back}
        >
          Another question
        </Button>
        <Title order={3} size="h5">
          {goal.title}
        </Title>
        {goal.questions.map((question) => (
          <ColumnQuestion key={question.answer} {...{ question, table, answers }} onChange={setAnswers} />
        ))}
      </Stack>
      <Stack gap="sm" aria-live="polite">
        {advice ? (
          <Proposals advice={advice} close={close} />
        ) : (
          <Text c="dimmed" size="sm">
            Choose the columns. Ogive then looks at their values and suggests an analysis.
          </Text>
        )}
      </Stack>
    </div>
  );
}

function Guide({ close }: { close(): void }) {
  const [goal, setGoal] = useState<GoalId>();
  if (goal) return <Questions id={goal} back={() => setGoal(undefined)} close={close} />;
  return (
    <Stack gap="xs">
      <Title order={3} size="h6">
        What do you want to do?
      </Title>
      <div className="cards">
        {Object.entries(GOALS).map(([id, { title, example }]) => (
          <Card key={id} title={title} detail={example} onClick={() => setGoal(id as GoalId)} />
        ))}
      </div>
    </Stack>
  );
}

export function GuideDialog() {
  const [isOpen, setOpen] = useState(false);
  useCommand('guide', () => setOpen(true));
  return (
    isOpen && (
      <Modal opened onClose={() => setOpen(false)} title="Which analysis?" size="64rem">
        <Guide close={() => setOpen(false)} />
      </Modal>
    )
  );
}
