/** Tests of equal scatter and of independence between neighbouring rows. */
import type { Sample } from '../../../data/sample';
import { casesOf, indexPlot } from '../../../influence/figures';
import { type Job, defineTask } from '../../../job';
import { durbinWatson } from '../../../models/linear/autocorrelation';
import type { LinearFit } from '../../../models/linear/fit';
import {
  type VarianceTest,
  bartlett,
  burrFoster,
  drawBurrFoster,
  glejser,
  goldfeldQuandt,
  groupVariances,
  minque,
  regressionTests,
} from '../../../models/linear/variance-tests';
import { Random } from '../../../numeric/random';
import { type Check, makeRecord, makeTable } from '../../../report/result';
import { formatNumber, pPhrase } from '../../../report/words';
import type { Part } from '../../present/parts';
import type { Options } from './fields';

const TEST_LEVEL = 0.05;
const NULL_DRAWS = 9999;
const PLACE = { section: 'assumptions', group: 'Equal scatter', supplementary: true } as const;

const burrFosterDraws = defineTask(
  'burr-foster',
  ({ df, seed }: { df: Float64Array; seed: number }) =>
    (index) =>
      drawBurrFoster(df, new Random(seed, index)),
);

type NamedTest = VarianceTest & { id: Options['varianceTest']; name: string; against: string };

async function groupTests(
  sample: Sample,
  fit: LinearFit,
  { group, seed }: Options,
  job: Job,
): Promise<NamedTest[]> {
  if (group === undefined) return [];
  const variances = groupVariances(fit, sample.groups(group).members);
  const statistic = burrFoster(variances);
  const draws = await job.map(
    burrFosterDraws,
    { df: variances.df, seed },
    NULL_DRAWS,
    'Comparing the scatter of the groups',
  );
  const p = Number.isNaN(statistic)
    ? NaN
    : (1 + draws.filter((draw) => draw >= statistic).length) / (NULL_DRAWS + 1);
  return [
    { id: 'bartlett', name: 'Bartlett', against: `differs by ${group}`, ...bartlett(variances) },
    { id: 'burrFoster', name: 'Burr–Foster', against: `differs by ${group}`, statistic, df1: NaN, p },
  ];
}

function scatterCheck({ name, p }: NamedTest, { covariance, errors }: Options): Check {
  const result = `${name} test, ${pPhrase(p)}`;
  if (Number.isNaN(p))
    return {
      level: 'info',
      message: `The ${name} test of equal scatter cannot be computed for these data. Judge it from the residual plot.`,
    };
  if (p >= TEST_LEVEL)
    return { level: 'ok', message: `There is no clear sign of unequal scatter (${result}).` };
  if (covariance !== 'classical' || errors.endsWith('weights'))
    return {
      level: 'info',
      message: `The scatter is unequal (${result}); the chosen standard errors allow for that.`,
    };
  return {
    level: 'warning',
    message:
      `The scatter about the fit is unequal (${result}), so the intervals may mislead. ` +
      'Choose robust standard errors (HC3), or take the log of the outcome.',
  };
}

