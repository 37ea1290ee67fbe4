/** Pairwise cross-smoothing of group means, beside its comparators. */
import type { Sample } from '../../../data/sample';
import {
  generalizedRidge,
  mergedMeans,
  penaltyWeights,
  tunedSmoother,
} from '../../../models/groups/shrinkage';
import { chiSquaredUpper, criticalValue } from '../../../numeric/distributions';
import { dot, times } from '../../../numeric/matrix';
import { indices } from '../../../numeric/summaries';
import { waldEstimate } from '../../../numeric/wald';
import type { Figure } from '../../../report/figure';
import {
  type Check,
  type ColumnSpec,
  type Findings,
  type ResultTable,
  makeTable,
} from '../../../report/result';
import { count, estimatePhrase, formatNumber, formatPercent, listOf, pPhrase } from '../../../report/words';
import { type Cell, takeCells } from './cells';
import type { Options } from './definition';
import { type Block, type Means, contrastError, estimateMeans, overBlocks } from './estimates';

/** The kernel has a penalty for each group, and the weights a column. */
const MOST_TUNED = 30;
const MOST_WEIGHTS = 12;
const MOST_TOLD = 4;
/** With fewer groups, shrinking does not lower the total error. */
const FEWEST_GROUPS = 4;

const keptShare = ({ smoothed: { q } }: Block) => q / (1 + q);

function comparisonTables(
  cells: Cell[],
  { blocks, pooledVariance }: Means,
  lead: ColumnSpec<Cell>[],
  { penalties }: Options,
): ResultTable[] {
  const orRaw = (of: (block: Block) => Float64Array) =>
    overBlocks(blocks, (block) => (block.members.length > 1 ? of(block) : block.means));
  const ridges = new Map(blocks.map((block) => [block, tunedSmoother(block, false)]));
  const penalty = (k: number, j: number) =>
    penalties[penalties.length === 1 ? 0 : penalties.length === cells.length ? j : k * cells.length + j];
  const columns = {
    ridge: ['Ridge', orRaw((block) => ridges.get(block)!.means)],
    generalizedRidge: ['Generalized ridge', orRaw(generalizedRidge)],
    kernel: [
      'Kernel',
      orRaw((block) =>
        block.members.length <= MOST_TUNED ? tunedSmoother(block, true).means : block.means.map(() => NaN),
      ),
    ],
    merged: ['Merged by Cp', orRaw((block) => mergedMeans(block, pooledVariance))],
    ...(penalties.length > 0 && {
      fixed: [
        'Fixed penalties',
        orRaw((block) =>
          times(
            penaltyWeights(block, (k, j) => penalty(block.members[k], block.members[j])),
            block.means,
          ),
        ),
      ],
    }),
  } as Record<string, [string, Float64Array]>;
  const weightOf = (k: number, j: number) => {
    const { members, smoothed } = blocks.find((block) => block.members.includes(k))!;
    return members.includes(j) ? smoothed.weight(members.indexOf(k), members.indexOf(j)) : 0;
  };
  const note =
    'Q tests equal means. The trace of the weights treats them as fixed, and so understates the degrees of freedom used.';
  return [
    makeTable({ id: 'smoothing', title: 'How much is smoothed', note }, blocks, [
      blocks.length > 1 && ['block', 'Block', ({ name }) => name, 'text'],
      ['q', 'Q', ({ smoothed }) => smoothed.q],
      ['df', 'df', ({ members }) => members.length - 1, 'integer'],
      [
        'p',
        'P',
        ({ smoothed, members }) =>
          members.length > 1 ? chiSquaredUpper(smoothed.q, members.length - 1) : NaN,
        'p',
      ],
      ['kept', 'Share of differences kept', keptShare, 'percent'],
      ['trace', 'Trace of the weights', (block) => 1 + keptShare(block)],
      ['ridgeLambda', 'Ridge λ', (block) => ridges.get(block)!.lambdas[0]],
    ]),
    makeTable({ id: 'comparators', title: 'Other ways to smooth', supplementary: true }, cells, [
      ...lead,
      ...Object.entries(columns).map(([id, [title, values]]): ColumnSpec<Cell> => [
        id,
        title,
        (_, j) => values[j],
      ]),
    ]),
    ...(cells.length > MOST_WEIGHTS
      ? []
      : [
          makeTable(
            {
              id: 'weights',
              title: 'Weights of the raw means',
              note: 'Each row makes one group’s shrunken mean. Weights can be negative.',
              supplementary: true,
            },
            cells,
            [
              ...lead,
              ...cells.map(({ name }, j): ColumnSpec<Cell> => [
                `weight${j + 1}`,
                name,
                (_, k) => weightOf(k, j),
              ]),
            ],
          ),
        ]),
  ];
}

function meansFigure(
  sample: Sample,
  cells: Cell[],
  { means, shrunken }: Means,
  reach: Float64Array,
  { outcome, level }: Options,
): Figure {
  const at = Float64Array.from(indices(cells.length));
  return {
    id: 'means',
    title: `Raw and shrunken means of ${outcome}`,
    caption: `Bars are the raw means’ ${formatPercent(level, 5)} intervals. Shrinking never changes the order of the groups within a block.`,
    x: { label: '', categories: cells.map(({ name, block }) => (block ? `${block}: ${name}` : name)) },
    y: { label: sample.label(outcome) },
    layers: [
      {
        kind: 'interval',
        name: 'Raw',
        color: 'muted',
        at: at.map((x) => x - 0.1),
        estimate: means,
        lower: means.map((value, j) => value - reach[j]),
        upper: means.map((value, j) => value + reach[j]),
      },
      {
        kind: 'points',
        name: 'Shrunken',
        x: at.map((x) => x + 0.1),
        y: shrunken,
        labels: cells.map(({ name }) => name),
        rows: cells.map(({ rows }) => rows.map((row) => sample.rows[row])),
      },
    ],
  };
}

