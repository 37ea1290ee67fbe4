import type { Sample } from '../../../data/sample';
import type { Profile } from '../../../formula/design';
import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import * as shared from '../common/fields';
import { alongVariable } from '../common/variables';

const MOST_LISTED = 200;

export const BOOTSTRAPS = ['percentile', 'backward', 'pwy'];

const resamples = (options: field.Draft) => BOOTSTRAPS.includes(options.method as string);
const predicts = (options: field.Draft) => options.prediction === true;

const fields = {
  outcome: common.outcome(),
  predictors: common.predictors({ help: 'What the usual range depends on, such as age and sex.' }),
  tau: common.tau([0.5], {
    presets: {
      Median: [0.5],
      'Reference range': [0.025, 0.5, 0.975],
      'Five centiles': [0.05, 0.25, 0.5, 0.75, 0.95],
      'Seven centiles': [0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97],
    },
  }),
  smooth: field.flag({
    label: 'Let the curves bend',
    help: 'Fits a spline in the plotted predictor, such as age, with its own curve for each sex or other small group.',
    default: false,
  }),
  pieces: field.optional(
    field.number({
      label: 'Pieces in the curve',
      help: 'More pieces follow the data more closely. Chosen from the data unless set; 1 is a straight line.',
      integer: true,
      min: 1,
      max: 20,
      advanced: true,
      when: (options) => options.smooth === true,
    }),
  ),
  predict: common.predict({
    label: 'New patients',
    help: 'Give the predictors to see a patient’s usual range, and the outcome too to see their centile.',
    names: (options, table) => [
      ...common.chosenVariables(options, table),
      ...(options.outcome ? [options.outcome as string] : []),
    ],
    advanced: false,
  }),
  rows: field.rows({
    label: 'Rows of the sheet to list',
    help: 'Row numbers, such as 4, 10-12. Each gets its intervals and its centile.',
    advanced: true,
  }),
  against: shared.plotAgainst(),
  grid: field.numbers({
    label: 'List the limits at',
    help: 'Values of the plotted predictor. Round values are used where no patients, rows or values are given.',
    advanced: true,
  }),
  hold: field.profiles({
    label: 'Hold the other predictors at',
    help: 'For the plots and the listed values. One left empty is taken as the median, or the reference level.',
    names: common.chosenVariables,
    advanced: true,
  }),
  scope: field.choice({
    label: 'The intervals hold for',
    help: 'Wider scopes give wider intervals, which allow you to look along the whole curve.',
    choices: {
      pointwise: 'One patient and quantile at a time',
      'listed-rows': 'All the listed rows at once',
      'all-x': 'The whole curve at once',
      'all-tau': 'All quantiles at once, for one patient',
      'all-x-and-tau': 'All curves and quantiles at once',
    },
    default: 'pointwise',
  }),
  spread: field.choice({
    label: 'Spread of the outcome',
    help: 'Whether the scatter may change with the predictors. Varying is for one patient at a time only.',
    choices: { constant: 'About constant', varying: 'Varying' },
    default: 'constant',
  }),
  method: field.choice({
    label: 'Kind of interval',
    help: 'Automatic is direct, or parallel for whole curves. The bootstraps are for one patient at a time only.',
    choices: {
      auto: 'Automatic',
      direct: 'Direct',
      parallel: 'Parallel',
      studentized: 'Studentized',
      percentile: 'Percentile bootstrap',
      backward: 'Backward (basic) bootstrap',
      pwy: 'Parzen-Wei-Ying bootstrap',
    },
    default: 'auto',
    advanced: true,
  }),
  bandwidth: shared.bandwidth({
    when: (options) => options.method === 'studentized' || options.spread === 'varying',
  }),
  replicates: shared.replicates(resamples),
  seed: common.seed({ when: resamples }),
  tauRange: field.numbers({
    label: 'Range of quantiles',
    help: 'The lowest and highest, for plots against the quantile and for bands over all quantiles.',
    above: 0,
    below: 1,
    default: [0.1, 0.9],
    fewest: 2,
    advanced: true,
  }),
  level: common.level({ help: '0.95 gives 95% intervals and 95% prediction limits.' }),
  prediction: field.flag({
    label: 'Prediction limits',
    help: 'The range in which the next patient’s own value is expected to fall.',
    default: true,
  }),
  newCases: field.number({
    label: 'Patients to predict at once',
    help: 'The limits then hold for this many new patients together.',
    integer: true,
    min: 1,
    default: 1,
    advanced: true,
    when: predicts,
  }),
  predictionMethod: field.choice({
    label: 'Kind of prediction limits',
    help: 'Parallel limits apply the small-sample correction at the average patient only.',
    choices: { direct: 'Direct', parallel: 'Parallel' },
    default: 'direct',
    advanced: true,
    when: predicts,
  }),
  correction: field.choice({
    label: 'Small-sample correction',
    help: 'Without one, prediction limits miss more patients than they should.',
    choices: {
      'k/n': 'By coefficients per case (k/n)',
      paper: 'Zhou and Portnoy’s (too small)',
      none: 'None',
    },
    default: 'k/n',
    advanced: true,
    when: predicts,
  }),
};

