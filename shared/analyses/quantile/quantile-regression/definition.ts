import { buildDesign } from '../../../formula/design';
import { Sample } from '../../../data/sample';
import { parseRestriction } from '../../../formula/restriction';
import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import * as shared from '../common/fields';

/** The process has up to 2n fits, and each is a row of a table. */
const MOST_PROCESS_ROWS = 20_000;

const resamples = (options: field.Draft) =>
  options.inference === 'bootstrap' || options.subject !== undefined;
const usesRanks = (options: field.Draft) => options.inference === 'auto' || options.inference === 'rank';
const inDiagnostics = { step: 'diagnostics', when: common.withDiagnostics } as const;

const fields = {
  outcome: common.outcome(),
  predictors: common.predictors(),
  subject: field.optional(
    common.subject({
      label: 'Patient or cluster',
      help: 'If several rows come from one patient or centre, the column that says which. Intervals then allow for it.',
      advanced: true,
    }),
  ),
  weights: shared.weights,
  weightKind: field.choice({
    label: 'The weights are',
    help: 'Counts add to the sample size; other weights do not.',
    choices: { importance: 'Sampling or precision weights', frequency: 'Counts of identical cases' },
    default: 'importance',
    step: 'variables',
    advanced: true,
    when: (options) => options.weights !== undefined,
  }),
  tau: common.tau([0.25, 0.5, 0.75]),
  inference: field.choice({
    label: 'Intervals',
    help: 'Automatic uses rank intervals up to 1,000 rows and the sandwich above, or the bootstrap for clusters.',
    choices: {
      auto: 'Automatic',
      rank: 'Rank inversion',
      nid: 'Sandwich, allowing unequal spread (nid)',
      iid: 'Assuming equal spread (iid)',
      kernel: 'Kernel sandwich',
      bootstrap: 'Bootstrap',
      ald: 'Laplace likelihood (too narrow)',
    },
    default: 'auto',
  }),
  bootstrap: field.choice({
    label: 'Kind of bootstrap',
    help: 'Random weights never lose a rare category. With a patient or cluster column, whole clusters are used.',
    choices: {
      pairs: 'Resample rows (pairs)',
      weights: 'Random weights',
      pwy: 'Parzen-Wei-Ying',
      cluster: 'By cluster',
      wild: 'Wild',
      'm-out-of-n': 'Smaller resamples (m out of n)',
    },
    default: 'pairs',
    when: (options) => options.inference === 'bootstrap',
  }),
  subsample: field.optional(
    field.number({
      label: 'Rows in each resample',
      help: 'A quarter of the rows unless set, and at least ten for each coefficient.',
      integer: true,
      min: 2,
      advanced: true,
      when: (options) => options.inference === 'bootstrap' && options.bootstrap === 'm-out-of-n',
    }),
  ),
  replicates: shared.replicates(resamples),
  seed: common.seed({ when: resamples }),
  level: common.level(),
  rankLimits: field.choice({
    label: 'Limits of rank intervals',
    help: 'Exact limits agree with the P value. Interpolated ones, slightly narrower, are those of R’s quantreg.',
    choices: { exact: 'Exact', interpolated: 'Interpolated' },
    default: 'exact',
    advanced: true,
    when: usesRanks,
  }),
  spread: field.choice({
    label: 'Spread, in rank tests and intervals',
    help: 'Whether the scatter of the outcome may change with the predictors.',
    choices: { constant: 'About constant (iid)', varying: 'Varying (nid)' },
    default: 'constant',
    advanced: true,
  }),
  bandwidth: shared.bandwidth(),
  test: field.names({
    label: 'Test these terms together',
    help: 'Compares the model with a smaller one that leaves them out.',
    names: common.chosenTerms,
    advanced: true,
  }),
  scores: field.choices({
    label: 'Rank scores for that test',
    help: 'The first tests each chosen quantile; the others test for a shift of the whole distribution.',
    choices: { tau: 'At each quantile', wilcoxon: 'Wilcoxon', normal: 'Normal', sign: 'Sign' },
    default: ['tau'],
    advanced: true,
    when: (options) => (options.test as string[] | undefined)?.length !== 0,
  }),
  predict: common.predict(),
  rearrange: field.flag({
    label: 'Sort quantiles that cross',
    help: 'Puts predictions and plotted lines in order, so that a higher quantile is never below a lower one.',
    default: false,
    advanced: true,
  }),
  against: shared.plotAgainst(),
  process: field.flag({
    label: 'Fit every quantile',
    help: 'Lists each distinct fit from 0 to 1, with the quantiles at which it changes.',
    default: false,
    advanced: true,
  }),
  plots: field.flag({
    label: 'Draw the fit',
    help: 'The fitted lines, and each effect across the quantiles.',
    default: true,
    advanced: true,
  }),
  constraints: field.texts({
    label: 'Constraints on coefficients',
    help: 'One on each line. A fit that a constraint changes has no intervals.',
    placeholder: 'dose >= 0',
    advanced: true,
  }),
  intercept: common.intercept(),
  algorithm: field.choice({
    label: 'Algorithm',
    help: 'All reach the same minimum; only the time differs.',
    choices: {
      auto: 'Chosen by size',
      simplex: 'Simplex',
      'interior-point': 'Interior point',
      preprocessing: 'Preprocessing',
    },
    default: 'auto',
    advanced: true,
  }),
  diagnostics: common.diagnostics(),
  perturbations: field.choices({
    label: 'Local influence of',
    help: 'What is nudged, one case at a time, to see how much the fit responds.',
    choices: {
      'case-weight': 'Case weights',
      scale: 'Scatter',
      response: 'Outcome values',
      covariate: 'Predictor values',
    },
    default: ['case-weight'],
    ...inDiagnostics,
  }),
  covariate: field.name({
    label: 'Predictor to nudge',
    help: 'The first numeric predictor unless chosen.',
    names: (options, table) =>
      buildDesign(Sample.of(table), common.chosenTerms(options, table), { allowSingular: true })
        .coefficients.filter(({ kind }) => kind === 'number')
        .map(({ name }) => name),
    step: 'diagnostics',
    when: (options) =>
      common.withDiagnostics(options) && (options.perturbations as string[]).includes('covariate'),
  }),
  influenceOn: field.choice({
    label: 'Plot local influence on',
    help: 'Whether a change in the estimated scatter counts too.',
    choices: { all: 'Coefficients and scatter', coefficients: 'Coefficients only' },
    default: 'all',
    advanced: true,
    ...inDiagnostics,
  }),
  sensitivity: field.rows({
    label: 'Row for the sensitivity curve',
    help: 'Its outcome is raised step by step to show how far each fit follows. The most influential row unless chosen.',
    advanced: true,
    ...inDiagnostics,
  }),
};

