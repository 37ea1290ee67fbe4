import { z } from 'zod';
import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import * as curves from '../../curves/curve-fields';
import { resolveCurve } from '../../curves/resolve-curve';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { checkedDesign, requireAmong } from '../../quantile/common/fields';
import { parseEqualities, restrictions, takeWeights, weights } from '../common/inputs';

/** The kurtosis needs four residuals, and is meaningless with only a few more. */
const FEWEST_SPARE_ROWS = 5;

export const RULES = {
  barr: 'Barr’s rule',
  sposito: 'Sposito’s rule',
  'gonin-money': 'Gonin and Money’s rule',
  harter: 'Harter’s steps',
  'harter-sposito': 'Harter and Sposito’s steps',
  giacalone: 'Giacalone’s rule',
  geary: 'Geary’s index',
  likelihood: 'Maximum likelihood',
};

export const SCALES = {
  'mckean-schrader': 'McKean-Schrader',
  'cox-hinkley': 'Cox-Hinkley',
  quotient: 'Difference quotient',
  'plug-in': 'Plug-in',
  perturbed: 'Perturbed plug-in',
};

const isLinear = (options: field.Draft) => !curves.hasCurve(options);
const isAdaptive = ({ p, minimax }: field.Draft) => p === undefined && !minimax;

const fields = {
  outcome: common.outcome(),
  predictors: common.predictors({ when: isLinear }),
  curve: field.optional(
    curves.curve({ help: 'Leave it empty for straight lines in the predictors.', advanced: true }),
  ),
  x: curves.x(),
  weights: weights('Each row’s loss is multiplied by its weight.'),
  p: field.optional(
    field.field(
      {
        label: 'Power p',
        help: '1 fits the median and resists outliers; 1.25 and 1.5 are compromises; 2 is least squares. Left empty, the residuals choose it.',
        when: ({ minimax }) => !minimax,
      },
      z.union([z.number().gte(1).lte(100), z.literal('Infinity')]),
      { kind: 'number' },
    ),
  ),
  minimax: field.flag({
    label: 'Make the largest error smallest (p = ∞)',
    help: 'Only for errors with a strict bound, such as rounding.',
    default: false,
    advanced: true,
  }),
  rule: field.optional(
    field.choice({
      label: 'Rule for p',
      help: 'Left empty: Barr’s for straight lines, Giacalone’s for a curve.',
      choices: RULES,
      when: isAdaptive,
      advanced: true,
    }),
  ),
  iterate: field.flag({
    label: 'Repeat until p settles',
    help: 'Otherwise p is chosen once, from least squares.',
    default: true,
    when: isAdaptive,
    advanced: true,
  }),
  scale: field.optional(
    field.choice({
      label: 'Standard errors',
      help: 'The first two are for p = 1. Left empty, the one that covers best at this p.',
      choices: SCALES,
      advanced: true,
    }),
  ),
  test: field.names({
    label: 'Test together',
    help: 'Terms whose coefficients are all zero under the null hypothesis.',
    names: common.chosenTerms,
    when: isLinear,
    advanced: true,
  }),
  contrasts: field.texts({
    label: 'Combinations of coefficients',
    help: 'One a line, each with the value to test.',
    placeholder: 'a - b = 0',
    advanced: true,
  }),
  restrictions: restrictions({ placeholder: 'a + b = 1', when: isLinear }),
  intercept: common.intercept({ when: isLinear }),
  start: curves.start(),
  fixed: curves.fixed(),
  level: common.level(),
};

export type Options = OptionsOf<typeof fields>;

export function checkedModel(sample: Sample, options: Options) {
  const { curve } = options;
  sample.varying(options.outcome);
  const model = curve === undefined ? undefined : resolveCurve(sample, { ...options, curve });
  const design = model ? undefined : checkedDesign(sample, { ...options, weights: undefined }).design;
  const names = design?.coefficients.map(({ name }) => name) ?? model!.curve.parameters;
  if (sample.size < names.length + FEWEST_SPARE_ROWS)
    throw new Refusal(
      `${sample.size} rows${sample.leftOut} are too few for ${names.length} coefficients and the shape of the errors. Add rows, or remove terms.`,
      'predictors',
    );
  if (model && options.restrictions.length > 0)
    throw new Refusal(
      'Restrictions apply to straight lines. For a curve, fix the parameter instead.',
      'restrictions',
    );
  for (const term of options.test)
    requireAmong(term, design?.terms.map(({ name }) => name) ?? [], 'a term of the model', 'test');
  const [statements, contrasts] = (['restrictions', 'contrasts'] as const).map((option) =>
    parseEqualities(options[option], names, option),
  );
  if (statements.length >= names.length)
    throw new Refusal(
      'The restrictions fix every coefficient, so nothing is left to fit. Remove one.',
      'restrictions',
    );
  return { model, design, names, statements, contrasts, weights: takeWeights(sample, options.weights) };
}

export default defineAnalysis({
  id: 'lp-regression',
  title: 'Between least squares and the median (Lp regression)',
  question: 'Which fit suits errors whose tails are longer or shorter than normal?',
  family: 'regression',
  specialised: true,
  synonyms: [
    'L1',
    'least absolute deviations',
    'LAD',
    'Chebyshev',
    'minimax',
    'robust regression',
    'exponential power',
    'adaptive',
    'kurtosis',
  ],
  variants: [
    {
      title: 'Exponential curve by Lp',
      question: 'Which loss suits the errors around an exponential curve?',
      options: { curve: 'exponential-growth' },
    },
  ],
  help: {
    when: 'Errors are symmetric and of constant size, but not normal.',
    assumes: [
      'Rows are independent.',
      'No row is extreme in the predictors: no power protects against that.',
      'Choosing p from the data needs about 200 rows.',
    ],
  },
  fields,
  references: [
    'Thiart (1994). Collinearity and consequences for estimation: a study and simulation.',
    'Giacalone (1997). Lp-norm estimation for nonlinear regression models.',
    'McKean and Schrader (1984). A comparison of methods for studentizing the sample median.',
  ],
  example: {
    data: 'bodyfat-women.csv',
    title: 'Body fat, with long-tailed errors',
    options: { outcome: 'DEXfat', predictors: ['waistcirc', 'hipcirc', 'anthro3c'] },
  },
  check: (sample, options) => void checkedModel(sample, options),
  load: () => import('./run'),
});
