import type { Sample } from '../../../data/sample';
import { sidesOf } from '../../../models/location/discrete-test';
import {
  EFFICIENCIES,
  exactSignSizes,
  noetherSize,
  signPower,
  signedRankPower,
  simulateSignedRankPower,
} from '../../../models/location/power';
import { normalCdf, normalQuantile } from '../../../numeric/distributions';
import { grid } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, type Findings, makeRecord, makeTable } from '../../../report/result';
import { count, formatNumber, formatPercent } from '../../../report/words';
import type { Options } from './definition';

/** Past this size the formula is accurate, and too few samples could be simulated. */
const MOST_SIMULATED = 500;

function plan({ method, probability, shift, sd, alpha: both, alternative, power, seed }: Options) {
  const [isSign, alpha] = [method === 'sign', both / sidesOf(alternative)];
  const stretch = isSign ? 1 : Math.SQRT2;
  const effect = probability === undefined ? Math.abs(shift) / sd : normalQuantile(probability) / stretch;
  const chance = probability ?? normalCdf(stretch * effect);
  const formula = noetherSize(chance, isSign ? 4 : 3, alpha, power);
  const exact = isSign ? exactSignSizes(chance, alpha, power) : undefined;
  function powerAt(n: number) {
    if (isSign) return { ...signPower(n, chance, alpha), runs: 0 };
    const found = signedRankPower(n, effect, alpha);
    const simulated =
      n <= MOST_SIMULATED ? simulateSignedRankPower(n, effect, found.critical, seed) : undefined;
    return { ...found, exact: simulated?.power ?? NaN, runs: simulated?.runs ?? 0 };
  }
  /** Quick enough for a curve: exact for the sign test, and Noether's formula turned round for signed ranks. */
  const curve = (n: number) =>
    isSign
      ? signPower(n, chance, alpha).exact
      : normalCdf(Math.sqrt(3 * n) * (chance - 0.5) + normalQuantile(alpha));
  // Fewer patients than this cannot reach α even if all change the same way.
  const needed = exact?.lasting ?? Math.max(Math.ceil(formula), Math.ceil(-Math.log2(alpha)));
  return { chance, formula, exact, needed, powerAt, curve };
}

function powerFigure(
  { curve, needed }: ReturnType<typeof plan>,
  { power, size = needed, method }: Options,
): Figure {
  const x = [...new Set(grid(2, Math.max(2 * needed, 1.2 * size), 200).map(Math.round))];
  return {
    id: 'power',
    title: 'Power against the number of patients',
    caption:
      method === 'sign'
        ? 'Exact power. It is jagged because a count allows only certain significance levels.'
        : 'Approximate power, from the formula that gives the sample size.',
    x: { label: 'Patients', integer: true },
    y: { label: 'Power', min: 0, max: 1 },
    layers: [
      { kind: 'line', x, y: x.map(curve) },
      { kind: 'rule', y: power, color: 'muted', label: 'Wanted' },
      { kind: 'rule', x: needed, color: 'ink' },
    ],
  };
}

export function run(_: Sample, options: Options): Findings {
  const { method, power, alpha, alternative, size, shift, sd, probability } = options;
  const planned = plan(options);
  const { needed, exact, formula } = planned;
  const rows = [...new Set([size ?? needed, needed])].map((n) => ({ n, ...planned.powerAt(n) }));
  const best = ({ exact: found, approximate }: (typeof rows)[number]) =>
    Number.isNaN(found) ? approximate : found;
  const test =
    `${alternative === 'two-sided' ? 'two' : 'one'}-sided ` +
    `${method === 'sign' ? 'sign' : 'Wilcoxon signed-rank'} test at the ${formatPercent(alpha)} level`;
  const effect =
    probability === undefined
      ? `a change of ${formatNumber(shift)} where the SD of changes is ${formatNumber(sd)}`
      : `an effect with probability ${probability}`;
  const checks: Check[] = [
    {
      level: 'info',
      message:
        'The answer is only as good as the assumed change and SD. Add the patients expected to drop out, or to show no change at all.',
    },
  ];
  if (best(rows.at(-1)!) < power - 0.02)
    checks.push({
      level: 'warning',
      message:
        `With ${count(needed, 'patient')} the true power is only ` +
        `${formatPercent(best(rows.at(-1)!), 2)}, since the formula is rough for small studies. ` +
        'Try larger numbers as the patients available.',
    });
  const note =
    'The test rejects from the critical value outward. The true size is that of one side. ' +
    `${method === 'sign' ? 'Prefer the exact power.' : 'Prefer the simulated power, which is for normal changes.'}`;
  return {
    summary: [
      `${count(needed, 'patient')} give ${formatPercent(power)} power to detect ${effect}, by a ${test}.`,
      ...(exact && exact.first < needed
        ? [`${exact.first} would also do, but some numbers between the two fall short.`]
        : []),
      ...(size === undefined
        ? []
        : [`With ${count(size, 'patient')} the power is ${formatPercent(best(rows[0]), 2)}.`]),
    ],
    checks,
    tables: [
      makeRecord({ id: 'size', title: 'Patients needed' }, [
        ['needed', 'Patients', needed, 'integer'],
        ['probability', 'Effect as a probability', planned.chance],
        ['formula', 'By the formula', formula],
        exact && ['first', 'First that suffices', exact.first, 'integer'],
      ]),
      makeTable({ id: 'power', title: 'Power', note }, rows, [
        ['n', 'Patients', ({ n }) => n, 'integer'],
        ['critical', 'Critical value', ({ critical }) => critical, 'integer'],
        ['size', 'True size', ({ attainedSize }) => attainedSize],
        ['approximate', 'Approximate power', ({ approximate }) => approximate, 'percent'],
        ['power', method === 'sign' ? 'Exact power' : 'Simulated power', (row) => row.exact, 'percent'],
      ]),
      makeTable(
        {
          id: 'efficiency',
          title: 'Efficiency against the t test',
          note: 'In large studies, the patients that the t test needs over those that each test needs.',
          supplementary: true,
        },
        EFFICIENCIES,
        [
          ['distribution', 'Distribution of changes', ({ name }) => name, 'text'],
          ['signedRank', 'Signed-rank', ({ signedRank }) => signedRank],
          ['sign', 'Sign', ({ sign }) => sign],
        ],
      ),
    ],
    figures: [powerFigure(planned, options)],
    methods:
      `The sample size for ${formatPercent(power)} power to detect ${effect}, by a ${test}, ` +
      `was found ${exact ? 'from the binomial distribution' : 'by Noether’s (1987) formula'}, ` +
      'assuming normal changes.' +
      `${rows[0].runs > 0 ? ` Power was checked in ${count(rows[0].runs, 'simulated study', 'simulated studies')} (seed ${options.seed}).` : ''}`,
  };
}
