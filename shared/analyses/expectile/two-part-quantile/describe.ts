/** The outcome and the predictors, before any model. */
import { skewness } from '../../../models/groups/description';
import { columnAt } from '../../../numeric/matrix';
import { extent, mean, quantileOfSorted, sorted, standardDeviation } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { makeRecord, makeTable } from '../../../report/result';
import { capitalize, count, formatPercent, quantileName } from '../../../report/words';
import { histogramBars } from '../../present/distributions';
import type { Part } from '../../present/parts';
import type { Setting } from './setting';

export function descriptionPart({ sample, options: { outcome }, positive: { design } }: Setting): Part {
  const values = sorted(sample.numbers(outcome));
  const [centre, zeros] = [mean(values), values.filter((value) => value === 0).length];
  const moment = (power: number) => mean(values.map((value) => (value - centre) ** power));
  const record = makeRecord(
    {
      id: 'description',
      title: `Distribution of ${outcome}`,
      note: 'Over all rows, zeros included. A normal distribution has kurtosis 3.',
      supplementary: true,
    },
    [
      ['zeros', 'Zeros', zeros / values.length, 'percent'],
      ['mean', 'Mean', centre],
      ['sd', 'SD', standardDeviation(values)],
      ['skewness', 'Skewness', skewness(values)],
      ['kurtosis', 'Kurtosis', moment(4) / moment(2) ** 2],
      ...[0.1, 0.25, 0.5, 0.75, 0.9].map((tau): [string, string, number] => [
        `p${100 * tau}`,
        capitalize(quantileName(tau)),
        quantileOfSorted(values, tau),
      ]),
      ['maximum', 'Highest', values.at(-1)],
    ],
  );
  const columns = design.coefficients
    .slice(1)
    .map(({ name }, j) => ({ name, values: columnAt(design.x, j + 1) }));
  const predictors = makeTable(
    {
      id: 'predictors',
      title: 'The predictors',
      note: 'For a category, the mean is its share of rows.',
      supplementary: true,
    },
    columns,
    [
      ['term', 'Term', ({ name }) => name, 'text'],
      ['mean', 'Mean', (column) => mean(column.values)],
      ['sd', 'SD', (column) => standardDeviation(column.values)],
      ['minimum', 'Lowest', (column) => extent(column.values)[0]],
      ['maximum', 'Highest', (column) => extent(column.values)[1]],
    ],
  );
  const histogram = (
    id: string,
    title: string,
    label: string,
    caption: string,
    shown: Float64Array,
  ): Figure => ({
    id,
    title,
    caption,
    x: { label },
    y: { label: 'Rows', min: 0 },
    layers: [histogramBars(shown)],
  });
  return {
    summary:
      zeros > 0
        ? [`${outcome} is zero in ${formatPercent(zeros / values.length)} of ${count(values.length, 'row')}.`]
        : [],
    tables: [record, ...(columns.length > 0 ? [predictors] : [])],
    figures: [
      histogram(
        'histogram',
        `Distribution of ${outcome}`,
        sample.label(outcome),
        'All rows, zeros included.',
        values,
      ),
      histogram(
        'log-histogram',
        `Positive ${outcome}, on a log scale`,
        `Natural log of ${outcome}`,
        'Only the rows above zero.',
        values.subarray(zeros).map(Math.log),
      ),
    ],
  };
}