export function run(sample: Sample, options: Options): Findings {
  const { outcome, level } = options;
  const { cells, contrasts } = takeCells(sample, options);
  const found = estimateMeans(sample, cells, options);
  const { means, shrunken, variances, sizes, blocks, slopes } = found;
  const reach = variances.map((variance, j) => criticalValue(level, found.dfs[j]) * Math.sqrt(variance));
  const lead: ColumnSpec<Cell>[] = [
    ...(blocks.length > 1
      ? [['block', 'Block', ({ block }) => block, 'text'] satisfies ColumnSpec<Cell>]
      : []),
    ['group', 'Group', ({ name }) => name, 'text'],
  ];
  const tested = contrasts.map((contrast) => {
    const [{ se, df }, raw] = [
      contrastError(sample, cells, found, contrast, options),
      dot(contrast.weights, means),
    ];
    return {
      name: contrast.name,
      shrunken: dot(contrast.weights, shrunken),
      ...waldEstimate(raw, se, level, df),
      p: waldEstimate(raw - contrast.value, se, level, df).p,
    };
  });
  const percent = formatPercent(level, 5);
  const tables = [
    makeTable(
      {
        id: 'means',
        title: `Means of ${outcome}`,
        note:
          'The standard error (SE) and interval are those of the raw mean.' +
          `${slopes.length > 0 ? ' Means are for covariates at zero, or at their reference level.' : ''}`,
      },
      cells,
      [
        ...lead,
        ['n', 'n', (_, j) => sizes[j], 'integer'],
        ['shrunken', 'Shrunken', (_, j) => shrunken[j]],
        ['raw', 'Raw', (_, j) => means[j]],
        ['se', 'SE', (_, j) => Math.sqrt(variances[j])],
        ['lower', `Lower ${percent}`, (_, j) => means[j] - reach[j]],
        ['upper', `Upper ${percent}`, (_, j) => means[j] + reach[j]],
      ],
    ),
    makeTable(
      {
        id: 'contrasts',
        title: 'Contrasts',
        note: 'Intervals and P values are those of the raw contrast: shrinking adds no evidence.',
      },
      tested,
      [
        ['contrast', 'Contrast', ({ name }) => name, 'text'],
        ['shrunken', 'Shrunken', (each) => each.shrunken],
        ['raw', 'Raw', ({ estimate }) => estimate],
        ['se', 'SE', ({ se }) => se],
        ['lower', `Lower ${percent}`, ({ lower }) => lower],
        ['upper', `Upper ${percent}`, ({ upper }) => upper],
        ['p', 'P', ({ p }) => p, 'p'],
      ],
    ),
    makeTable({ id: 'covariates', title: 'Covariates' }, slopes, [
      ['term', 'Term', ({ name }) => name, 'text'],
      ['estimate', 'Slope', ({ estimate }) => estimate],
    ]),
    ...comparisonTables(cells, found, lead, options),
  ];
  const checks: Check[] = [];
  const add = (applies: boolean, kind: Check['level'], message: string) =>
    applies && checks.push({ level: kind, message });
  add(
    blocks.some(({ members }) => members.length < FEWEST_GROUPS),
    'warning',
    `With fewer than ${FEWEST_GROUPS} groups together, shrinking can make the total error larger. Prefer the raw means.`,
  );
  add(
    options.variances === 'separate' && sizes.some((size) => size < 10),
    'info',
    'Some groups have fewer than 10 rows, so their variances are rough and the P value of Q is too small. Consider one variance for all.',
  );
  add(
    blocks.every((block) => keptShare(block) > 0.95),
    'info',
    'The groups differ so clearly that little is shrunk. One distant group is enough to cause that.',
  );
  add(slopes.length > 0, 'info', 'Standard errors take the covariates’ slopes as known.');
  const told = blocks
    .filter(({ members }) => members.length > 1)
    .slice(0, MOST_TOLD)
    .map((block) => {
      const { name, smoothed, members } = block;
      return (
        `${name ? `In ${name}, the` : 'The'} ${members.length} means of ${outcome} keep ` +
        `${formatPercent(keptShare(block), 2)} of their distance from the common value ` +
        `${formatNumber(smoothed.centre)} (test of equal means: ` +
        `${pPhrase(chiSquaredUpper(smoothed.q, members.length - 1))}).`
      );
    });
  return {
    summary: [
      ...told,
      ...tested
        .slice(0, MOST_TOLD)
        .map(
          (each) =>
            `The contrast ${each.name} is ${estimatePhrase(each, level, sample.unit(outcome))}; shrunken, ${formatNumber(each.shrunken)}.`,
        ),
      'Use shrunken means to estimate or predict all the groups together, and the raw intervals to test a difference.',
    ],
    checks,
    tables: tables.filter(({ rows }) => rows.length > 0),
    figures: [meansFigure(sample, cells, found, reach, options)],
    methods:
      `Means of ${outcome} in ${count(cells.length, 'group')} (${listOf([options.group, ...options.factors])}` +
      `${blocks.length > 1 ? `, within ${listOf(options.blocks)}` : ''})` +
      `${slopes.length > 0 ? `, adjusted for ${listOf(options.predictors)},` : ''} were shrunk by ` +
      'plug-in pairwise cross-smoothing (Marečková 2019), with ' +
      `${options.variances === 'pooled' ? 'a pooled variance' : 'separate variances'}. ` +
      'Equality was examined by Cochran’s Q.' +
      `${tested.length > 0 ? ` Contrasts were tested unshrunken${options.subject ? ', with errors clustered by patient' : ''}.` : ''}`,
  };
}
