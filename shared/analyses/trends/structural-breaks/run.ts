/** Breaks in a level or in regression coefficients, by the adaptive fused lasso. */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { baiPerron } from '../../../models/breaks/bai-perron';
import { fusedPath, largestPenalty } from '../../../models/breaks/homotopy';
import {
  type Criterion,
  type Selection,
  inOrder,
  score,
  selectBreaks,
} from '../../../models/breaks/selection';
import type { StepFit } from '../../../models/breaks/steps';
import { entry } from '../../../numeric/matrix';
import { sum } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import {
  type Check,
  type ColumnSpec,
  type Findings,
  type ResultTable,
  makeRecord,
  makeTable,
} from '../../../report/result';
import { capitalize, count, estimatePhrase, formatNumber, listOf, pPhrase } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { type Part, joinParts } from '../../present/parts';
import { CRITERIA, type Options } from './definition';
import { autocorrelations, checkFigures, fitFigures } from './figures';
import { secondStage } from './second-stage';
import { type Regime, type Setting, prepare, regimesOf } from './setting';

const MOST_AT_A_PENALTY = 300;
/** Bai and Perron's search keeps the RSS of every segment. */
const MOST_COMPARED = 2000;
/** A regime this short is more likely an outlier than a change. */
const SHORT_REGIME = 3;
const MOST_TOLD = 6;

type Found = Selection & { shrunken: StepFit; lambda: number; criteria?: Criterion[] };

const unitWeights = ({ design, breaking }: Setting) =>
  design.candidates(breaking).map((step) => ({ ...step, weight: 1 }));

function search(setting: Setting): Found {
  const { design, breaking, options } = setting;
  const { lambda, delta } = options;
  if (lambda !== undefined) {
    const [shrunken] = fusedPath(
      design,
      unitWeights(setting),
      [lambda],
      Math.min(MOST_AT_A_PENALTY, design.y.length >> 1),
    );
    if (!shrunken)
      throw new Refusal(
        'This penalty is so small that nearly every reading is a break. Give a larger one, or leave it empty.',
        'lambda',
      );
    const breaks = inOrder(shrunken.steps.slice(design.x.cols));
    return { stages: [], first: breaks, breaks, shrunken, lambda };
  }
  const corrected = options.preset === 'recommended';
  const criteria: [Criterion, Criterion] = [
    options.firstCriterion ?? (corrected ? 'qs' : 'ic1'),
    options.secondCriterion ?? (corrected ? 'qs' : 'ic2'),
  ];
  const selection = selectBreaks(design, breaking, { corrected, criteria, delta });
  const { shrunken, lambdas, chosen } = selection.stages.at(-1)!;
  return { ...selection, shrunken, lambda: lambdas[chosen], criteria };
}

/** Where a predictor is zero for a stretch, its break can lie anywhere in it. */
function dateOf({ series, skipped, design }: Setting, { from, k }: Pick<Regime, 'from' | 'k'>): string {
  let last = from;
  while (last + 1 < design.x.rows && entry(design.x, last, k) === 0) last++;
  return series.when(from + skipped) + (last > from ? ` to ${series.when(last + skipped)}` : '');
}

