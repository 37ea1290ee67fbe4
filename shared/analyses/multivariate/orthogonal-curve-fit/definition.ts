import { Refusal } from '../../../refusal';
import { count, rowsPhrase } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { takeWeights, weights } from '../../regression/common/inputs';

const MOST_ROWS = 10_000;

export const LOSSES = {
  orthogonal: 'Least orthogonal distances',
  'orthogonal-squares': 'Total least squares (Deming)',
  'city-block': 'Least city-block distances',
  vertical: 'Least vertical distances',
  'vertical-squares': 'Ordinary least squares',
};

const fields = {
  outcome: common.outcome({ label: 'Vertical axis', help: 'The outcome, or the new method’s result.' }),
  x: field.column({
    label: 'Horizontal axis',
    help: 'Also measured with error: a time, a dose, or the old method’s result.',
    accepts: 'number',
  }),
  weights: weights('Each row’s distance is multiplied by its weight.'),
  shape: field.choice({
    label: 'Shape',
    help: 'Growth or decay; or a straight line, to compare two methods.',
    choices: { exponential: 'Exponential, b·exp(c·x)', line: 'Straight line' },
    default: 'exponential',
  }),
  ratio: field.number({
    label: 'Vertical units in one horizontal unit',
    help: 'The ratio of the two errors’ SDs. The fit depends on it; 1 suits two methods with the same units and precision.',
    above: 0,
    default: 1,
  }),
  loss: field.choice({
    label: 'Fit by',
    help: 'Unsquared distances resist outliers. The last two ignore the horizontal error.',
    choices: LOSSES,
    default: 'orthogonal',
  }),
  replicates: field.number({
    label: 'Bootstrap resamples',
    help: 'For the intervals.',
    integer: true,
    min: 100,
    max: 10_000,
    default: 500,
    advanced: true,
  }),
  level: common.level(),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'orthogonal-curve-fit',
  title: 'A curve with errors on both axes',
  question: 'What is the growth or decay, when both axes have errors and outliers?',
  family: 'curves',
  specialised: true,
  synonyms: ['errors in variables', 'total least squares', 'orthogonal regression', 'LOAD'],
  variants: [
    {
      title: 'Compare two measuring methods',
      question: 'Do two methods agree, or does one read higher by a constant or a proportion?',
      options: { shape: 'line' },
      synonyms: ['Deming regression', 'Bland-Altman', 'Passing-Bablok', 'method comparison', 'agreement'],
    },
  ],
  help: {
    when: 'Both axes are measured with error, as when two assays are compared.',
    assumes: ['Rows are independent.', 'The ratio of the two errors is known and constant.'],
  },
  fields,
  references: [
    'Marošević and Jukić (1997). Least orthogonal absolute deviations problem for exponential function.',
    'Bland and Altman (1986). Statistical methods for assessing agreement between two methods of clinical measurement.',
  ],
  example: {
    data: 'two-methods-sim.csv',
    title: 'Two simulated glucose assays',
    options: { outcome: 'meter', x: 'laboratory', shape: 'line' },
  },
  check(sample, options) {
    const { outcome, x, shape } = options;
    if (outcome === x) throw new Refusal(`${x} is chosen twice. Choose another column for one axis.`, 'x');
    if (sample.size < 4 || sample.size > MOST_ROWS)
      throw new Refusal(
        `There are ${count(sample.size, 'row')}${sample.leftOut}, and from 4 to ${count(MOST_ROWS, 'row')} are needed. Add or filter rows.`,
        'outcome',
      );
    sample.varying(x);
    takeWeights(sample, options.weights);
    const values = sample.varying(outcome);
    const bad = Array.from(sample.rows.filter((_, i) => values[i] <= 0));
    if (shape === 'exponential' && bad.length > 0)
      throw new Refusal(
        `${outcome} is zero or less in ${rowsPhrase(bad)}, which an exponential curve never is. Leave them out, or choose the straight line.`,
        'shape',
      );
  },
  load: () => import('./run'),
});
