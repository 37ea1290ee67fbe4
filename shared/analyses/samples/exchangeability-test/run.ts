import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { decimalGrid } from '../../../models/location/decimal';
import { type Exchangeability, exchangeabilityTest } from '../../../models/location/exchangeability';
import { type Check, type Findings, makeRecord, makeTable } from '../../../report/result';
import { count, formatNumber, pPhrase } from '../../../report/words';
import { pairFigures } from '../differences';
import type { Options } from './definition';

const MOST_BARS = 50;

/** Reject above `critical`; at it, a coin with this chance would bring the size to α exactly. */
function randomizedRule({ law, swaps }: Exchangeability, alpha: number) {
  let [at, above] = [law.length - 1, 0];
  for (; at > 0 && above + law[at].count <= alpha * swaps; at--) above += law[at].count;
  return { critical: law[at].value, chance: (alpha * swaps - above) / law[at].count };
}

/** The law's values, in bins where they are many. */
function binned({ law }: Exchangeability): { value: number; count: number }[] {
  if (law.length <= MOST_BARS) return law;
  const [first, width] = [law[0].value, (law.at(-1)!.value - law[0].value) / (MOST_BARS - 1)];
  const bins = Array.from({ length: MOST_BARS }, (_, k) => ({ value: first + k * width, count: 0 }));
  for (const entry of law) bins[Math.round((entry.value - first) / width)].count += entry.count;
  return bins;
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const { outcome, baseline } = options;
  const columns = [sample.numbers(baseline), sample.numbers(outcome)];
  const grid = decimalGrid(...columns);
  const [x, y] = columns.map((values) => values.map(grid.whole));
  const test = await exchangeabilityTest(x, y, options.replicates, options.seed, job);
  const { statistic, p, swaps, unequal, simulationError } = test;
  const [square, alpha, bars] = [sample.size ** 2, 1 - options.level, binned(test)];
  const rule = randomizedRule(test, alpha);
  const how =
    simulationError > 0
      ? `${count(swaps, 'random swap')} (seed ${options.seed})`
      : `all ${count(swaps, 'possible swap')}`;
  const checks: Check[] = [];
  if (unequal < sample.size)
    checks.push({
      level: 'info',
      message: `${count(sample.size - unequal, 'pair is', 'pairs are')} equal, and so carry no evidence either way.`,
    });
  if (rule.critical === test.law.at(-1)!.value)
    checks.push({
      level: 'warning',
      message: `With these ${count(unequal, 'unequal pair')}, no result could reach P = ${formatNumber(alpha, 2)}. More pairs are needed.`,
    });
  const gap = Math.min(...bars.slice(1).map(({ value }, k) => value - bars[k].value), square);
  return {
    summary: [
      `${p <= alpha ? `${outcome} and ${baseline} differ` : `These data do not show that ${outcome} and ${baseline} differ`} ` +
        `(Hollander’s A = ${formatNumber(statistic / square)}; ${pPhrase(p)}; ${count(sample.size, 'pair')}).`,
      'The test responds to a change of spread as well as of level, and gives no size of change: for that, use the before-and-after analysis.',
    ],
    checks,
    tables: [
      makeRecord(
        {
          id: 'test',
          title: 'Test of exchangeability',
          note: `P is the share of ${how} within pairs that give an A at least as large.`,
        },
        [
          ['n', 'Pairs', sample.size, 'integer'],
          ['statistic', 'A', statistic / square],
          ['wholeStatistic', 'n²A', statistic, 'integer'],
          ['p', 'P', p, 'p'],
          ['simulationError', 'Simulation error', simulationError],
        ],
      ),
      makeRecord(
        {
          id: 'rule',
          title: 'The randomized rule',
          note: 'A test of exactly the stated size rejects above the critical value, and at it with this chance. No such draw is made.',
          supplementary: true,
        },
        [
          ['critical', 'Critical A', rule.critical / square],
          ['chance', 'Chance at it', rule.chance],
        ],
      ),
      makeTable(
        { id: 'null-distribution', title: 'The statistic over the swaps', supplementary: true },
        bars,
        [
          ['wholeStatistic', bars === test.law ? 'n²A' : 'n²A, middle of a bin', ({ value }) => value],
          ['swaps', 'Swaps', (bar) => bar.count, 'integer'],
        ],
      ),
    ],
    figures: [
      pairFigures(sample, outcome, baseline).at(-1)!,
      {
        id: 'null-distribution',
        title: 'What swapping alone would give',
        caption:
          'The statistic when the two values of each pair are swapped or not at random. The line is the value observed.',
        x: { label: 'Hollander’s A' },
        y: { label: 'Share of swaps', min: 0 },
        layers: [
          {
            kind: 'bars',
            x: bars.map(({ value }) => value / square),
            y: bars.map((bar) => bar.count / swaps),
            width: (0.9 * gap) / square,
          },
          { kind: 'rule', x: statistic / square, color: 'alert', label: 'Observed' },
        ],
      },
    ],
    methods:
      `Exchangeability of ${baseline} and ${outcome} in ${count(sample.size, 'pair')} was examined by ` +
      `Hollander’s (1971) test, with a conditional P value from ${how}.`,
  };
}
