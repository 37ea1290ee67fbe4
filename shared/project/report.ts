/** A study's report. */
import { fingerprint } from '../data/fingerprint';
import { Sample } from '../data/sample';
import { type Table, findColumn } from '../data/table';
import { type Block, type Report, numbered, paragraphs, resultBlocks } from '../report/document';
import { editedFigure } from '../report/figure-edits';
import { hideIds } from '../report/hide-ids';
import type { Result } from '../report/result';
import { count } from '../report/words';
import type { Study, StudyAnalysis } from './study';

const warning = (message: string): Block => ({ kind: 'check', check: { level: 'error', message } });

function withoutIds(result: Result, table: Table): Result {
  const { subject } = result.options;
  if (typeof subject !== 'string' || !findColumn(table, subject)) return hideIds(result, new Map());
  const sample = Sample.of(table);
  const { levels, members } = sample.factor(subject);
  return hideIds(result, new Map(levels.map((id, j) => [id, members[j][0] + 1])), sample.label(subject));
}

function analysisBlocks(
  { result, stale, note = '', figureEdits = {} }: StudyAnalysis,
  study: Study,
): Block[] {
  if (!result) return [warning('This analysis has no result. Run it, then make the report again.')];
  const figures = result.figures
    .filter(({ id }) => !figureEdits[id]?.hidden)
    .map((figure) => editedFigure(figure, figureEdits[figure.id]));
  const shown = { ...result, figures };
  return [
    ...(stale
      ? [
          warning(
            'The data or options changed after this result was computed. Run it again before relying on it.',
          ),
        ]
      : []),
    ...paragraphs(note, 'note'),
    ...resultBlocks(study.report.hideIds ? withoutIds(shown, study.table) : shown, study.report),
  ];
}

export function studyReport(
  study: Study,
  { version, date }: { version: string; date: Date | string },
): Report {
  const { table, report } = study;
  const analyses = study.analyses.filter((analysis) => !analysis.leftOutOfReport);
  const size = `${count(table.rowCount, 'row')}, ${count(table.columns.length, 'column')}`;
  const day =
    typeof date === 'string'
      ? date
      : new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toISOString().slice(0, 10);
  const seeds = new Set(analyses.flatMap(({ result }) => result?.options.seed ?? []));
  const facts: [string, string][] = [
    ['Author', study.author],
    ['Date', day],
    ['Data', table.rowCount === 0 ? '' : study.source ? `${study.source} (${size})` : size],
    ['Data fingerprint', table.rowCount === 0 ? '' : fingerprint(table)],
    ['Random seed', [...seeds].join(', ')],
    ['Software', `Ogive ${version}. Research software, not a medical device.`],
  ];
  const blocks = analyses.flatMap((analysis, at): Block[] => [
    {
      kind: 'heading',
      level: 1,
      text: analyses.length > 1 ? `${at + 1}. ${analysis.title}` : analysis.title,
    },
    ...analysisBlocks(analysis, study),
  ]);
  return {
    title: study.title,
    facts: facts.filter(([, value]) => value !== ''),
    paper: report.paper,
    blocks: numbered([...paragraphs(report.introduction), ...blocks]),
  };
}
