import * as common from '../../frame/common-fields';
import type { OptionsOf } from '../../frame/definition';
import * as field from '../../frame/fields';
import type { Draft, NameSource } from '../../frame/fields';
import * as curves from '../curve-fields';
import * as limits from '../limits';

export const ERROR_NAMES = {
  normal: 'Normal',
  t: 'Student t',
  slash: 'Slash',
  contaminated: 'Contaminated normal',
};

/** Any other number of simulations was chosen on purpose, and is run however long it takes. */
export const USUAL_SIMULATIONS = 199;

const isLinear = (options: Draft) =>
  options.linear === true ||
  (!curves.hasCurve(options) && Boolean((options.predictors as string[] | undefined)?.length));
const withCurve = (options: Draft) => !isLinear(options) && curves.hasCurve(options);
const isSkew = (options: Draft) => options.skew === true;
const usesScale = (options: Draft) => options.scaleTest === true || options.scaleModel === true;
const forSpecialists = { step: 'diagnostics', advanced: true } as const;

/** The columns that a prediction can set. */
const modelVariables: NameSource = (options, table) => {
  if (isLinear(options)) return common.chosenVariables(options, table);
  const known = table.columns.map(({ name }) => name);
  const uses = [fields.curve, fields.x, fields.dose, fields.group, fields.covariates] as field.Field[];
  const values = [options.curve, options.x, options.dose, options.group, options.covariates];
  return [
    ...new Set(
      uses.flatMap(({ role, when }, j) =>
        values[j] !== undefined && when?.(options) ? role!.columns(values[j], known, options) : [],
      ),
    ),
  ];
};

