import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import { count } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import * as shared from '../common/fields';

/** The process has up to 2n sets, each costs k³, and the simulation repeats it all. */
const MOST_PROCESS_ROWS = 5000;
const MOST_COEFFICIENTS = 40;

/** The constants c of Ranganai, van Vuuren and de Wet (section 4.1), by the number of coefficients. */
export const TABULATED_MULTIPLES: Record<number, number | undefined> = {
  3: 4,
  4: 7,
  5: 15,
  6: 21,
  7: 26,
  8: 34,
};

const simulates = (options: field.Draft) => options.cutOff === 'simulated';
export const needsMultiple = (options: field.Draft) => !simulates(options) && options.cutOff !== '2k/K';

const fields = {
  outcome: common.outcome(),
  predictors: common.predictors({ min: 1 }),
  weights: shared.weights,
  tau: field.numbers({
    label: 'Quantiles',
    help: 'Leave empty to look at every quantile. 0.5 is the median, 0.9 the 90th percentile.',
    above: 0,
    below: 1,
    presets: { Median: [0.5], Quartiles: [0.25, 0.5, 0.75] },
  }),
  process: field.choice({
    label: 'Every quantile means',
    help: 'Automatic takes every distinct fit in small data, and each whole percentile in larger data.',
    choices: { auto: 'Automatic', whole: 'Every distinct fit', grid: 'The 1st to the 99th percentile' },
    default: 'auto',
    advanced: true,
    when: (options) => !(options.tau as number[] | undefined)?.length,
  }),
  cutOff: field.choice({
    label: 'Cut-off',
    help: 'Only the simulated one has a known rate of false alarms; the published rules often flag clean data.',
    choices: {
      simulated: 'Simulated: 5% false alarms',
      '2k/K': 'Twice the average (2k/K)',
      'ck/K': 'A multiple of the average (ck/K)',
      'norm-bound': 'c/K times the bound by norms',
      'trace-bound': 'c/K times the bound by traces',
      'product-bound': 'c/K times the bound by the trace of the product',
    },
    default: 'simulated',
  }),
  multiple: field.optional(
    field.number({
      label: 'The multiple c',
      help: 'Unless set, the published value for 3 to 8 coefficients, which was tuned for 20 cases.',
      above: 0,
      when: needsMultiple,
    }),
  ),
  replicates: field.number({
    label: 'Simulated data sets',
    help: 'More give a steadier cut-off, and take longer.',
    integer: true,
    min: 40,
    max: 10_000,
    default: 200,
    advanced: true,
    when: simulates,
  }),
  set: field.rows({
    label: 'Set to compare every case with',
    help: 'As many row numbers as the model has coefficients. The set with most leverage unless given.',
    advanced: true,
  }),
  sort: field.choice({
    label: 'List the sets by',
    help: 'The order of the full table of sets.',
    choices: { leverage: 'Leverage, highest first', tau: 'Quantile' },
    default: 'leverage',
    advanced: true,
  }),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

function check(all: Sample, options: Options): void {
  const { sample, design } = shared.checkedDesign(all, options);
  const k = design.x.cols;
  shared.levelsOf(options.tau);
  if (k > MOST_COEFFICIENTS)
    throw new Refusal(
      `The model has ${k} coefficients; the most here is ${MOST_COEFFICIENTS}. Remove terms.`,
      'predictors',
    );
  if (options.process === 'whole' && options.tau.length === 0 && sample.size > MOST_PROCESS_ROWS)
    throw new Refusal(
      'Listing every distinct fit is limited to 5,000 rows. Choose the 1st to the 99th percentile.',
      'process',
    );
  if (needsMultiple(options) && !(options.multiple ?? TABULATED_MULTIPLES[k])) {
    throw new Refusal(
      `There is no published multiple for ${count(k, 'coefficient')}. Give one, or choose the simulated cut-off.`,
      'multiple',
    );
  }
  const { set } = options;
  if (
    set.length > 0 &&
    (new Set(set).size !== k || set.length !== k || set.some((row) => !sample.rows.includes(row)))
  )
    throw new Refusal(
      `A set has one row for each coefficient. Give ${k} different rows from among those analysed.`,
      'set',
    );
}

export default defineAnalysis({
  id: 'quantile-leverage',
  title: 'Unusual patients behind a quantile fit',
  question:
    'Each quantile fit passes exactly through a few patients: are they unusual in their predictors, and at which quantiles?',
  family: 'quantile',
  specialised: true,
  synonyms: ['leverage', 'masking', 'elemental sets', 'outlier map', 'robust distance', 'MCD', 'hat values'],
  help: {
    when: 'Some patients have extreme predictor values. Quantile regression resists extreme outcomes, but not extreme predictors.',
    assumes: [
      'Rows are independent.',
      'The simulated cut-off compares with normal predictors, so skewed predictors are flagged more often.',
      'Robust distances need about ten cases for each numeric predictor.',
    ],
  },
  fields,
  references: [
    'Ranganai, van Vuuren and de Wet (2014). Multiple case high leverage diagnosis in regression quantiles.',
    'Rousseeuw and Van Driessen (1999). A fast algorithm for the minimum covariance determinant estimator.',
  ],
  example: {
    data: 'hbk.csv',
    title: 'Constructed data with 14 masked leverage points',
    options: { outcome: 'Y', predictors: ['X1', 'X2', 'X3'] },
  },
  check,
  load: () => import('./run'),
});