export type Options = OptionsOf<typeof fields>;

/** A new patient's predictors, and their outcome if it is given. */
export function splitPatient(patient: Profile, outcome: string): { profile: Profile; value?: number } {
  const { [outcome]: given, ...profile } = patient;
  if (given === undefined || given === '') return { profile };
  if (Number.isFinite(Number(given))) return { profile, value: Number(given) };
  throw new Refusal(
    `"${given}" is not a number. Give a number for ${outcome}, or leave it empty.`,
    'predict',
  );
}

function checkScope({ scope, spread, method, tauRange }: Options): void {
  if (scope !== 'pointwise' && BOOTSTRAPS.includes(method)) {
    throw new Refusal(
      'Bootstrap intervals hold for one patient at a time. Choose that scope, or automatic intervals.',
      'method',
    );
  }
  if (spread === 'varying' && scope !== 'pointwise') {
    throw new Refusal(
      'Varying spread is allowed for only one patient at a time. Choose that scope, or constant spread.',
      'spread',
    );
  }
  if (spread === 'varying' && (method === 'parallel' || method === 'studentized')) {
    throw new Refusal(
      `The ${method} intervals take the spread as constant. Choose direct or bootstrap intervals.`,
      'method',
    );
  }
  if (tauRange.length !== 2 || tauRange[0] >= tauRange[1])
    throw new Refusal(
      'The range of quantiles needs two values, the lower first, such as 0.1, 0.9.',
      'tauRange',
    );
}

function check(all: Sample, options: Options): void {
  const { sample, design } = shared.checkedDesign(all, options);
  const { predict, rows, grid, hold } = options;
  shared.levelsOf(options.tau);
  checkScope(options);
  design.encode([...predict.map((patient) => splitPatient(patient, options.outcome).profile), ...hold]);
  if (hold.length > 1)
    throw new Refusal(
      'The other predictors can be held at one set of values. Keep one, or list new patients.',
      'hold',
    );
  if (predict.length + rows.length + grid.length > MOST_LISTED)
    throw new Refusal(`At most ${MOST_LISTED} patients, rows and values can be listed. Give fewer.`, 'rows');
  const unused = rows.find((row) => !sample.rows.includes(row));
  if (unused)
    throw new Refusal(
      `Row ${unused} is not among the rows analysed. Type its values as a new patient.`,
      'rows',
    );
  const along = alongVariable({ sample, design }, options.against);
  if (grid.length > 0 && (!along || along.levels))
    throw new Refusal(
      'There is no numeric predictor to list the limits along. Leave the values empty.',
      'grid',
    );
}

const CENTILE_CHART = {
  tau: [0.05, 0.25, 0.5, 0.75, 0.95],
  smooth: true,
  spread: 'varying',
  prediction: false,
};

export default defineAnalysis({
  id: 'quantile-bands',
  title: 'Percentile bands and prediction limits',
  question: 'For a patient like this, how sure is a percentile, and in what range will the next value fall?',
  family: 'quantile',
  synonyms: ['confidence band', 'prediction interval', 'simultaneous band', 'Scheffé', 'Zhou and Portnoy'],
  variants: [
    {
      title: 'Centile chart',
      question: 'What is the usual range at each age, and on which centile does a new patient lie?',
      options: CENTILE_CHART,
      synonyms: [
        'growth chart',
        'reference range',
        'reference interval',
        'normal range',
        'percentile chart',
        'LMS',
      ],
    },
  ],
  help: {
    when: 'You want a reference chart, or limits for a new patient, without assuming a normal distribution.',
    assumes: [
      'Rows are independent: one for each patient.',
      'The patients are a fair sample of those whom the chart or limits will be used for.',
      'The spread of the outcome is about constant, unless varying spread or a bootstrap is chosen.',
      'There are enough cases beyond the outer centiles: several for each coefficient.',
    ],
  },
  fields,
  references: [
    'Zhou and Portnoy (1996). Direct use of regression quantiles to construct confidence sets in linear models.',
    'Koenker and Bassett (1978). Regression quantiles.',
    'Chernozhukov, Fernández-Val and Galichon (2010). Quantile and probability curves without crossing.',
  ],
  example: {
    data: 'gag-urine.csv',
    title: 'A centile chart for urinary glycosaminoglycans in children',
    options: { outcome: 'GAG', predictors: ['age'], ...CENTILE_CHART, predict: [{ age: 5, GAG: 12 }] },
  },
  check,
  load: () => import('./run'),
});
