import type { Sample } from '../../../data/sample';
import { normalP } from '../../../models/location/discrete-test';
import { triples } from '../../../models/location/triples';
import { median, sorted } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, type Findings, makeRecord } from '../../../report/result';
import { formatNumber, formatPercent, pPhrase } from '../../../report/words';
import { coarsenessChecks } from '../../present/distributions';
import { type Differences, histogramOf, takeDifferences } from '../differences';
import type { Options } from './definition';

const FEW_ROWS = 20;

function symmetryPlot({ values, name }: Differences): Figure {
  const [z, centre] = [sorted(values), median(values)];
  const x = z.slice(0, z.length >> 1).map((value) => centre - value);
  return {
    id: 'symmetry',
    title: `Symmetry of ${name}`,
    caption:
      'The k-th highest value against the k-th lowest, as distances from the median. Points above the line mean a longer right tail.',
    x: { label: 'Distance below the median' },
    y: { label: 'Distance above the median' },
    layers: [
      { kind: 'line', x: [0, x[0]], y: [0, x[0]], color: 'muted', dashed: true },
      { kind: 'points', x, y: x.map((_, k) => z[z.length - 1 - k] - centre) },
    ],
  };
}

export function run(sample: Sample, options: Options): Findings {
  const differences = takeDifferences(sample, options);
  const { name, counted, values } = differences;
  const {
    total,
    tripleCount,
    singleSquares,
    pairSquares,
    variance: variances,
  } = triples(sorted(differences.steps));
  const variance = variances[options.variance];
  const isDefined = variance > 1e-9 * tripleCount && values.some((value) => value !== values[0]);
  const v = isDefined ? total / Math.sqrt(variance) : NaN;
  const p = normalP(v, options.alternative);
  const lean = total > 0 ? 'right' : 'left';
  const checks: Check[] = coarsenessChecks(
    name,
    [values],
    'Evenly spaced triples count for neither side, and P is approximate.',
  );
  if (sample.size < FEW_ROWS)
    checks.push({
      level: 'warning',
      message: `With ${counted} the test is cautious and has little power. About ${FEW_ROWS} or more are needed.`,
    });
  if (!isDefined)
    checks.push({
      level: 'warning',
      message:
        'Every triple of values has the same shape, so the statistic has no variance and there is no P value.',
    });
  const verdict =
    p < 0.05
      ? `${name} is skewed to the ${lean}`
      : `These data do not show that ${name} is skewed${options.alternative === 'two-sided' ? '' : ' that way'}, which is not proof of symmetry`;
  return {
    summary: [
      isDefined
        ? `${verdict} (triples test V = ${formatNumber(v)}; ${pPhrase(p)}; ${counted}).`
        : `The symmetry of ${name} cannot be tested in these ${counted}.`,
      total === 0
        ? 'As many triples of values lean to the right as to the left.'
        : `Triples of values that lean to the ${lean} outnumber the others by ${formatPercent(Math.abs(total) / tripleCount)} of all triples.`,
    ],
    checks,
    tables: [
      makeRecord(
        {
          id: 'test',
          title: 'Triples test',
          note:
            'A triple leans right if its middle value is nearer the lowest than the highest. ' +
            'T is right-leaning triples less left-leaning ones; V is T over its standard deviation.',
        },
        [
          ['n', 'Values', sample.size, 'integer'],
          ['total', 'T', total, 'integer'],
          ['variance', 'Variance', variance],
          ['statistic', 'V', v],
          ['p', 'P', p, 'p'],
        ],
      ),
      makeRecord(
        {
          id: 'sums',
          title: 'Parts of the variance',
          note: 'B is T among the triples that hold one given value, or a given pair.',
          supplementary: true,
        },
        [
          ['triples', 'Triples', tripleCount, 'integer'],
          ['singleSquares', 'Sum of B², values', singleSquares, 'integer'],
          ['pairSquares', 'Sum of B², pairs', pairSquares, 'integer'],
        ],
      ),
    ],
    figures: [
      histogramOf(differences, 'The line marks the median.', [
        { kind: 'rule', x: median(values), color: 'ink' },
      ]),
      symmetryPlot(differences),
    ],
    methods:
      `The symmetry of ${name} (${counted}) was examined by the ` +
      `${options.alternative === 'two-sided' ? 'two' : 'one'}-sided triples test (Randles and others ` +
      '1980), with the ' +
      `${options.variance === 'printed' ? 'variance of Hollander, Wolfe and Chicken (2014)' : 'U-statistic variance'} ` +
      'and a normal approximation.',
  };
}
