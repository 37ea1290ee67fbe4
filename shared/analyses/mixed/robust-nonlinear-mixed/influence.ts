/** How far the posterior moves without each patient, and the weight that each is given. */
import { exceeding } from '../../../influence/benchmarks';
import { indexPlot, unitsAt } from '../../../influence/figures';
import { type Deletion, type Divergences, coinDivergences } from '../../../models/robust-mixed/criteria';
import type { Figure } from '../../../report/figure';
import { type Check, type ColumnSpec, makeTable } from '../../../report/result';
import { formatNumber, listOf, subjectName } from '../../../report/words';
import type { Part } from '../../present/parts';
import type { FamilyFit, Setting } from './fitting';

/** With deletion weights worth fewer draws, a divergence is a rough lower bound. */
const FEW_DRAWS = 100;
const MEASURES: Record<keyof Divergences, string> = {
  kullbackLeibler: 'Kullback-Leibler divergence',
  j: 'J divergence',
  l1: 'L1 distance',
};
const section = 'influence';

const deletionColumns = <Item>(of: (item: Item) => Deletion): ColumnSpec<Item>[] => [
  ['logCpo', 'log CPO', (item) => of(item).logCpo],
  ['kullbackLeibler', 'KL', (item) => of(item).kullbackLeibler],
  ['j', 'J', (item) => of(item).j],
  ['l1', 'L1', (item) => of(item).l1],
  ['effectiveDraws', 'Effective draws', (item) => Math.round(of(item).effectiveDraws), 'integer'],
];

export function flaggedSubjects({ options }: Setting, { criteria }: FamilyFit): number[] {
  return exceeding(
    criteria.subjects.map(({ kullbackLeibler }) => kullbackLeibler),
    coinDivergences(options.coin).kullbackLeibler,
  );
}

function plots({ structure: { units }, options }: Setting, fit: FamilyFit, isChosen: boolean): Figure[] {
  const cutOffs = coinDivergences(options.coin);
  const figures = (Object.keys(MEASURES) as (keyof Divergences)[]).map((measure, at) =>
    indexPlot(units, {
      id: `divergence-${measure === 'kullbackLeibler' ? 'kl' : measure}-${fit.family}`,
      title: `${MEASURES[measure]} without each patient (${fit.model})`,
      caption:
        'How far the posterior moves when a patient is left out. ' +
        `The line is as far as a coin with a ${options.coin} chance of heads is from a fair one.`,
      label: MEASURES[measure],
      values: fit.criteria.subjects.map((subject) => subject[measure]),
      benchmark: cutOffs[measure],
      section,
      supplementary: at > 0 || !(isChosen || fit.family === 'normal'),
    }),
  );
  if (fit.family === 'normal') return figures;
  const isShare = fit.family === 'contaminated';
  const values = isShare ? fit.contamination : fit.weights;
  const weights = indexPlot(units, {
    id: `weights-${fit.family}`,
    title: `${isShare ? 'Chance that each patient is unusual' : 'Weight of each patient'} (${fit.model})`,
    caption: isShare
      ? 'The posterior probability of belonging to the more scattered group. Those above a half are named.'
      : 'The posterior mean weight. Patients with less than half the largest weight are named.',
    label: isShare ? 'Probability' : 'Weight',
    values,
    flagged: [...values.keys()].filter((i) =>
      isShare ? values[i] > 0.5 : 2 * values[i] < Math.max(...values),
    ),
    section,
    supplementary: !isChosen,
  });
  return [...figures, weights];
}

export function influencePart(setting: Setting, fits: FamilyFit[], chosen: FamilyFit): Part {
  const { units } = setting.structure;
  const { together } = setting.options;
  const note =
    'CPO: how well the other patients predict this one. KL, J and L1: ' +
    'how far the posterior moves without them. With few effective draws these are rough.';
  const tables = fits.map((fit) => {
    const flagged = flaggedSubjects(setting, fit);
    const heading = {
      id: `subjects-${fit.family}`,
      title: `Each patient (${fit.model})`,
      note,
      section,
      supplementary: fit !== chosen,
    } as const;
    return makeTable(heading, fit.criteria.subjects, [
      ['subject', 'Patient', (_, i) => units.ids[i], 'id'],
      fit.family !== 'normal' && ['weight', 'Weight', (_, i) => fit.weights[i]],
      fit.family === 'contaminated' && [
        'contamination',
        'Chance of being unusual',
        (_, i) => fit.contamination[i],
      ],
      ...deletionColumns<Deletion>((subject) => subject),
      ['flagged', 'Flagged', (_, i) => flagged.includes(i)],
    ]);
  });
  if (together.length > 0)
    tables.unshift(
      makeTable(
        { id: 'together', title: `Without ${listOf(together.map(subjectName))}`, note, section },
        fits,
        [
          ['errors', 'Distribution', ({ model }) => model, 'text'],
          ...deletionColumns<FamilyFit>(({ criteria }) => criteria.set!),
        ],
      ),
    );
  const names = (at: number[]) =>
    listOf(
      at.map((i) => subjectName(units.ids[i])),
      5,
    );
  const rough = [...units.ids.keys()].filter((i) => chosen.criteria.subjects[i].effectiveDraws < FEW_DRAWS);
  const checks: Check[] = [];
  if (rough.length > 0)
    checks.push({
      level: 'warning',
      message:
        `For ${names(rough)}, few draws carry the deletion measures, ` +
        'so these and LPML are rough and probably understate the influence. A refit without them is exact.',
    });
  const underNormal =
    chosen.family === 'normal' || fits[0].family !== 'normal' ? [] : flaggedSubjects(setting, fits[0]);
  const largest = Math.max(...underNormal.map((i) => chosen.criteria.subjects[i].kullbackLeibler));
  return {
    summary:
      underNormal.length > 0
        ? [
            `Under the normal distribution ${names(underNormal)} would be influential; ` +
              `in the reported fit their divergence is at most ${formatNumber(largest, 2)} (cut-off ` +
              `${formatNumber(coinDivergences(setting.options.coin).kullbackLeibler, 2)}).`,
          ]
        : [],
    checks,
    tables,
    figures: [chosen, ...fits.filter((fit) => fit !== chosen)].flatMap((fit) =>
      plots(setting, fit, fit === chosen),
    ),
    influential: unitsAt(units, flaggedSubjects(setting, chosen)),
  };
}
