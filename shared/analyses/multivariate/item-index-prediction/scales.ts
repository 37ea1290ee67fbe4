/** The items, standardised on the training rows, and their grouping into scales. */
import { agglomerate, branches, cutTree } from '../../../numeric/agglomerate';
import { type Matrix, crossProduct, entry, fromColumns, matrixOf, submatrix } from '../../../numeric/matrix';
import { correlation, mean, pick, standardDeviation, sum } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { type Check, type ColumnSpec, makeTable } from '../../../report/result';
import { listOf } from '../../../report/words';
import { dendrogram } from '../../present/dendrogram';
import { type Part, joinParts } from '../../present/parts';
import type { Options } from './definition';
import type { Rows } from './rows';

const MOST_COSTS = 15;
const MOST_CORRELATED = 12;
const section = 'assumptions';

export interface Scale {
  name: string;
  /** Indices of its items. */
  items: number[];
}

export interface Items {
  names: string[];
  z: Matrix;
  /** Of the training rows. */
  correlations: Matrix;
  scales: Scale[];
}

/** A missing value becomes the mean. */
export function standardized(
  name: string,
  values: Float64Array,
  train: Int32Array,
  option: string,
): Float64Array {
  const known = pick(values, train).filter((value) => !Number.isNaN(value));
  const [centre, sd] = [mean(known), standardDeviation(known)];
  if (!(sd > 0)) throw new Refusal(`${name} does not vary among the training rows. Remove it.`, option);
  return values.map((value) => (value - centre) / sd || 0);
}

function givenScales(lines: string[], names: string[]): Scale[] {
  const scales = lines.map((line, at) => {
    const [name, list] = line.includes(':') ? line.split(/:(.*)/) : [`Scale ${at + 1}`, line];
    const listed = list.split(',').map((item) => item.trim());
    const unknown = listed.find((item) => !names.includes(item));
    if (unknown !== undefined)
      throw new Refusal(
        `"${unknown}" is not among the items. Write each scale as a name, a colon, and its items with commas between.`,
        'scales',
      );
    return { name: name.trim(), items: listed.map((item) => names.indexOf(item)) };
  });
  const used = scales.flatMap(({ items }) => items);
  if (new Set(used).size < used.length)
    throw new Refusal('An item is listed twice. Put each in one scale.', 'scales');
  return [...scales, ...names.flatMap((name, j) => (used.includes(j) ? [] : { name, items: [j] }))];
}

function namedScales(names: string[]): Scale[] | undefined {
  const stems = names.map((name) => name.replace(/[\s_.-]*\d+[a-z]?$/i, '') || name);
  const scales = [...new Set(stems)].map((name) => ({
    name,
    items: [...names.keys()].filter((j) => stems[j] === name),
  }));
  return scales.length > 1 && scales.length < names.length ? scales : undefined;
}

/** Ward's method, on the items as points among the training rows. */
function clusteredScales(
  names: string[],
  correlations: Matrix,
  rows: number,
  wanted?: number,
): { scales: Scale[]; part: Part } {
  const tree = agglomerate(
    matrixOf(names.length, names.length, (i, j) => (rows - 1) * Math.max(0, 1 - entry(correlations, i, j))),
    'ward',
  );
  const costs = branches(tree)
    .map(({ height }) => height)
    .sort((a, b) => b - a)
    .slice(0, MOST_COSTS);
  const jumps = costs.slice(1).map((cost, at) => costs[at] / cost || 0);
  const count = Math.min(names.length, wanted ?? 2 + Math.max(0, jumps.indexOf(Math.max(...jumps))));
  const scales = cutTree(tree, (_, parts) => parts < count).map(({ members }, at) => ({
    name: `Scale ${at + 1}`,
    items: [...members].sort((a, b) => a - b),
  }));
  const [x, label] = [costs.map((_, at) => at + 1), 'Cost of merging'];
  const part: Part = {
    tables: [
      makeTable(
        {
          id: 'merging',
          title: label,
          note: 'The rise in the sum of squares within clusters.',
          section,
          supplementary: true,
        },
        costs,
        [
          ['clusters', 'Down to', (_, at) => at + 1, 'integer'],
          ['cost', 'Cost', (cost) => cost],
        ],
      ),
    ],
    figures: [
      dendrogram(tree, names, {
        id: 'items',
        title: 'Which items go together',
        caption: 'Items that join to the left of the line form one scale.',
        label,
        section,
        cut: (costs[count - 2] + costs[count - 1]) / 2 || undefined,
      }),
      {
        id: 'merging',
        title: 'How many scales?',
        caption: 'The cost of merging down to each number. Stop before it jumps.',
        section,
        x: { label: 'Scales after the merge', integer: true },
        y: { label },
        layers: [
          { kind: 'line', x, y: costs },
          { kind: 'points', x, y: costs },
          { kind: 'rule', x: count, color: 'muted', label: 'Used' },
        ],
      },
    ],
    methods: `Items were grouped into ${count} scales by Ward’s method on the training rows.`,
  };
  return { scales, part };
}

export function takeItems({ sample, train }: Rows, options: Options): Items & { part: Part } {
  const names = [...new Set(options.items)];
  const columns = names.map((name) =>
    standardized(name, sample.numbers(name), train, 'items').map((value) =>
      options.reverse.includes(name) ? -value : value,
    ),
  );
  const z = fromColumns(columns);
  const products = crossProduct(submatrix(z, train, null));
  const correlations = matrixOf(
    z.cols,
    z.cols,
    (i, j) => entry(products, i, j) / Math.sqrt(entry(products, i, i) * entry(products, j, j)),
  );
  const known =
    options.grouping === 'given'
      ? givenScales(options.scales, names)
      : options.grouping === 'names'
        ? namedScales(names)
        : undefined;
  const { scales, part } = known
    ? { scales: known, part: {} }
    : clusteredScales(names, correlations, train.length, options.clusters);
  const opposed = scales
    .flatMap(({ items }) => items.filter((i) => sum(items.map((j) => entry(correlations, i, j))) < 1 - 1e-9))
    .map((i) => names[i]);
  const checks: Check[] =
    opposed.length > 0
      ? [
          {
            level: 'warning',
            message:
              `${listOf(opposed)} ${opposed.length === 1 ? 'runs' : 'run'} against the rest of the ` +
              `scale. If worded the other way, reverse ${opposed.length === 1 ? 'it' : 'them'} under ` +
              'the advanced options.',
          },
        ]
      : [];
  const totals = scales.map(({ items }) =>
    Float64Array.from(train, (row) => sum(items.map((j) => columns[j][row]))),
  );
  const table = makeTable(
    {
      id: 'scales',
      title: 'The scales, and their correlations',
      note: 'With equal weights, in the training rows.',
      section,
    },
    scales,
    [
      ['scale', 'Scale', ({ name }) => name, 'text'],
      ['items', 'Items', ({ items }) => items.map((j) => names[j]).join(', '), 'text'],
      ...scales
        .slice(0, MOST_CORRELATED)
        .map(({ name }, k): ColumnSpec<Scale> => [
          `r${k + 1}`,
          name,
          (_, at) => correlation(totals[at], totals[k]),
        ]),
    ],
  );
  return { names, z, correlations, scales, part: joinParts([{ checks, tables: [table] }, part]) };
}
