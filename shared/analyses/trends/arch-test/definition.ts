import type { Sample } from '../../../data/sample';
import { buildDesign } from '../../../formula/design';
import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { seriesFields, takeSeries } from '../../present/series';

/** Readings shuffled in all: about a minute's work. */
const MOST_WORK = 3e9;

const fields = {
  ...seriesFields(),
  predictors: common.predictors({ help: 'Their effect is removed first, and the residuals are tested.' }),
  order: field.number({
    label: 'Earlier readings used',
    help: '1 asks whether a large deviation follows a large one.',
    integer: true,
    min: 1,
    max: 50,
    default: 1,
  }),
  p: field.choice({
    label: 'P value',
    help: 'The normal approximation is slightly too small.',
    choices: { permutation: 'By permutation', normal: 'Normal approximation' },
    default: 'permutation',
    advanced: true,
  }),
  replicates: field.number({
    label: 'Permutations',
    help: 'More give a steadier P.',
    integer: true,
    min: 99,
    max: 1_000_000,
    default: 9999,
    advanced: true,
    when: ({ p }) => p === 'permutation',
  }),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export function checkedSeries(sample: Sample, options: Options) {
  const series = takeSeries(sample, options, 8 + 2 * options.order);
  if (options.p === 'permutation' && options.replicates * sample.size > MOST_WORK)
    throw new Refusal(
      'So many permutations of so long a series would take too long. Choose the normal approximation, which is accurate here.',
      'p',
    );
  return { series, design: buildDesign(series.sample, options.predictors) };
}

export default defineAnalysis({
  id: 'arch-test',
  title: 'Does variability come in bursts? (ARCH test)',
  question: 'Do large swings in a series tend to follow one another?',
  family: 'series',
  specialised: true,
  synonyms: ['ARCH', 'volatility clustering', 'conditional heteroscedasticity', 'Lee-King', 'rank test'],
  help: {
    when: 'A series seems to have calm and unsettled spells.',
    assumes: [
      'The level is steady, or its trend is among the predictors.',
      'Successive readings are not themselves correlated.',
    ],
  },
  fields,
  references: [
    'Fassò (1997). On a rank test for autoregressive conditional heteroscedasticity.',
    'Lee and King (1993). A locally most mean powerful based score test for ARCH and GARCH regression disturbances.',
  ],
  example: {
    data: 'arch-series.csv',
    title: 'Bursts in a simulated series',
    options: { outcome: 'value', time: 'time' },
  },
  check: (sample, options) => void checkedSeries(sample, options),
  load: () => import('./run'),
});
