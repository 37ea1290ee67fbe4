import type { Sample } from '../../../data/sample';
import { centroid, coordinateMedian, l1Mean, spatialMedian } from '../../../models/multivariate/centres';
import { fromColumns } from '../../../numeric/matrix';
import { standardDeviation } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { type Check, type ColumnSpec, type Findings, makeTable } from '../../../report/result';
import { count, formatNumber, listOf, withUnit } from '../../../report/words';
import { axisOf } from '../../present/plots';
import type { Options } from './definition';

const MOST_PLOTS = 6;
/** A column with this many times another's SD decides the distances nearly alone. */
const UNEQUAL = 5;

const CENTRES = [
  { id: 'spatialMedian', name: 'Spatial median', find: spatialMedian, minimises: 'Straight-line distances' },
  {
    id: 'coordinateMedian',
    name: 'Coordinate median',
    find: coordinateMedian,
    minimises: 'City-block distances',
  },
  { id: 'mean', name: 'Mean', find: centroid, minimises: 'Squared straight-line distances' },
  { id: 'l1Mean', name: 'L1-mean', find: l1Mean, minimises: 'Squared city-block distances' },
];

export function run(sample: Sample, options: Options): Findings {
  const names = [...new Set(options.columns)];
  const columns = names.map((name) => sample.numbers(name));
  const sds = columns.map(standardDeviation);
  const scales = sds.map((sd) => (options.standardize ? sd : 1));
  const x = fromColumns(columns.map((values, j) => values.map((value) => value / scales[j])));
  const centres = CENTRES.map(({ find, ...about }) => {
    const centre = find(x);
    return { ...about, ...centre, point: centre.point.map((value, j) => value * scales[j]) };
  });
  const checks = centres.flatMap(({ name, converged }): Check[] =>
    converged
      ? []
      : [
          {
            level: 'warning',
            message: `The ${name} did not fully converge, so its last digits are unreliable.`,
          },
        ],
  );
  if (!options.standardize && Math.max(...sds) > UNEQUAL * Math.min(...sds))
    checks.push({
      level: 'warning',
      message:
        `${names[sds.indexOf(Math.max(...sds))]} varies far more than the rest, ` +
        'and so decides the distances. Give each measurement equal weight.',
    });
  const figures = names.slice(1, MOST_PLOTS + 1).map((name, at): Figure => ({
    id: `centres-${at + 1}`,
    title: `${name} against ${names[0]}`,
    caption: 'Grey points are rows. The two means are drawn toward extreme rows; the two medians are not.',
    x: axisOf(sample, names[0]),
    y: axisOf(sample, name),
    layers: [
      { kind: 'points', x: columns[0], y: columns[at + 1], rows: sample.rows, color: 'muted' },
      ...centres.map(({ name: label, point }, color): Layer => ({
        kind: 'points',
        name: label,
        color,
        x: [point[0]],
        y: [point[at + 1]],
        labels: [label],
      })),
    ],
  }));
  const told = (point: Float64Array) =>
    listOf(
      names.map((name, j) => `${name} ${withUnit(formatNumber(point[j]), sample.unit(name))}`),
      6,
    );
  return {
    summary: [
      `The spatial median of ${count(sample.size, 'row')}, the point nearest to all of them, is at ${told(centres[0].point)}.`,
      `The mean, which extreme rows can move, is at ${told(centres[2].point)}.`,
    ],
    checks,
    tables: [
      makeTable(
        {
          id: 'centres',
          title: 'Four centres',
          note: 'With ties, or rows on a line, other points can be equally central.',
        },
        names,
        [
          ['measurement', 'Measurement', (name) => name, 'text'],
          ...centres.map(({ id, name, point }): ColumnSpec<string> => [id, name, (_, j) => point[j]]),
        ],
      ),
      makeTable({ id: 'objectives', title: 'What each centre minimises', supplementary: true }, centres, [
        ['centre', 'Centre', ({ name }) => name, 'text'],
        ['minimises', 'The sum of', ({ minimises }) => minimises, 'text'],
        ['objective', 'Its least value', ({ objective }) => objective],
      ]),
    ],
    figures,
    methods:
      `${listOf(names, 30)} were ` +
      `summarised${options.standardize ? ', after dividing each by its SD,' : ''} by the spatial ` +
      'median (Vardi and Zhang 2000), the coordinate median, the mean and the L1-mean.',
  };
}
