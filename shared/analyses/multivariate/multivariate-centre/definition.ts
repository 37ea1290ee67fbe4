import { Refusal } from '../../../refusal';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';

const MOST_COLUMNS = 50;

const fields = {
  columns: field.columns({
    label: 'Measurements',
    help: 'Two or more, recorded in the same rows.',
    accepts: 'number',
    min: 2,
  }),
  standardize: field.flag({
    label: 'Give each measurement equal weight',
    help: 'Divides each by its SD first. Use it when their units differ.',
    default: false,
  }),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'multivariate-centre',
  title: 'The centre of several measurements',
  question: 'Where is the typical patient on several measurements at once, when a few are extreme?',
  family: 'multivariate',
  specialised: true,
  synonyms: ['spatial median', 'geometric median', 'L1 median', 'centroid', 'L1-mean', 'center'],
  help: {
    when: 'Several measurements are to be summarised by one typical point.',
    assumes: [
      'The spatial median and the L1-mean depend on the units, unless the measurements are standardised.',
    ],
  },
  fields,
  references: ['Vardi and Zhang (2000). The multivariate L1-median and associated data depth.'],
  example: {
    data: 'aprotinin.csv',
    title: 'Typical blood loss at 6 and 24 hours',
    options: { columns: ['loss_6h', 'loss_24h'] },
  },
  check(sample, { columns }) {
    if (new Set(columns).size < 2 || columns.length > MOST_COLUMNS)
      throw new Refusal(`Choose from 2 to ${MOST_COLUMNS} different columns.`, 'columns');
    if (sample.size < 3)
      throw new Refusal(`There are fewer than 3 rows${sample.leftOut}. Add rows.`, 'columns');
    for (const name of columns) sample.varying(name);
  },
  load: () => import('./run'),
});
