/** The options that the expectile and two-part analyses share, and what can be checked of them before fitting. */
import type { Sample } from '../../data/sample';
import type { Design } from '../../formula/design';
import { Refusal } from '../../refusal';
import * as common from '../frame/common-fields';
import type { OptionsOf } from '../frame/definition';
import * as field from '../frame/fields';
import { checkedDesign } from '../quantile/common/fields';
import { parseStatements } from '../regression/common/inputs';

const MOST_LEVELS = 99;

export const REFERENCES = [
  'Barry (2019). La régression expectile pour l’analyse des données longitudinales.',
  'Newey and Powell (1987). Asymmetric least squares estimation and testing.',
];

export const NOT_A_PERCENTILE =
  'An expectile is a mean that weights high or low values more. It is as sensitive to outliers as the mean.';

export const pathLength = (when: field.About['when']) =>
  field.number({
    label: 'Values of λ tried',
    help: 'Evenly spaced in logs.',
    integer: true,
    min: 5,
    max: 500,
    default: 100,
    advanced: true,
    when,
  });

export const tau = () =>
  common.tau([0.25, 0.5, 0.75], {
    label: 'Expectile levels',
    help: '0.5 is the ordinary mean. 0.75 gives values above the fit three times the weight of those below.',
    presets: {
      Mean: [0.5],
      Three: [0.25, 0.5, 0.75],
      Five: [0.1, 0.25, 0.5, 0.75, 0.9],
      'Every 0.01': Array.from({ length: 91 }, (_, k) => (k + 5) / 100),
    },
  });

export const inferenceFields = {
  standardErrors: field.choice({
    label: 'Standard errors',
    help: 'The jackknife refits without each row or patient in turn. Prefer it with fewer than about 40.',
    choices: { sandwich: 'Sandwich', jackknife: 'Jackknife' },
    default: 'sandwich',
    advanced: true,
  }),
  contrasts: field.texts({
    label: 'Combinations of coefficients',
    help: 'One a line, each with the value to test. Put a name such as `arm: B × day` in backticks.',
    placeholder: 'a + 6*b = 0',
    advanced: true,
  }),
  level: common.level(),
  diagnostics: common.diagnostics(),
};

export type CommonOptions = OptionsOf<typeof inferenceFields> & {
  outcome: string;
  predictors: string[];
  tau: number[];
  subject?: string;
  time?: string;
  intercept?: boolean;
};

export function checkedExpectileDesign(sample: Sample, options: CommonOptions): Design {
  const { design } = checkedDesign(sample, options);
  if (new Set(options.tau).size > MOST_LEVELS)
    throw new Refusal(`There are more than ${MOST_LEVELS} levels. Choose fewer.`, 'tau');
  if (options.tau.some((level) => Math.min(level, 1 - level) < 1e-4))
    throw new Refusal('A level is too extreme to estimate. Choose levels between 0.0001 and 0.9999.', 'tau');
  parseStatements(
    options.contrasts,
    design.coefficients.map(({ name }) => name),
    'contrasts',
  );
  return design;
}

export function checkSubjects(sample: Sample, subject: string): void {
  const { members } = sample.factor(subject);
  if (members.length < 3)
    throw new Refusal(
      `${subject} has fewer than 3 patients${sample.leftOut}. Choose the column that identifies patients.`,
      'subject',
    );
  if (members.every((rows) => rows.length === 1))
    throw new Refusal(
      `Each value of ${subject} has one row${sample.leftOut}, so nothing is repeated. ` +
        'Give each visit its own row (Data > Wide to Long), or use expectile regression.',
      'subject',
    );
}