export const fields = {
  outcome: common.outcome({
    accepts: 'censored',
    help: 'The measurement you want to study. Cells such as <50 count as below that limit.',
  }),
  curve: { ...field.optional(curves.curve({ when: (options) => !isLinear(options) })), needed: true },
  x: { ...curves.x({ when: (options) => !isLinear(options) && curves.x().when!(options) }), needed: true },
  dose: curves.dose({ when: (options) => !isLinear(options) && curves.dose().when!(options) }),
  predictors: common.predictors({ when: isLinear }),
  group: field.optional(
    common.group({
      label: 'Compare groups',
      help: 'Fits a curve for each group and compares them.',
      when: withCurve,
    }),
  ),
  byGroup: curves.byGroup({
    step: 'variables',
    when: (options) => withCurve(options) && options.group !== undefined,
  }),
  linear: field.flag({
    label: 'Use predictors in place of a curve',
    help: 'Linear regression that allows for detection limits (Tobit) and outliers.',
    default: false,
    step: 'variables',
    advanced: true,
  }),
  censored: limits.censored(),
  censoring: limits.censoring(),
  upper: limits.upper(),
  lowerLimit: limits.lowerLimit(),
  upperLimit: limits.upperLimit(),
  errors: field.choice({
    label: 'Scatter around the curve',
    help: 'All but the normal give outliers less weight. Normal with no limits is ordinary least squares.',
    choices: ERROR_NAMES,
    default: 't',
  }),
  skew: field.flag({
    label: 'Allow lopsided (skewed) scatter',
    help: 'The curve still describes the mean.',
    default: false,
  }),
  scaleModel: field.flag({
    label: 'Let the scatter change',
    help: 'For scatter that grows or shrinks along the curve, or with the predictors.',
    default: false,
  }),
  start: curves.start({ when: withCurve, advanced: false }),
  fixed: curves.fixed({ when: withCurve }),
  minimum: curves.minimum({ when: withCurve }),
  maximum: curves.maximum({ when: withCurve }),
  covariates: curves.covariates({ when: withCurve }),
  derived: field.texts({
    label: 'Other quantities to estimate',
    help: 'Formulas in the parameters.',
    placeholder: 'log(2)/k',
    when: withCurve,
    advanced: true,
  }),
  predict: common.predict({ names: modelVariables }),
  nu: field.optional(
    field.number({
      label: 'Tail parameter ν',
      help: 'Estimated if left empty. For t and slash, smaller is heavier; for contaminated, the share of outliers.',
      above: 0,
      max: 1000,
      when: (options) => options.errors !== 'normal',
      advanced: true,
    }),
  ),
  gamma: field.optional(
    field.number({
      label: 'Precision of outliers γ',
      help: 'Estimated if left empty. 0.1 gives outliers ten times the variance of the rest.',
      above: 0,
      below: 1,
      when: (options) => options.errors === 'contaminated',
      advanced: true,
    }),
  ),
  estimateTails: field.flag({
    label: 'Estimate the tails in a small sample too',
    help: 'With skewness and fewer than 50 rows they are otherwise fixed at customary values.',
    default: false,
    when: (options) => isSkew(options) && options.errors !== 'normal',
    advanced: true,
  }),
  penalizeSkew: field.flag({
    label: 'Keep the skewness finite',
    help: 'A mild penalty, which is applied anyway if there is no finite estimate without it.',
    default: false,
    when: isSkew,
    advanced: true,
  }),
  scalePredictors: field.terms({
    label: 'The scatter may change with',
    help: 'Left empty, the horizontal axis (as it is drawn) or the predictors.',
    step: 'model',
    when: usesScale,
    advanced: true,
  }),
  scaleForm: field.choice({
    label: 'How the scatter changes',
    help: 'A power needs values above zero.',
    choices: { exponential: 'Exponentially, exp(ρz)', power: 'As a power, z^ρ' },
    default: 'exponential',
    when: usesScale,
    advanced: true,
  }),
  standardErrors: field.choice({
    label: 'Standard errors',
    help: 'The sandwich holds up if the scatter is misjudged; the outer product can then mislead.',
    choices: {
      observed: 'Observed information',
      'outer-product': 'Outer product of scores',
      sandwich: 'Sandwich',
    },
    default: 'observed',
    advanced: true,
  }),
  interval: field.choice({
    label: 'Intervals',
    help: 'Plain Wald intervals are too narrow in small samples; in large ones the two agree.',
    choices: { adjusted: 'Wald, widened for the sample size', wald: 'Plain Wald' },
    default: 'adjusted',
    advanced: true,
  }),
  level: common.level(),
  diagnostics: common.diagnostics(),
  compare: field.flag({
    label: 'Compare kinds of scatter',
    help: 'Fits the other error distributions side by side.',
    default: true,
    step: 'diagnostics',
  }),
  scaleTest: field.flag({
    label: 'Test for constant scatter',
    help: 'Score and likelihood-ratio tests.',
    default: true,
    step: 'diagnostics',
  }),
  deletion: field.choice({
    label: 'Leaving out each case',
    help: 'One step is quick but understates large effects. Automatic refits up to about 1,000 rows.',
    choices: { auto: 'Automatic', refit: 'Refit in full', 'one-step': 'One-step approximation' },
    default: 'auto',
    when: common.withDiagnostics,
    ...forSpecialists,
  }),
  benchmark: field.number({
    label: 'Local influence benchmark',
    help: 'Standard deviations above the mean at which a case is named.',
    above: 0,
    default: 1.96,
    when: common.withDiagnostics,
    ...forSpecialists,
  }),
  localMeasures: field.choices({
    label: 'Local influence plots',
    help: 'Drawn for case weights, scatter and outcome values.',
    choices: {
      conformal: 'Share of influence (M)',
      curvature: 'Curvature (C)',
      direction: 'Direction of largest influence (dmax)',
    },
    default: ['conformal', 'direction'],
    when: common.withDiagnostics,
    ...forSpecialists,
  }),
  profiles: field.flag({
    label: 'Profile likelihoods',
    help: 'Checks the intervals, and plots how well the tails are determined.',
    default: true,
    ...forSpecialists,
  }),
  simulations: field.number({
    label: 'Simulations for the residual envelope',
    help: '0 leaves the envelope out.',
    integer: true,
    min: 0,
    max: 9999,
    default: USUAL_SIMULATIONS,
    ...forSpecialists,
  }),
  shiftRow: field.rows({
    label: 'Make an outlier of row',
    help: 'Moves the outcome of one row step by step, and shows how each kind of scatter copes.',
    ...forSpecialists,
  }),
  shifts: field.numbers({
    label: 'Amounts to move it by',
    help: 'In the units of the outcome. Left empty, up to ten times the scatter either way.',
    when: (options) => (options.shiftRow as number[] | undefined)?.length === 1,
    ...forSpecialists,
  }),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;
