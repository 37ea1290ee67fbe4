/** A verification in words: expected against obtained values, with their sources. */
import type { Block, Report } from '../../shared/report/document';
import { NOT_DEFINED } from '../../shared/report/table-display';
import { capitalize, count } from '../../shared/report/words';
import type { CaseOutcome, Verification } from './verify';

/** Enough to show agreement at the tightest tolerance in use. */
const DIGITS = 12;

const numberText = (value: number, digits = DIGITS) =>
  Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : NOT_DEFINED;

export function verdictOf({ passed, failed, skipped, cases }: Verification): string {
  const values = count(cases.flatMap((outcome) => outcome.values).length, 'value');
  const left =
    skipped > 0
      ? ` ${count(skipped, 'case was', 'cases were')} skipped, because the data are not shipped with Ogive.`
      : '';
  if (failed > 0)
    return (
      `${failed} of ${count(passed + failed, 'reference case')} did not agree. ` +
      `Do not rely on this installation: install Ogive again, and report it if this recurs.${left}`
    );
  return passed === 0
    ? `No reference case was run.${left}`
    : `Every reference case agrees with its source (${count(passed, 'case')}, ${values}).${left}`;
}

function caseBlock({ id, status, message, values, data, setup, source }: CaseOutcome): Block {
  if (message)
    return {
      kind: 'check',
      check: {
        level: status === 'failed' ? 'error' : 'info',
        message: `${id}: ${status}. ${message} Source: ${source}`,
      },
    };
  const titles = ['Quantity', 'Expected', 'Obtained', 'Tolerance', 'Agrees'];
  const rows = values.map(({ what, expected, obtained, tolerance, agrees }) => ({
    cells: [
      what,
      numberText(expected),
      numberText(obtained),
      numberText(tolerance, 2),
      agrees ? 'yes' : 'NO',
    ].map((text) => ({ text, pad: 0 })),
    flagged: !agrees,
  }));
  const columns = titles.map((title, j) => ({ title, numeric: j > 0 }));
  return {
    kind: 'table',
    table: {
      title: `${id}: ${status}`,
      note: `${data ? `Data: ${data}. ` : ''}${setup} Source: ${source}`,
      columns,
      rows,
    },
  };
}

export function verificationReport(verification: Verification): Report {
  const { version, runtime, date, failed, cases } = verification;
  const suites = [...new Set(cases.map(({ suite }) => suite))].flatMap((suite): Block[] => [
    { kind: 'heading', level: 2, text: capitalize(suite.replace(/^\d+-/, '').replaceAll('-', ' ')) },
    ...cases.filter((outcome) => outcome.suite === suite).map(caseBlock),
  ]);
  const failures = cases.filter(({ status }) => status === 'failed').map(caseBlock);
  return {
    title: 'Verification of this installation of Ogive',
    facts: [
      ['Date', date],
      ['Software', `Ogive ${version}, ${runtime}`],
    ],
    paper: 'A4',
    blocks: [
      { kind: 'check', check: { level: failed > 0 ? 'error' : 'ok', message: verdictOf(verification) } },
      {
        kind: 'paragraph',
        text:
          'Each case was computed on this computer and compared with values from outside Ogive. ' +
          'A value agrees if it is within the tolerance of the expected one.',
      },
      ...failures,
      { kind: 'heading', level: 1, text: 'Cases' },
      ...suites,
    ],
  };
}
