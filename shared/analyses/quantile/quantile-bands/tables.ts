import type { Limits } from '../../../models/quantile/bands';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { formatPercent } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { type Setting, levelHeading } from '../common/setting';
import { BOOTSTRAPS, type Options } from './definition';
import type { Estimate, Intervals } from './intervals';
import type { Listed } from './listed';
import { HOLDS } from './wording';

/** A wide table has room for this many quantiles. */
const MOST_ACROSS = 9;

export interface Entry extends Estimate {
  row: Listed;
  tau: number;
}

function noteOf({ isOutside }: Listed, { lower, upper, isReplaced }: Limits): string {
  return [
    isOutside && 'Outside the range of the data',
    (lower === -Infinity || upper === Infinity) && 'Open limit',
    Number.isNaN(lower) && 'No interval',
    isReplaced && 'Substitute limits',
  ]
    .filter(Boolean)
    .join('; ');
}

function noteColumn<Item extends Limits & { row: Listed }>(items: Item[]): ColumnSpec<Item> | false {
  return (
    items.some((item) => noteOf(item.row, item)) && ['note', 'Note', (item) => noteOf(item.row, item), 'text']
  );
}

/** With several quantiles, a table with one across the top for each leads, and the intervals are further detail. */
export function bandTables({ outcome }: Setting, entries: Entry[], options: Options): ResultTable[] {
  const levels = [...new Set(entries.map(({ tau }) => tau))];
  const rows = [...new Set(entries.map(({ row }) => row))];
  const isChart = options.tau.length > 2 && levels.length <= MOST_ACROSS && rows.length > 2;
  const isShifted = !BOOTSTRAPS.includes(options.method);
  const shifted = isShifted
    ? ' The limits are read from the fits at two other quantiles, "From" and "To".'
    : '';
  const note =
    'The intervals are for the quantile, not for one patient’s value, ' +
    `and hold ${HOLDS[options.scope]}.${options.method === 'studentized' ? '' : shifted}`;
  const long = makeTable(
    { id: 'bands', title: `Quantiles of ${outcome}, with their intervals`, note, supplementary: isChart },
    entries,
    [
      ['case', 'At', ({ row }) => row.name, 'text'],
      ['tau', 'Quantile', ({ tau }) => tau],
      ...estimateColumns<Entry>((entry) => entry, options.level, ['se', 'p']),
      isShifted && ['lowerLevel', 'From', ({ lowerLevel }) => lowerLevel],
      isShifted && ['upperLevel', 'To', ({ upperLevel }) => upperLevel],
      noteColumn(entries),
    ],
  );
  if (!isChart) return [long];
  const wide = makeTable(
    { id: 'chart', title: `Centiles of ${outcome}`, note: 'Their intervals are given under further detail.' },
    rows.filter((row) => !rows.some((other) => !other.isPatient && row.isPatient && other.name === row.name)),
    [
      ['case', 'At', ({ name }) => name, 'text'],
      ...levels.map((tau): ColumnSpec<Listed> => [
        `quantile${tau}`,
        levelHeading(tau).replace(' percentile', ''),
        (row) => entries.find((entry) => entry.row === row && entry.tau === tau)!.estimate,
      ]),
      rows.some(({ isOutside }) => isOutside) && [
        'note',
        'Note',
        ({ isOutside }) => (isOutside ? 'Outside the range of the data' : ''),
        'text',
      ],
    ],
  );
  return [wide, long];
}

export type Prediction = Limits & { row: Listed };

export function predictionTable(
  { outcome }: Setting,
  predictions: Prediction[],
  intervals: Intervals,
  options: Options,
): ResultTable {
  const percent = formatPercent(options.level, 5);
  const who =
    options.newCases > 1
      ? `the values of ${options.newCases} new patients all fall`
      : 'a new patient’s value falls';
  const note =
    `There is about a ${percent} chance that ${who} within the limits. ` +
    'The least-squares limits are for comparison: they assume a normal distribution with constant spread.';
  return makeTable({ id: 'prediction', title: `Prediction limits for ${outcome}`, note }, predictions, [
    ['case', 'At', ({ row }) => row.name, 'text'],
    ['lower', `Lower ${percent}`, ({ lower }) => lower],
    ['upper', `Upper ${percent}`, ({ upper }) => upper],
    ['lowerLevel', 'From quantile', ({ lowerLevel }) => lowerLevel],
    ['upperLevel', 'To', ({ upperLevel }) => upperLevel],
    ['leastSquaresLower', 'Least squares, lower', ({ row }) => intervals.normalPrediction(row.x)[0]],
    ['leastSquaresUpper', 'Upper', ({ row }) => intervals.normalPrediction(row.x)[1]],
    noteColumn(predictions),
  ]);
}
