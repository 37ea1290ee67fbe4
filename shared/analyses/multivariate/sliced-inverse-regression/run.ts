import type { Sample } from '../../../data/sample';
import { standardize } from '../../../models/linear/standardize';
import {
  type Directions,
  dimensionRisks,
  directions,
  liTests,
  neighbourCovariance,
  sliceCovariance,
} from '../../../models/multivariate/inverse-regression';
import { rowOrder } from '../../../models/quantile/columns';
import { localLinear } from '../../../numeric/local-linear';
import {
  type Matrix,
  add,
  columnAt,
  crossProduct,
  entry,
  matrixOf,
  multiply,
  scaled,
  submatrix,
} from '../../../numeric/matrix';
import { Random } from '../../../numeric/random';
import { correlation, indices, order } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Figure, Layer } from '../../../report/figure';
import { type Check, type ColumnSpec, type Findings, makeTable } from '../../../report/result';
import { count, formatNumber, listOf } from '../../../report/words';
import { coefficientLabel } from '../../present/coefficients';
import { axisOf } from '../../present/plots';
import { type Options, checkedModel } from './definition';

/** Tie orders averaged over, within a total of this many rows. */
const ORDERS = { most: 50, rows: 1e6 };
/** The refits take n·p³ steps of an eigensolver. */
const MOST_REFIT_WORK = 2e7;

function ordersOf(x: Matrix, y: Float64Array, { ties, seed }: Options): Int32Array[] {
  if (ties === 'file' || new Set(y).size === y.length) return [order(y)];
  const rows = rowOrder(x).sort((a, b) => y[a] - y[b]);
  return Array.from(indices(Math.min(ORDERS.most, Math.ceil(ORDERS.rows / y.length))), (index) =>
    new Random(seed, index).shuffle(rows.slice()).sort((a, b) => y[a] - y[b]),
  );
}

/** Each score rises with the outcome. */
function oriented(
  { values, vectors }: Directions,
  z: Matrix,
  y: Float64Array,
): Directions & { scores: Matrix } {
  const raw = multiply(z, vectors);
  const signs = values.map((_, j) => Math.sign(correlation(columnAt(raw, j), y)) || 1);
  const turned = matrixOf(vectors.rows, vectors.cols, (i, j) => signs[j] * entry(vectors, i, j));
  return { values, vectors: turned, scores: multiply(z, turned) };
}

function figuresOf(
  sample: Sample,
  outcome: string,
  { values, scores }: ReturnType<typeof oriented>,
  kept: number,
  risks: ReturnType<typeof dimensionRisks>,
): Figure[] {
  const [y, x] = [sample.numbers(outcome), indices(values.length).map((j) => j + 1)];
  const plots = Array.from(indices(kept), (j): Figure => ({
    id: `score-${j + 1}`,
    title: `${outcome} against score ${j + 1}`,
    caption: 'The line is a smooth through the points. A score can affect the spread as well as the level.',
    x: { label: `Score ${j + 1}` },
    y: axisOf(sample, outcome),
    layers: [
      { kind: 'points', x: columnAt(scores, j), y, rows: sample.rows, color: 'muted' },
      { kind: 'line', ...localLinear(columnAt(scores, j), y) },
    ],
  }));
  const lines = Object.entries({ Refitted: risks.jackknife, 'Closed form': risks.closed }).filter(
    ([, risk]) => risk.some(Number.isFinite),
  );
  return [
    ...plots,
    {
      id: 'eigenvalues',
      title: 'How much each score carries',
      caption:
        'The share of a score’s variation that goes with the outcome. Look for the place where it drops.',
      x: { label: 'Score', integer: true },
      y: { label: 'Eigenvalue' },
      layers: [{ kind: 'bars', x, y: values }],
    },
    {
      id: 'risk',
      title: 'How steady are the first few scores?',
      caption:
        'How far they move when a pair of rows is left out. ' +
        'Stop before a peak, which marks two scores that cannot be told apart. ' +
        'Do not simply take the lowest value.',
      x: { label: 'Scores kept', integer: true },
      y: { label: 'Risk', min: 0 },
      layers: lines.flatMap(([name, risk], color) =>
        (['line', 'points'] as const).map((kind): Layer => ({
          kind,
          name,
          color,
          x: x.subarray(0, -1),
          y: risk,
        })),
      ),
    },
  ];
}