export async function varianceTestPart(
  sample: Sample,
  fit: LinearFit,
  options: Options,
  job: Job,
): Promise<Part> {
  const { varianceBy, gap, group } = options;
  if (fit.x.cols === 1 && options.intercept && group === undefined && varianceBy === undefined) return {};
  const { white, koenker, breuschPagan } = regressionTests(fit);
  const [by, byName] =
    varianceBy === undefined ? [fit.fitted, 'the fitted value'] : [sample.numbers(varianceBy), varianceBy];
  const tests: NamedTest[] = [
    {
      id: 'white',
      name: 'White',
      against: white.isShortened
        ? 'follows the fitted value and its square'
        : 'follows the predictors, squares and products',
      ...white,
    },
    { id: 'koenker', name: 'Koenker', against: 'follows the predictors', ...koenker },
    { id: 'breuschPagan', name: 'Breusch–Pagan', against: 'follows the predictors', ...breuschPagan },
    { id: 'glejser', name: 'Glejser', against: `follows ${byName}`, ...glejser(fit, by) },
    {
      id: 'goldfeldQuandt',
      name: 'Goldfeld–Quandt',
      against: `grows with ${byName}`,
      ...goldfeldQuandt(fit, by, gap),
    },
    ...(await groupTests(sample, fit, options, job)),
  ];
  const shortened = white.isShortened
    ? " White's test is in its short form, as the squares and products are too many for these data."
    : '';
  const note = `A small P points to unequal scatter. All but White's and Koenker's tests also react to errors that are not normal.${shortened}`;
  const table = makeTable({ id: 'varianceTests', title: 'Tests of equal scatter', note, ...PLACE }, tests, [
    ['test', 'Test', ({ name }) => name, 'text'],
    ['against', 'Looks for scatter that', ({ against }) => against, 'text'],
    ['statistic', 'Statistic', ({ statistic }) => statistic],
    ['df1', 'df', ({ df1 }) => df1, 'integer'],
    ['df2', 'Second df', ({ df2 }) => df2, 'integer'],
    ['p', 'P', ({ p }) => p, 'p'],
  ]);
  const chosen = tests.find(({ id }) => id === options.varianceTest)!;
  return {
    checks: [scatterCheck(chosen, options)],
    tables: [table],
    methods: `Equal variance was examined with the ${chosen.name} test.`,
  };
}

export function minquePart(sample: Sample, fit: LinearFit): Part {
  const variances = minque(fit);
  if (!variances)
    return {
      checks: [
        {
          level: 'info',
          message:
            "Each row's variance (MINQUE) cannot be estimated for this model: there are too few rows for its coefficients.",
        },
      ],
    };
  const negative = variances.filter((value) => value < 0).length;
  const note =
    `Each estimate is unbiased but very noisy: ${negative} of the ${sample.size} are negative. ` +
    'Look for a trend; do not use them as weights.';
  const title = 'Variance of each row (MINQUE)';
  const place = { ...PLACE, supplementary: false };
  return {
    tables: [
      makeTable({ id: 'casesVariance', title, note, ...PLACE }, variances, [
        ['row', 'Row', (_, i) => sample.rows[i], 'integer'],
        ['variance', 'Variance', (value) => value],
        ['flagged', 'Negative', (value) => value < 0],
      ]),
    ],
    figures: [
      indexPlot(casesOf(sample), {
        id: 'minque',
        title,
        caption: note,
        label: 'Variance',
        values: variances,
        ...place,
      }),
    ],
  };
}

/** The sheet's order often means nothing, so the test becomes a check only where an order was given. */
export function autocorrelationPart(fit: LinearFit, { time, errors }: Options): Part {
  const { d, p, exact, autocorrelation } = durbinWatson(fit);
  const twoSided = 2 * Math.min(p, 1 - p);
  const isModelled = errors === 'ar1' || errors === 'ma1';
  const note =
    `For rows in ${time ?? "the sheet's"} order${isModelled ? ', before allowing for correlation' : ''}; ` +
    `d is near 2 when neighbours are unrelated. P is ${exact ? 'exact' : 'from the beta approximation'}.`;
  const table = makeRecord(
    {
      id: 'durbinWatson',
      title: 'Durbin–Watson test',
      note,
      section: 'assumptions',
      group: 'Independence',
      supplementary: time === undefined,
    },
    [
      ['d', 'd', d],
      ['autocorrelation', 'Correlation of neighbours', autocorrelation],
      ['p', 'P (positive correlation)', p, 'p'],
      ['twoSidedP', 'P (two-sided)', twoSided, 'p'],
    ],
  );
  if (time === undefined || isModelled || Number.isNaN(p)) return { tables: [table] };
  const result = `Durbin–Watson d = ${formatNumber(d)}, two-sided ${pPhrase(twoSided)}`;
  const check: Check =
    twoSided < TEST_LEVEL
      ? {
          level: 'warning',
          message: `Neighbouring rows in ${time} order are correlated (${result}), so the intervals may mislead. Choose AR(1) errors.`,
        }
      : {
          level: 'ok',
          message: `There is no clear sign of correlation between neighbouring rows (${result}).`,
        };
  return { tables: [table], checks: [check] };
}
