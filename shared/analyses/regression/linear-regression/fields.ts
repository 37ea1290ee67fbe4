import { z } from 'zod';
import * as common from '../../frame/common-fields';
import type { OptionsOf } from '../../frame/definition';
import * as field from '../../frame/fields';
import * as inputs from '../common/inputs';

const errorsAre =
  (...kinds: string[]) =>
  (options: field.Draft) =>
    kinds.includes(options.errors as string);
const isChosen = (name: string) => (options: field.Draft) =>
  ((options[name] as unknown[] | undefined)?.length ?? 0) > 0;
const specialistCheck = { step: 'diagnostics', advanced: true } as const;
const specialistInfluence = { ...specialistCheck, when: common.withDiagnostics } as const;

const errorFields = {
  covariance: field.choice({
    label: 'Standard errors',
    help: 'Robust ones stay valid when the scatter is unequal; HC3 is the safest of them.',
    choices: {
      classical: 'Classical (equal scatter)',
      hc3: 'Robust (HC3)',
      hc1: 'Robust (HC1, weighted jackknife)',
      hc0: 'Robust (HC0)',
      jackknife: 'Ordinary jackknife',
    },
    default: 'classical',
    when: (options) => !errorsAre('group-weights', 'smoothed-weights')(options),
  }),
  errors: field.choice({
    label: 'Scatter about the fit',
    help: 'Change this if the scatter differs between groups, or neighbouring rows of one series resemble each other.',
    choices: {
      independent: 'Independent rows',
      'group-weights': 'Differs between groups (two-step weights)',
      'smoothed-weights': 'Drifts along the rows (iterated weights)',
      ar1: 'Correlated, fading with distance (AR(1))',
      ma1: 'Correlated with the next row only (MA(1))',
      known: 'Known covariance matrix',
    },
    default: 'independent',
    advanced: true,
  }),
  errorCovariance: field.columns({
    label: 'Covariance matrix',
    help: 'One column for each row of the sheet, in the same order. It need only be known up to a factor.',
    accepts: 'number',
    step: 'model',
    advanced: true,
    when: errorsAre('known'),
  }),
  window: field.number({
    label: 'Rows in the window',
    help: 'Each weight comes from the residuals of this many neighbouring rows.',
    integer: true,
    min: 1,
    max: 1000,
    default: 5,
    advanced: true,
    when: errorsAre('smoothed-weights'),
  }),
  varianceFloor: field.number({
    label: 'Least variance',
    help: 'As a share of the overall variance. It keeps any one weight from growing without limit.',
    min: 1e-6,
    default: 0.1,
    advanced: true,
    when: errorsAre('smoothed-weights'),
  }),
  steps: field.optional(
    field.number({
      label: 'Reweighting steps',
      help: 'Left empty, the number that gives the most precise estimates.',
      integer: true,
      min: 0,
      max: 50,
      advanced: true,
      when: errorsAre('smoothed-weights'),
    }),
  ),
};

const statementFields = {
  hypotheses: field.texts({
    label: 'Test statements about coefficients',
    help: 'Each line is tested on its own, and all together. Put a name such as `sex: male` in backticks.',
    placeholder: 'a - b = 0',
    advanced: true,
  }),
  restrictions: inputs.restrictions(),
  priors: field.records({
    label: 'Earlier estimates',
    help: 'A statement such as dose = 0.5, with its standard error. It is pooled with your data.',
    row: z.strictObject({ statement: z.string().min(1), sd: z.number().gt(0) }),
    columns: [
      { id: 'statement', label: 'Statement', type: 'text' },
      { id: 'sd', label: 'Standard error', type: 'number' },
    ],
    advanced: true,
  }),
  priorVariance: field.choice({
    label: 'Residual variance when restricting',
    help: 'It sets the weight of your data against earlier estimates.',
    choices: {
      ols: 'From the unrestricted fit',
      iterated: 'From the restricted fit, iterated',
      fixed: 'A known value',
    },
    default: 'ols',
    advanced: true,
    when: (options) => isChosen('priors')(options) || isChosen('restrictions')(options),
  }),
  residualSd: field.optional(
    field.number({
      label: 'Known residual SD',
      help: 'In the units of the outcome.',
      above: 0,
      advanced: true,
      when: (options) => options.priorVariance === 'fixed',
    }),
  ),
};

const searchesByF = (options: field.Draft) =>
  options.outlierSearch === true || ['forward', 'backward', 'stepwise'].includes(options.selection as string);

