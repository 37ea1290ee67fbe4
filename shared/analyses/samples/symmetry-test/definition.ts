import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { TEXTBOOK, alternative, baseline, checkColumns, outcome } from '../differences';

/** The work grows as n². */
const MOST_ROWS = 10_000;

const fields = {
  outcome: outcome(),
  baseline: field.optional(baseline()),
  alternative: alternative('Skewed to the right', 'Skewed to the left'),
  variance: field.choice({
    label: 'Variance of the statistic',
    help: 'The textbook’s is slightly too large, which makes the test cautious in small samples.',
    choices: { printed: 'As in the textbook', unbiased: 'That of the U-statistic' },
    default: 'printed',
    advanced: true,
  }),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'symmetry-test',
  title: 'Is it skewed? (triples test)',
  question: 'Are the values, or the changes, symmetric about their centre?',
  family: 'samples',
  specialised: true,
  synonyms: ['skewness', 'asymmetry', 'Randles'],
  help: {
    when: 'Before relying on signed ranks or a mean, or when skewness is itself the question.',
    assumes: ['Rows are independent, and there are about 20 or more.'],
  },
  fields,
  references: [
    TEXTBOOK,
    'Randles, Fligner, Policello and Wolfe (1980). An asymptotically distribution-free test for symmetry versus asymmetry.',
  ],
  example: { data: 'ais.csv', title: 'Is athletes’ ferritin skewed?', options: { outcome: 'Fe' } },
  check: (sample, options) => checkColumns(sample, options, 5, MOST_ROWS),
  load: () => import('./run'),
});
