/** The priors of a Bayesian mixed model: the user's changes to the defaults, how they are shown, and reruns under others. */
import { type Priors, covarianceEntries } from '../../models/bayes-mixed/model';
import type { PosteriorSummary } from '../../numeric/mcmc/summary';
import { Refusal } from '../../refusal';
import { type ColumnSpec, type ResultTable, makeTable } from '../../report/result';
import { formatNumber, listOf } from '../../report/words';
import type { OptionsOf } from '../frame/definition';
import type { priorFields } from './mixed-fields';
import { type MixedStructure, effectLabels } from './structure';

type PriorOptions = OptionsOf<ReturnType<typeof priorFields>>;

/** The factors on the variances' prior scale in a sensitivity analysis. */
export const PRIOR_FACTORS = [0.1, 10];

export function checkPriors(
  { fixedNames, randomNames }: MixedStructure,
  options: PriorOptions,
  diagonal: boolean,
): void {
  const lists = [
    ['priorMean', fixedNames],
    ['priorVariance', fixedNames],
    ['priorRandomScale', randomNames],
  ] as const;
  for (const [option, names] of lists) {
    const { length } = options[option];
    if (length > 1 && length !== names.length)
      throw new Refusal(
        `This prior has ${length} numbers. Give one, or one each for ${listOf(names)}.`,
        option,
      );
  }
  const least = randomNames.length - 1;
  if (!diagonal && options.priorRandomDf !== undefined && options.priorRandomDf <= least)
    throw new Refusal(
      `With ${randomNames.length} correlated effects this prior is not a distribution. Give more than ${least} degrees of freedom.`,
      'priorRandomDf',
    );
}

export function choosePriors(defaults: Priors, options: PriorOptions): Priors {
  const each = (given: number[], usual: Float64Array) =>
    usual.map((value, j) => given[j] ?? given[0] ?? value);
  return {
    mean: each(options.priorMean, defaults.mean),
    variance: each(options.priorVariance, defaults.variance),
    errorShape: options.priorErrorShape ?? defaults.errorShape,
    errorScale: options.priorErrorScale ?? defaults.errorScale,
    randomScale: each(options.priorRandomScale, defaults.randomScale),
    randomDf: options.priorRandomDf ?? defaults.randomDf,
    diagonal: defaults.diagonal,
  };
}

export const withRandomScale = (priors: Priors, factor: number): Priors => ({
  ...priors,
  randomScale: priors.randomScale.map((value) => value * factor),
});

/** The names of D's entries, in the order of a draw. @param noun "Variance", or "Scale" where the tails are heavy. */
export function covarianceNames(structure: MixedStructure, diagonal: boolean, noun = 'Variance'): string[] {
  const labels = effectLabels(structure);
  return covarianceEntries(labels.length, diagonal).map(([row, column]) =>
    row === column
      ? `${noun} between patients: ${labels[row]}`
      : `Covariance: ${labels[column]} with ${labels[row]}`,
  );
}

/** @param more Further rows: a quantity and its prior. */
export function priorTable(
  structure: MixedStructure,
  priors: Priors,
  errorName: string,
  more: string[][] = [],
): ResultTable {
  const n = formatNumber;
  const inverseGamma = (shape: number, scale: number) =>
    `Inverse gamma: shape ${n(shape)}, scale ${n(scale)}`;
  const between =
    priors.diagonal || priors.randomScale.length === 1
      ? covarianceNames(structure, true).map((name, k) => [
          name,
          inverseGamma(priors.randomDf / 2, priors.randomScale[k] / 2),
        ])
      : [
          [
            'Covariance between patients',
            `Inverse Wishart: ${n(priors.randomDf)} degrees of freedom, ` +
              `diagonal scale ${Array.from(priors.randomScale, (value) => n(value)).join(', ')}`,
          ],
        ];
  const rows = [
    ...structure.fixedNames.map((name, j) => [
      name,
      `Normal: mean ${n(priors.mean[j])}, SD ${n(Math.sqrt(priors.variance[j]))}`,
    ]),
    [errorName, inverseGamma(priors.errorShape, priors.errorScale)],
    ...between,
    ...more,
  ];
  return makeTable({ id: 'priors', title: 'Priors', section: 'assumptions', group: 'Priors' }, rows, [
    ['parameter', 'Quantity', ([name]) => name, 'text'],
    ['prior', 'Prior', ([, prior]) => prior, 'text'],
  ]);
}

/** @param reruns One for each of PRIOR_FACTORS. */
export function sensitivityTable(
  model: string,
  names: string[],
  usual: PosteriorSummary[],
  reruns: PosteriorSummary[][],
): ResultTable {
  const columns = (id: string, title: string, summaries: PosteriorSummary[]): ColumnSpec<string>[] => [
    [id, title, (_, j) => summaries[j].estimate],
    [`${id}Sd`, 'SD', (_, j) => summaries[j].sd],
  ];
  return makeTable(
    {
      id: 'prior-sensitivity',
      title: `Posterior means under other priors (${model})`,
      note:
        'The prior scale of the variances between patients is divided and multiplied by ten. ' +
        'A shift of half an SD or more means that the prior matters.',
      section: 'assumptions',
      group: 'Priors',
    },
    names,
    [
      ['parameter', 'Quantity', (name) => name, 'text'],
      ...columns('estimate', 'Prior as chosen', usual),
      ...columns('smaller', 'Scale × 0.1', reruns[0]),
      ...columns('larger', 'Scale × 10', reruns[1]),
    ],
  );
}
