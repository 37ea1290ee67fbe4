import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import {
  PERMUTATION_BATCH,
  laggedSum,
  leeKing,
  permutationMoments,
  permutationTask,
  squaredScores,
} from '../../../models/serial/arch';
import { runningAutocorrelation } from '../../../models/serial/running';
import { normalCdf } from '../../../numeric/distributions';
import { leastSquares } from '../../../numeric/qr';
import { mean, standardDeviation, sum } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { type Check, type Findings, makeRecord, makeTable } from '../../../report/result';
import { count, formatNumber, listOf, pPhrase } from '../../../report/words';
import { seriesFigure } from '../../present/series';
import { type Options, checkedSeries } from './definition';

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const { order, replicates, seed, predictors } = options;
  const { series, design } = checkedSeries(sample, options);
  const x = predictors.length > 0 ? leastSquares(design.x, series.values)!.residuals : series.values;
  const scores = squaredScores(x);
  const [statistic, moments] = [laggedSum(scores, order), permutationMoments(scores, order)];
  if (
    !(moments.variance > 1e-9 * moments.mean ** 2) ||
    standardDeviation(x) < 1e-10 * standardDeviation(series.values)
  )
    throw new Refusal(
      `Every reading of ${series.name} is equally far from the middle, so there is no variability to test. Choose another column.`,
      'outcome',
    );
  const [z, parametric] = [(statistic - moments.mean) / Math.sqrt(moments.variance), leeKing(x, order)];
  const isPermuted = options.p === 'permutation';
  const hits = await job.map(
    permutationTask,
    { scores, order, replicates, seed },
    isPermuted ? Math.ceil(replicates / PERMUTATION_BATCH) : 0,
    'Permuting',
  );
  const tests = [
    ...(isPermuted ? [{ name: 'Rank test, by permutation', z, p: (sum(hits) + 1) / (replicates + 1) }] : []),
    { name: 'Rank test, normal approximation', z, p: normalCdf(-z) },
    { name: 'Lee-King, for normal errors', z: parametric, p: normalCdf(-parametric) },
  ];
  const [{ p }, what] = [tests[0], predictors.length > 0 ? `the residuals of ${series.name}` : series.name];
  const lagOne = runningAutocorrelation(x, 1).at(-1)!;
  const checks: Check[] = [...series.checks];
  // Bursts themselves make the correlation noisier, so only a clear one is mentioned.
  if (Math.abs(lagOne) * Math.sqrt(x.length) > 3)
    checks.push({
      level: 'warning',
      message:
        `Successive values are correlated (${formatNumber(lagOne, 2)}), ` +
        'which by itself looks like bursts. Remove the trend or the dependence first.',
    });
  const later = scores.subarray(order);
  return {
    summary: [
      p < 0.05
        ? `Variability in ${what} comes in bursts: large deviations tend to follow large ones (z = ${formatNumber(z)}; one-sided ${pPhrase(p)}).`
        : `The ${count(x.length, 'reading')} do not show that variability in ${what} comes in bursts ` +
          `(z = ${formatNumber(z)}; one-sided ${pPhrase(p)}).`,
    ],
    checks,
    tables: [
      makeTable(
        {
          id: 'tests',
          title: `Tests of order ${order}`,
          note: 'The first row is the test reported. All are one-sided.',
        },
        tests,
        [
          ['test', 'Test', ({ name }) => name, 'text'],
          ['z', 'z', (test) => test.z],
          ['p', 'P', (test) => test.p, 'p'],
        ],
      ),
      makeRecord(
        {
          id: 'statistic',
          title: 'The rank statistic',
          note: 'S sums the products of squared normal scores. Its moments are exact.',
          supplementary: true,
        },
        [
          ['statistic', 'S', statistic],
          ['mean', 'Null mean', moments.mean],
          ['variance', 'Null variance', moments.variance],
        ],
      ),
    ],
    figures: [
      seriesFigure(series, 'Bursts show as spells of wide swings between calmer ones.'),
      {
        id: 'lagged',
        title: 'Each deviation against those before it',
        caption:
          'Squared normal scores measure how extreme a reading is. With bursts, points far to the right also lie high.',
        x: {
          label:
            order === 1 ? 'Squared score of the reading before' : `Mean squared score of the ${order} before`,
        },
        y: { label: 'Squared score' },
        layers: [
          {
            kind: 'points',
            x: later.map((_, t) => mean(scores.subarray(t, t + order))),
            y: later,
            rows: series.sample.rows.subarray(order),
          },
        ],
      },
    ],
    methods:
      `Conditional heteroscedasticity of order ${order} in ${what}` +
      `${predictors.length > 0 ? ` on ${listOf(predictors)}` : ''} was examined by the normal-scores ` +
      'rank test of Fassò (1997), with ' +
      `${isPermuted ? `P from ${count(replicates, 'permutation')} (seed ${seed})` : 'exact moments and a normal approximation'}.`,
  };
}
