/** Median autoregression: each coefficient's running estimate, and the joint test and region. */
import { selfNormalizedQuantile, selfNormalizedUpper } from '../../../models/serial/law';
import { runningAutoregression } from '../../../models/serial/running';
import { type Normalized, normalize, normalizedDistance } from '../../../models/serial/self-normalized';
import { cholesky } from '../../../numeric/cholesky';
import { columnAt, entry, scaled, submatrix, times } from '../../../numeric/matrix';
import { grid, indices } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Figure } from '../../../report/figure';
import { makeRecord } from '../../../report/result';
import { formatPercent, listOf, pPhrase } from '../../../report/words';
import type { Part } from '../../present/parts';
import type { Options } from './definition';
import { type Found, selfNormalized } from './intervals';

function regionFigure({ estimate, normalizer, steps }: Normalized, level: number): Figure[] {
  const root =
    estimate.length === 2 && cholesky(scaled(normalizer, selfNormalizedQuantile(level, 2) / steps));
  if (!root) return [];
  const edge = Array.from(grid(0, 2 * Math.PI, 121), (angle) =>
    times(root, [Math.cos(angle), Math.sin(angle)]),
  );
  const [x, y] = [0, 1].map((j) => edge.map((point) => estimate[j] + point[j]));
  return [
    {
      id: 'region',
      title: 'The two coefficients together',
      caption: `The ellipse is their joint ${formatPercent(level, 5)} confidence region.`,
      x: { label: 'Coefficient at lag 1' },
      y: { label: 'Coefficient at lag 2' },
      layers: [
        { kind: 'line', x, y },
        { kind: 'points', x: [estimate[0]], y: [estimate[1]] },
      ],
    },
  ];
}

export function fitAutoregression(
  values: Float64Array,
  { order, intercept, level, nullCoefficients }: Options,
): { found: Found[]; joint: Part } {
  const path = runningAutoregression(values, order, intercept);
  const all = normalize(path);
  if (all.estimate.some(Number.isNaN))
    throw new Refusal(
      'Earlier readings follow one another exactly, so their coefficients cannot be told apart. Use fewer earlier readings.',
      'order',
    );
  const target = Array.from(indices(order), (j) => nullCoefficients[j] ?? 0);
  const found = Array.from(all.estimate, (estimate, j) => {
    const centre = { estimate, normalizer: entry(all.normalizer, j, j), path: columnAt(path, j) };
    return { ...centre, ...selfNormalized(centre, level, target[j]), byBlock: [] };
  });
  const lags = normalize(submatrix(path, null, indices(order)));
  const statistic = normalizedDistance(lags, target);
  const p = selfNormalizedUpper(statistic, order);
  const title = `Joint test that the coefficients are ${listOf(target, 10)}`;
  const joint: Part = {
    summary: order > 1 && p >= 0 ? [`${title}: ${pPhrase(p)}.`] : [],
    tables: [
      makeRecord(
        {
          id: 'joint',
          title,
          note: 'The statistic is self-normalized, and is not χ².',
          supplementary: order === 1,
        },
        [
          ['statistic', 'Statistic', statistic],
          ['p', 'P', p, 'p'],
          order > 1 && ['crossTerm', 'W between lags 1 and 2', entry(lags.normalizer, 0, 1)],
        ],
      ),
    ],
    figures: regionFigure(lags, level),
  };
  return { found, joint };
}