const selectionFields = {
  selection: field.choice({
    label: 'Search for a smaller model',
    help: 'For exploring only: P values are too small after a search. The full model stays the main result.',
    choices: {
      none: 'No search',
      subsets: 'All subsets',
      forward: 'Forward',
      backward: 'Backward',
      stepwise: 'Stepwise',
    },
    default: 'none',
    advanced: true,
  }),
  criterion: field.choice({
    label: 'Rank subsets by',
    help: 'R² always favours the full model; the others charge for each coefficient.',
    choices: {
      cp: "Mallows' Cp",
      adjustedRSquared: 'Adjusted R²',
      meanSquare: 'Mean squared error',
      rSquared: 'R²',
    },
    default: 'cp',
    advanced: true,
    when: (options) => options.selection === 'subsets',
  }),
  fEnter: field.number({
    label: 'F to enter',
    help: 'A search adds what has an F above this; 4 is about P = 0.05.',
    min: 0,
    default: 4,
    advanced: true,
    when: searchesByF,
  }),
  fRemove: field.number({
    label: 'F to remove',
    help: 'A search drops what has an F below this.',
    min: 0,
    default: 4,
    advanced: true,
    when: searchesByF,
  }),
};

const diagnosticFields = {
  diagnostics: common.diagnostics(),
  assumptions: field.flag({
    label: 'Check the assumptions',
    help: 'Residual plots, and checks for unequal scatter and overlapping predictors.',
    default: true,
    step: 'diagnostics',
  }),
  schemes: field.choices({
    label: 'Local influence',
    help: 'Shows which rows the fit is most sensitive to when these are nudged.',
    choices: {
      'case-weight': 'Case weights',
      scale: 'Variances',
      response: 'Outcome values',
      covariate: 'Predictor values',
    },
    default: ['case-weight'],
    ...specialistInfluence,
  }),
  perturbed: field.name({
    label: 'Predictor to nudge',
    help: 'The first numeric one unless chosen.',
    names: common.chosenTerms,
    ...specialistCheck,
    when: (options) => common.withDiagnostics(options) && (options.schemes as string[]).includes('covariate'),
  }),
  influenceOn: field.choice({
    label: 'Local influence on',
    help: 'Whether a change in the estimated scatter counts too.',
    choices: { all: 'Coefficients and scatter', coefficients: 'Coefficients only' },
    default: 'all',
    ...specialistInfluence,
  }),
  shiftRows: field.rows({
    label: 'Test rows as outliers',
    help: 'Tests whether these rows, chosen beforehand, depart from the rest together.',
    ...specialistInfluence,
  }),
  outlierSearch: field.flag({
    label: 'Search for a set of outliers',
    help: 'Sets rows aside one at a time, which can reveal outliers that mask each other.',
    default: false,
    ...specialistInfluence,
  }),
  centred: field.flag({
    label: 'Centre predictors when judging overlap',
    help: 'Turn off to count overlap with the intercept too.',
    default: true,
    ...specialistCheck,
  }),
  varianceTest: field.choice({
    label: 'Test of equal scatter',
    help: 'The one that decides the check; the table has them all. The last two need a group.',
    choices: {
      white: 'White',
      koenker: 'Koenker',
      breuschPagan: 'Breusch–Pagan',
      glejser: 'Glejser',
      goldfeldQuandt: 'Goldfeld–Quandt',
      bartlett: 'Bartlett',
      burrFoster: 'Burr–Foster',
    },
    default: 'white',
    ...specialistCheck,
  }),
  varianceBy: field.optional(
    field.column({
      label: 'Scatter may grow with',
      help: 'For the Glejser and Goldfeld–Quandt tests. Left empty, the fitted value.',
      accepts: 'time',
      ...specialistCheck,
    }),
  ),
  gap: field.number({
    label: 'Middle rows left out',
    help: "For the Goldfeld–Quandt test; 0 gives Theil's form.",
    integer: true,
    min: 0,
    default: 0,
    ...specialistCheck,
  }),
  minque: field.flag({
    label: "Estimate each row's variance (MINQUE)",
    help: 'For display only: the estimates are noisy, and some are negative.',
    default: false,
    ...specialistCheck,
  }),
};

export const fields = {
  outcome: common.outcome(),
  predictors: common.predictors(),
  weights: inputs.weights(
    'Rows with more weight are more precise: 1 over the variance, or the number of readings averaged.',
  ),
  group: field.optional(
    common.group({
      label: 'Groups whose scatter may differ',
      help: 'For comparing scatter. To compare means, add the column to the predictors.',
      advanced: true,
    }),
  ),
  time: field.optional(
    common.time({
      label: 'Order of the rows',
      help: "For one series measured over time. Left empty, the sheet's order.",
      advanced: true,
    }),
  ),
  ...errorFields,
  predict: common.predict(),
  ...statementFields,
  ...selectionFields,
  intercept: common.intercept(),
  level: common.level(),
  seed: common.seed(),
  ...diagnosticFields,
};

export type Options = OptionsOf<typeof fields>;
