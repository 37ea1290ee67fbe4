/** The guide's questions: what the user wants to know, and then which columns hold what. */
import type { Table } from '../../data/table';
import type { ColumnKind } from '../frame/fields';
import { fitsKind } from '../frame/take-sample';
import { identifierColumn } from './look';

export interface Answers {
  outcome?: string;
  baseline?: string;
  group?: string;
  x?: string;
  time?: string;
  subject?: string;
  predictors?: string[];
}

export interface Question {
  answer: keyof Answers;
  label: string;
  accepts: ColumnKind;
  optional?: boolean;
  /** A column whose name matches is filled in. */
  usualName?: RegExp;
}

export interface Goal {
  title: string;
  example: string;
  questions: Question[];
}

const outcome = (label: string, accepts: ColumnKind = 'censored'): Question => ({
  answer: 'outcome',
  label,
  accepts,
});
const subject: Question = { answer: 'subject', label: 'Which column names the patient?', accepts: 'group' };
const anySubject: Question = { ...subject, label: 'Which column names the patient, if any?', optional: true };
const anyGroup: Question = {
  answer: 'group',
  label: 'Split by which groups, if any?',
  accepts: 'group',
  optional: true,
};
const time: Question = {
  answer: 'time',
  label: 'When was each reading taken?',
  accepts: 'time',
  usualName: /^(time|day|week|month|visit|hour|year|date)s?(\b|_)/i,
};

export const GOALS = {
  describe: { title: 'Describe my patients', example: 'Table 1 of a paper', questions: [anyGroup] },
  groups: {
    title: 'Compare groups',
    example: 'Treated against untreated patients',
    questions: [
      outcome('What do you want to compare?', 'variable'),
      { answer: 'group', label: 'Which column holds the groups?', accepts: 'group' },
      anySubject,
    ],
  },
  pairs: {
    title: 'Compare before and after',
    example: 'Two columns, one row for each patient',
    questions: [
      { answer: 'baseline', label: 'Which column is before?', accepts: 'number' },
      outcome('Which is after?'),
    ],
  },
  target: {
    title: 'Compare with a known value',
    example: 'Is the typical result above a target?',
    questions: [outcome('Which measurement?')],
  },
  depends: {
    title: 'Find what an outcome depends on',
    example: 'Blood pressure by age, sex and treatment',
    questions: [
      outcome('What is the outcome?', 'variable'),
      { answer: 'predictors', label: 'What may it depend on?', accepts: 'variable' },
      anySubject,
    ],
  },
  course: {
    title: 'Follow patients over time',
    example: 'Viral load at each visit, one row a visit',
    questions: [
      outcome('What was measured?'),
      subject,
      time,
      { ...anyGroup, usualName: /^(arm|treatment|group)$/i },
    ],
  },
  curve: {
    title: 'Fit a curve',
    example: 'Dose and response, EC50, half-life',
    questions: [
      outcome('What is the response?'),
      { answer: 'x', label: 'Against which dose or time?', accepts: 'time', usualName: /^(dose|conc|time)/i },
      anySubject,
    ],
  },
  centiles: {
    title: 'Draw a centile chart',
    example: 'What is normal for age?',
    questions: [
      outcome('Which measurement?'),
      {
        answer: 'x',
        label: 'Against age, or which other column?',
        accepts: 'number',
        usualName: /^(age|gestation)/i,
      },
      anySubject,
    ],
  },
  outliers: {
    title: 'Screen for unusual values',
    example: 'Which records should be checked?',
    questions: [outcome('Which measurement?'), anyGroup],
  },
  agreement: {
    title: 'Compare two measuring methods',
    example: 'A new assay against the usual one',
    questions: [
      outcome('Which column is the new method?'),
      { answer: 'x', label: 'Which is the usual one?', accepts: 'number' },
    ],
  },
  monitor: {
    title: 'Watch a series for change',
    example: 'Monthly rates, or control samples in runs',
    questions: [
      outcome('Which measurement, in time order?'),
      { ...anyGroup, label: 'Which column names the run or batch, if any?', usualName: /^(run|batch)/i },
    ],
  },
  plan: { title: 'Plan a study', example: 'How many pairs or patients do I need?', questions: [] },
} satisfies Record<string, Goal>;

export type GoalId = keyof typeof GOALS;

export function guessAnswers({ questions }: Goal, table: Table): Answers {
  const guess = ({ answer, accepts, usualName }: Question) =>
    answer === 'subject'
      ? identifierColumn(table)
      : table.columns.find((column) => usualName?.test(column.name) && fitsKind(column, accepts));
  return Object.fromEntries(questions.map((question) => [question.answer, guess(question)?.name]));
}

export function isAnswered({ questions }: Goal, answers: Answers): boolean {
  return questions.every(({ answer, optional }) => optional || !!answers[answer]?.length);
}
