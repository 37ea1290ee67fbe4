import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import {
  MOST_EXACT,
  leastSquaresPartition,
  leastSquaresTree,
  treeLoss,
} from '../../../models/trees/least-squares';
import { agglomerate } from '../../../numeric/agglomerate';
import { scaled } from '../../../numeric/matrix';
import { extent } from '../../../numeric/summaries';
import { type Check, type ColumnSpec, type Findings, makeTable } from '../../../report/result';
import { count, listOf } from '../../../report/words';
import { dendrogram } from '../../present/dendrogram';
import { joinParts } from '../../present/parts';
import { agreementPart, clusterName } from './agreement';
import { METHODS, type Options } from './definition';
import { checkInput, dissimilarities } from './input';

/** A correlation from fewer rows has a standard error above 0.2. */
const FEW_ROWS = 25;
const LABELS = { columns: '1 − |correlation|', rows: 'Standardised distance', matrix: 'Dissimilarity' };

export function run(sample: Sample, options: Options, job: Job): Findings {
  const { objects, method, group } = options;
  const { batches, names } = checkInput(sample, options);
  const all = batches.map((batch, at) => {
    job.progress('Building the trees', at / batches.length);
    const d = dissimilarities(batch, options);
    const trees = {
      'least-squares': leastSquaresTree(d),
      average: agglomerate(d, 'average'),
      complete: agglomerate(d, 'complete'),
      single: agglomerate(d, 'single'),
    };
    return {
      name: batch.name,
      d,
      trees,
      tree: trees[method],
      partition: leastSquaresPartition(scaled(d, objects === 'columns' ? 1 : 1 / (extent(d.data)[1] || 1))),
    };
  });
  type Row = (typeof all)[number];
  const lead =
    group !== undefined && (['group', group, ({ name }) => name, 'text'] satisfies ColumnSpec<Row>);
  const together = ({ partition }: Row) =>
    partition.classes.filter(({ length }) => length > 1).map((members) => clusterName(members, names));
  const tables = [
    makeTable(
      {
        id: 'partitions',
        title: 'The best division into classes',
        note: 'Objects that are not listed stand alone. A lower score is a clearer division.',
      },
      all,
      [
        lead,
        ['classes', 'Classes', ({ partition }) => partition.classes.length, 'integer'],
        ['members', 'Together', (row) => together(row).join('; '), 'text'],
        ['score', 'Score', ({ partition }) => partition.score],
      ],
    ),
    makeTable(
      {
        id: 'losses',
        title: 'How well each kind of tree fits',
        note: 'The squared differences between the dissimilarities and the heights at which objects join. Lower is better.',
      },
      all,
      [
        lead,
        ...(Object.keys(METHODS) as (typeof method)[]).map((kind): ColumnSpec<Row> => [
          kind,
          METHODS[kind],
          ({ d, trees }) => treeLoss(d, trees[kind]),
        ]),
      ],
    ),
  ];
  const checks: Check[] = [];
  const add = (applies: boolean, level: Check['level'], message: string) =>
    applies && checks.push({ level, message });
  add(
    names.length > MOST_EXACT,
    'info',
    `With more than ${MOST_EXACT} objects, the least-squares tree and partition are approximate: the best found by local search.`,
  );
  add(
    objects === 'columns' && batches.some((batch) => batch.sample.size < FEW_ROWS),
    'warning',
    `A tree rests on fewer than ${FEW_ROWS} rows, so its correlations, and its shape, are largely chance.`,
  );
  add(
    objects === 'columns' && names.some((name) => sample.numbers(name).some(Number.isNaN)),
    'info',
    'Some cells are empty. Each correlation uses the rows that have both of its values.',
  );
  const [first] = all;
  const label = LABELS[objects];
  return joinParts([
    all.length > 1 && agreementPart(all, names, label, options.classes),
    {
      summary: [
        ...(all.length === 1
          ? [
              `The ${names.length} ${objects === 'matrix' ? 'objects' : objects} divide best into ` +
                `${count(first.partition.classes.length, 'class', 'classes')}` +
                `${together(first).length > 0 ? `, with these together: ${listOf(together(first), 5)}` : ''}.`,
            ]
          : []),
        'A tree describes these data. It does not test whether the clusters are real.',
      ],
      checks,
      tables,
      figures: all.map(({ name, tree }, at) =>
        dendrogram(tree, names, {
          id: `tree-${at + 1}`,
          title: `${METHODS[method]} tree${name === undefined ? '' : `, ${group} ${name}`}`,
          caption: 'The further left two names join, the more alike they are.',
          label,
        }),
      ),
      methods:
        `${count(names.length, 'object')} were clustered on ${label.toLowerCase()}` +
        `${group === undefined ? '' : ` within each ${group}`}, by ${METHODS[method].toLowerCase()}, ` +
        'and divided into classes by least squares (Vichi 1997).',
    },
  ]);
}