function tablesOf(setting: Setting, found: Found, refit: StepFit, regimes: Regime[]): ResultTable[] {
  const { series, skipped, design, columns, options } = setting;
  const term: ColumnSpec<{ k: number }> = ['term', 'Of', ({ k }) => capitalize(columns[k].name), 'text'];
  const [paths, note] = [
    design.paths(found.shrunken),
    'These intervals take the dates as known. They ignore the search, and are too narrow.',
  ];
  const { shrunken, lambda, first } = found;
  const tables = [
    makeTable(
      { id: 'breaks', title: 'The breaks', note: `A date is the first reading of the new regime. ${note}` },
      regimes.filter(({ change }) => change),
      [
        term,
        ['date', 'From', (regime) => dateOf(setting, regime), 'text'],
        ['row', 'Row', ({ from }) => series.sample.rows[from + skipped], 'integer'],
        ...estimateColumns((regime: Regime) => regime.change!, options.level, ['p']).map(
          ([id, title, ...rest]): ColumnSpec<Regime> => [id, id === 'estimate' ? 'Change' : title, ...rest],
        ),
      ],
    ),
    makeTable(
      {
        id: 'regimes',
        title: 'The regimes',
        note: `${columns.length > 1 ? 'The level is that at the means of continuous predictors. ' : ''}${note}`,
      },
      regimes,
      [
        term,
        ['from', 'From', ({ from }) => series.when(from + skipped), 'text'],
        ['to', 'To', ({ to }) => series.when(to - 1 + skipped), 'text'],
        ...estimateColumns((regime: Regime) => regime, options.level, ['p']),
        [
          'shrunken',
          'Shrunken',
          ({ k, from, to }) => columns[k].offset + entry(paths, (from + to - 1) >> 1, k) / columns[k].scale,
        ],
      ],
    ),
    makeTable(
      { id: 'first-dates', title: 'Where the lasso first placed the breaks', supplementary: true },
      found.stages.length > 0 ? first : [],
      [term, ['row', 'Row', ({ t }) => series.sample.rows[t + skipped], 'integer']],
    ),
    makeRecord(
      {
        id: 'fit',
        title: 'The fit',
        note:
          'RSS: residual sum of squares. The criteria are those of the shrunken fit.' +
          (found.stages.length > 0
            ? ' The λ used is that of the last, weighted step, and is on another scale than the first.'
            : ''),
        supplementary: true,
      },
      [
        ['largest', 'λ that allows no break', largestPenalty(design, unitWeights(setting))],
        ['lambda', 'λ used', lambda],
        found.stages.length === 0 && [
          'objective',
          'Objective',
          shrunken.rss + lambda * sum(shrunken.values.subarray(design.x.cols).map(Math.abs)),
        ],
        ['rss', 'RSS, shrunken', shrunken.rss],
        ['firstRss', 'RSS, refitted at the first dates', design.refit(first)?.rss],
        ['refitRss', 'RSS, refitted', refit.rss],
        ...Object.entries(CRITERIA).map(([id, title]): [string, string, number] => [
          id,
          title,
          score(design, shrunken, id as Criterion, options.delta),
        ]),
      ],
    ),
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

async function comparisonPart({ design, series, skipped }: Setting, job: Job): Promise<Part> {
  const tests = design.x.rows <= MOST_COMPARED ? await baiPerron(design.x, design.y, job) : null;
  if (!tests)
    return {
      checks: [
        {
          level: 'info',
          message: `Bai and Perron’s tests are left out: they need about 7 readings for each coefficient, and at most ${MOST_COMPARED} in all.`,
        },
      ],
    };
  const { fits, chosen, doubleMaximum } = tests;
  const dates = (at: number[]) => listOf(at.map((t) => series.when(t + skipped)));
  const note =
    'supF tests no break against this many; the sequential test, one fewer against this many. ' +
    `The double maximum is ${formatNumber(doubleMaximum.statistic)} (${pPhrase(doubleMaximum.p)}). ` +
    'P values are simulated.';
  return {
    summary: [
      'For comparison, Bai and Perron’s sequential tests find ' +
        `${chosen > 0 ? `${count(chosen, 'break')}, from ${dates(fits[chosen - 1].dates)}` : 'no break'}.`,
    ],
    tables: [
      makeTable({ id: 'bai-perron', title: 'Bai and Perron’s tests', note, section: 'assumptions' }, fits, [
        ['breaks', 'Breaks', (_, at) => at + 1, 'integer'],
        ['dates', 'From', (fit) => dates(fit.dates), 'text'],
        ['rss', 'RSS', ({ rss }) => rss],
        ['supF', 'supF', ({ supF }) => supF],
        ['p', 'P', ({ p }) => p, 'p'],
        ['sequential', 'Sequential', ({ sequential }) => sequential],
        ['sequentialP', 'P', ({ sequentialP }) => sequentialP, 'p'],
      ]),
    ],
    methods:
      'The tests of Bai and Perron (1998) were run for comparison, with 15% trimming and at most five breaks.',
  };
}

function checksOf({ options, series }: Setting, residuals: Float64Array, regimes: Regime[]): Check[] {
  const [[lagOne], short] = [
    autocorrelations(residuals),
    regimes.filter(({ from, to }) => to - from < SHORT_REGIME),
  ];
  const correlation = `correlation ${formatNumber(lagOne, 2)}`;
  const checks: Check[] = [
    ...series.checks,
    lagOne * Math.sqrt(residuals.length) > 1.645
      ? {
          level: 'warning',
          message:
            `Successive errors are alike (${correlation}). ` +
            'That autocorrelation, or a smooth trend, gives false breaks, so the search is unreliable. ' +
            `${options.lagged ? 'Add time as a predictor.' : 'Allow for the previous reading, and see whether the breaks remain.'}`,
        }
      : { level: 'ok', message: `There is no clear sign that successive errors are alike (${correlation}).` },
  ];
  if (short.length > 0)
    checks.push({
      level: 'warning',
      message: `A regime has fewer than ${SHORT_REGIME} readings. That is more likely an outlier than a change.`,
    });
  if (options.preset === 'published' && options.lambda === undefined)
    checks.push({
      level: 'warning',
      message:
        'The published settings depend on the outcome’s units, and do not control false alarms. Prefer the recommended ones.',
    });
  return checks;
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const setting = prepare(sample, options);
  const { design, series, columns } = setting;
  const found = search(setting);
  const refit = design.refit(found.breaks) ?? found.shrunken;
  const residuals = design.residuals(refit);
  const second = options.secondStage === 'none' ? undefined : secondStage(setting, found.breaks, residuals);
  const regimes = second?.regimes ?? regimesOf(setting, found.breaks);
  const told = regimes.flatMap((regime, at) => {
    const { name } = columns[regime.k];
    const what = name === 'level' ? `level of ${series.name}` : `effect of ${name} on ${series.name}`;
    return regime.change
      ? `From ${dateOf(setting, regime)}, the ${what} goes from ` +
          `${formatNumber(regimes[at - 1].estimate)} to ${formatNumber(regime.estimate)}, ` +
          `a change of ${estimatePhrase({ ...regime.change, p: NaN }, options.level)}.`
      : [];
  });
  const how = found.criteria
    ? 'by the two-step adaptive fused lasso (Marečková 2019; criteria: ' +
      `${listOf([...new Set(found.criteria)].map((name) => CRITERIA[name]))})` +
      (options.preset === 'recommended'
        ? '. Sets of breaks were scored on their least-squares refits, with a penalty high enough to keep false alarms ' +
          'near 5%, and each date was then moved to its best place'
        : '')
    : `by the fused lasso at λ = ${options.lambda} (Marečková 2019)`;
  return joinParts([
    {
      summary:
        told.length > 0
          ? [
              ...told.slice(0, MOST_TOLD),
              `${told.length > MOST_TOLD ? `The table gives the other ${told.length - MOST_TOLD}. ` : ''}The ` +
                'dates were found by searching, so they are approximate and the intervals are too narrow.',
            ]
          : [
              `No break was found in ${count(sample.size, 'reading')} of ${series.name}. Small or late changes are easily missed.`,
            ],
      checks: checksOf(setting, residuals, regimes),
      tables: tablesOf(setting, found, refit, regimes),
      figures: [
        ...fitFigures(setting, refit, found.shrunken, regimes),
        ...checkFigures(found.stages, residuals),
      ],
      methods:
        `Breaks in ${count(sample.size, 'reading')} of ${series.name}` +
        `${columns.length > 1 ? `, regressed on ${listOf(columns.map(({ name }) => name).filter((name) => name !== 'level'))},` : ''} ` +
        `were sought ${how}.`,
    },
    second?.part,
    options.comparison && (await comparisonPart(setting, job)),
  ]);
}
