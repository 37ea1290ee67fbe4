import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { checkInput } from './input';

export const METHODS = {
  'least-squares': 'Least squares',
  average: 'Average linkage',
  complete: 'Complete linkage',
  single: 'Single linkage',
};

const fields = {
  columns: field.columns({
    label: 'Columns',
    help: 'The measurements; or the columns of a table of dissimilarities.',
    accepts: 'number',
    keepMissing: true,
    min: 2,
  }),
  group: field.optional(common.group({ help: 'Each group gets a tree, and the trees are compared.' })),
  objects: field.choice({
    label: 'What is clustered',
    help: 'A table of dissimilarities has a row for each column, in the same order, and one such table for each group.',
    choices: {
      columns: 'The columns, by their correlations',
      rows: 'The rows, by their standardised distances',
      matrix: 'The objects of a table of dissimilarities',
    },
    default: 'columns',
    step: 'variables',
  }),
  method: field.choice({
    label: 'Tree',
    help: 'Least squares gives the tree nearest to the dissimilarities.',
    choices: METHODS,
    default: 'least-squares',
  }),
  classes: field.optional(
    field.number({
      label: 'Classes of trees',
      help: 'Sorts the groups into this many classes with similar trees.',
      integer: true,
      min: 2,
      advanced: true,
      when: ({ group }) => group !== undefined,
    }),
  ),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'cluster-trees',
  title: 'What goes with what? (cluster trees)',
  question: 'Which measurements or patients group together, and do several groups agree?',
  family: 'multivariate',
  synonyms: [
    'dendrogram',
    'hierarchical clustering',
    'UPGMA',
    'consensus tree',
    'majority rule',
    'ultrametric',
    'partition',
    'linkage',
  ],
  help: {
    when: 'You want to explore how measurements, or a few patients, resemble one another.',
    assumes: ['A tree is drawn whether or not real clusters exist, so treat it as a description.'],
  },
  fields,
  references: [
    'Vichi (1997). Fitting L2 norm classification models to complex data sets.',
    'McMorris (1997). The median function on structured metric spaces.',
  ],
  example: {
    data: 'aprotinin.csv',
    title: 'Which surgical measurements go together?',
    options: {
      columns: [
        'age',
        'hb',
        'ht',
        'clamp_time',
        'bypass_time',
        'surgery_time',
        'loss_6h',
        'loss_24h',
        'blood_transfused',
      ],
      group: 'group',
    },
  },
  check: (sample, options) => void checkInput(sample, options),
  load: () => import('./run'),
});