export type Options = OptionsOf<typeof fields>;

export function parseConstraints(texts: string[], coefficients: { name: string }[]) {
  try {
    return texts.map((text) =>
      parseRestriction(
        text,
        coefficients.map(({ name }) => name),
      ),
    );
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.message, 'constraints') : error;
  }
}

function checkResampling(sample: Sample, options: Options, columns: number): void {
  if (options.subject) sample.groups(options.subject);
  if (options.subject && options.inference !== 'auto' && options.inference !== 'bootstrap') {
    throw new Refusal(
      `Only the bootstrap allows for rows that share a ${options.subject}. Choose automatic or bootstrap intervals.`,
      'inference',
    );
  }
  if (options.inference === 'bootstrap' && options.bootstrap === 'cluster' && !options.subject) {
    throw new Refusal(
      'The cluster bootstrap needs to know the clusters. Choose a patient or cluster column ("subject").',
      'subject',
    );
  }
  if (options.subsample !== undefined && (options.subsample <= columns || options.subsample > sample.size)) {
    throw new Refusal(
      `A resample cannot have ${options.subsample} rows. Give a number from ${columns + 1} to ${sample.size}.`,
      'subsample',
    );
  }
}

function check(all: Sample, options: Options): void {
  const { sample, design } = shared.checkedDesign(all, options);
  shared.levelsOf(options.tau);
  parseConstraints(options.constraints, design.coefficients);
  checkResampling(sample, options, design.x.cols);
  for (const term of options.test)
    shared.requireAmong(term, options.predictors, 'among the predictors', 'test');
  const numeric = design.coefficients.filter(({ kind }) => kind === 'number').map(({ name }) => name);
  shared.requireAmong(options.covariate, numeric, 'a numeric predictor', 'covariate');
  if (options.diagnostics && options.perturbations.includes('covariate') && numeric.length === 0) {
    throw new Refusal(
      'The model has no numeric predictor to nudge. Choose another kind of local influence.',
      'perturbations',
    );
  }
  if (options.sensitivity.length > 1 || options.sensitivity.some((row) => !sample.rows.includes(row))) {
    throw new Refusal(
      'The sensitivity curve is drawn for one of the rows analysed. Give one such row number.',
      'sensitivity',
    );
  }
  const needsProcess =
    options.process ||
    (options.test.length > 0 && options.scores.some((score) => score === 'wilcoxon' || score === 'normal'));
  if (needsProcess && sample.size > MOST_PROCESS_ROWS) {
    const [what, option] = options.process
      ? ['Fitting every quantile', 'process']
      : ['A Wilcoxon or normal score', 'scores'];
    throw new Refusal(
      `${what} is limited to 20,000 rows. Turn it off, and list the quantiles that you need.`,
      option,
    );
  }
  design.encode(options.predict);
}

export default defineAnalysis({
  id: 'quantile-regression',
  title: 'Quantile regression',
  question: 'How do the median, the low end and the high end of an outcome change with the predictors?',
  family: 'quantile',
  synonyms: [
    'median regression',
    'percentile regression',
    'least absolute deviations',
    'LAD',
    'L1 regression',
    'skewed outcome',
    'quantile-influence',
    'asymmetric Laplace',
    'case deletion',
    'local influence',
    'rq',
    'qreg',
  ],
  variants: [
    {
      title: 'Median regression',
      question: 'How does the typical value of a skewed outcome change with the predictors?',
      options: { tau: [0.5] },
    },
  ],
  help: {
    when: 'The outcome is skewed or has outliers, or its low or high values matter more than its mean.',
    assumes: [
      'Rows are independent, unless a patient or cluster column is given.',
      'Each chosen quantile follows the terms of the model. The outcome need not be normal.',
      'The outcome is continuous, with few ties.',
    ],
  },
  fields,
  references: [
    'Koenker and Bassett (1978). Regression quantiles.',
    'Koenker (2005). Quantile Regression.',
    'Benites, Lachos and Vilca (2015). Case-deletion diagnostics for quantile regression using the asymmetric Laplace distribution.',
    'Cook (1986). Assessment of local influence.',
  ],
  example: {
    data: 'ais.csv',
    title: 'Body mass index of athletes',
    options: { outcome: 'BMI', predictors: ['LBM', 'sex'], tau: [0.1, 0.5, 0.9] },
  },
  refit: {
    diagnostics: false,
    plots: false,
    process: false,
    test: [],
    predict: [],
    sensitivity: [],
    subsample: undefined,
  },
  check,
  load: () => import('./run'),
});
