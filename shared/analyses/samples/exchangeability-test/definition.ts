import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { TEXTBOOK, baseline, checkColumns, outcome } from '../differences';

/** The work of each swap grows as n². */
const MOST_ROWS = 2000;

const fields = {
  outcome: outcome(),
  baseline: baseline(),
  replicates: field.number({
    label: 'Random swaps',
    help: 'Used past 24 pairs; up to there, every swap is counted.',
    integer: true,
    min: 1000,
    max: 10_000_000,
    default: 100_000,
    advanced: true,
  }),
  level: common.level({ help: '0.95 gives the critical value of a 5% test.' }),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'exchangeability-test',
  title: 'Any change between paired values (exchangeability)',
  question: 'Do two paired measurements differ in any way, in level or in spread?',
  family: 'samples',
  specialised: true,
  synonyms: ['Hollander', 'bivariate symmetry', 'paired', 'permutation test'],
  help: {
    when: 'A treatment might change the spread of paired values as well as their level.',
    assumes: ['Pairs are independent of one another.'],
  },
  fields,
  references: [TEXTBOOK, 'Hollander (1971). A nonparametric test for bivariate symmetry.'],
  example: {
    data: 'inulin-clearance.csv',
    title: 'Kidney function of donors and recipients',
    options: { outcome: 'donor', baseline: 'recipient' },
  },
  check: (sample, options) => checkColumns(sample, options, 2, MOST_ROWS),
  load: () => import('./run'),
});