export function run(sample: Sample, options: Options): Findings {
  const { outcome, method } = options;
  const [design, y, n] = [checkedModel(sample, options), sample.numbers(outcome), sample.size];
  const { z: all, scales } = standardize(design.x);
  const z = submatrix(all, null, indices(all.cols).subarray(1));
  const [covariance, orders] = [scaled(crossProduct(z), 1 / n), ordersOf(z, y, options)];
  const solve = (explained: Matrix) => {
    const found = directions(explained, covariance);
    if (!found) throw new Refusal('Some predictors nearly repeat others. Remove one of them.', 'predictors');
    return oriented(found, z, y);
  };
  const byNeighbours = (stride: number, used: Int32Array[]) =>
    solve(
      used.reduce((left, by) => add(left, neighbourCovariance(z, by, stride), -1 / used.length), covariance),
    );
  const { explained, slices } = sliceCovariance(
    z,
    y,
    orders[0],
    options.slices ?? Math.min(100, Math.max(5, Math.round(n / 30))),
  );
  if (slices < 2)
    throw new Refusal(
      `${outcome} has so many equal values that they fill one slice. Use more slices.`,
      'slices',
    );
  const [sliced, paired] = [solve(explained), byNeighbours(2, orders.slice(0, 1))];
  const found = method === 'slices' ? sliced : byNeighbours(method === 'pairs' ? 2 : 1, orders);
  const [tests, risks] = [
    liTests(sliced.values, n, slices),
    dimensionRisks(paired.scores, paired.values, orders[0], n * z.cols ** 3 <= MOST_REFIT_WORK),
  ];
  const supported = [...tests, { p: 1 }].findIndex(({ p }) => p >= 0.05);
  const kept = Math.max(
    1,
    Math.min(options.dimensions ?? supported, found.values.filter((value) => value > 1e-12).length),
  );
  const names = design.coefficients.slice(1).map(coefficientLabel);
  const byScore = <Item>(id: string, title: string, of: (at: number, j: number) => number) =>
    Array.from(indices(kept), (j): ColumnSpec<Item> => [
      `${id}${j + 1}`,
      `${title} ${j + 1}`,
      (_, at) => of(at, j),
    ]);
  const leading = [...names.keys()]
    .sort((a, b) => Math.abs(entry(found.vectors, b, 0)) - Math.abs(entry(found.vectors, a, 0)))
    .slice(0, 3);
  const checks: Check[] = [
    {
      level: 'info',
      message: 'The tests assume normal predictors. With skewed ones they tend to find too many scores.',
    },
  ];
  if (new Set(y).size < n)
    checks.push(
      options.ties === 'file'
        ? {
            level: 'warning',
            message: `${outcome} has equal values, left in the sheet’s order. Results from neighbours, and the risks, then depend on that order.`,
          }
        : {
            level: 'info',
            message: `${outcome} has equal values. They share a slice, and are put in seeded random order where neighbours are compared.`,
          },
    );
  return {
    summary: [
      supported > 0
        ? `The tests support ${count(supported, 'score')} among ${names.length} predictors of ${outcome}.`
        : `The tests find no score that is related to ${outcome}. The first is shown all the same, and may be chance.`,
      `The first score has eigenvalue ${formatNumber(found.values[0], 2)}. ` +
        'Its largest weights, for one SD, are ' +
        `${listOf(leading.map((j) => `${names[j]} (${formatNumber(entry(found.vectors, j, 0), 2)})`))}.`,
    ],
    checks,
    tables: [
      makeTable(
        {
          id: 'directions',
          title: 'The scores’ weights',
          note: 'For one SD of each predictor, and for one unit. Each score has mean 0 and SD 1.',
        },
        names,
        [
          ['term', 'Predictor', (name) => name, 'text'],
          ...byScore<string>('weight', 'Score', (at, j) => entry(found.vectors, at, j)),
          ...byScore<string>('raw', 'A unit, score', (at, j) => entry(found.vectors, at, j) / scales[at + 1]),
        ],
      ),
      makeTable(
        {
          id: 'dimensions',
          title: 'How many scores?',
          note:
            `Li’s test, on ${slices} slices, is of the hypothesis that the scores before this one are ` +
            'enough. The risks are those of the pairs version. A negative eigenvalue is noise.',
        },
        found.values,
        [
          ['score', 'Score', (_, j) => j + 1, 'integer'],
          ['eigenvalue', 'Eigenvalue', (value) => value],
          ['statistic', 'χ²', (_, j) => tests[j]?.statistic],
          ['df', 'df', (_, j) => tests[j]?.df, 'integer'],
          ['p', 'P', (_, j) => tests[j]?.p, 'p'],
          ['jackknife', 'Risk, refitted', (_, j) => risks.jackknife[j]],
          ['closed', 'Risk, closed form', (_, j) => risks.closed[j]],
        ],
      ),
      makeTable({ id: 'cases-scores', title: 'Each row’s scores', supplementary: true }, sample.rows, [
        ['row', 'Row', (row) => row, 'integer'],
        ...byScore<number>('score', 'Score', (at, j) => entry(found.scores, at, j)),
      ]),
    ],
    figures: figuresOf(sample, outcome, found, kept, risks),
    methods:
      `${listOf(options.predictors, 30)} were reduced to ${count(kept, 'score')} for ${outcome} in ` +
      `${count(n, 'row')} by sliced inverse regression (Li 1991), using ` +
      `${method === 'slices' ? `${slices} slices` : `${method === 'pairs' ? 'pairs of' : 'successive'} neighbours in the outcome`}. ` +
      'The dimension was examined by Li’s tests and the jackknife risk of Ferré (1997).',
  };
}
