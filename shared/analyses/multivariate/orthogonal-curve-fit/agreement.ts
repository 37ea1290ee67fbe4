/** Bland and Altman's (1986) limits of agreement between two methods. */
import type { Sample } from '../../../data/sample';
import { criticalValue } from '../../../numeric/distributions';
import { mean, standardDeviation } from '../../../numeric/summaries';
import { waldEstimate } from '../../../numeric/wald';
import type { Layer } from '../../../report/figure';
import { makeTable } from '../../../report/result';
import { estimatePhrase, formatNumber } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import type { Part } from '../../present/parts';
import type { Options } from './definition';

export function agreementPart(sample: Sample, { outcome, x, level }: Options): Part {
  const [old, n] = [sample.numbers(x), sample.size];
  const differences = sample.numbers(outcome).map((value, i) => value - old[i]);
  const [bias, sd, z] = [mean(differences), standardDeviation(differences), criticalValue(0.95)];
  const rows = ['Mean difference', 'Lower limit of agreement', 'Upper limit of agreement'].map((name, at) => {
    const side = [0, -1, 1][at];
    return {
      name,
      ...waldEstimate(
        bias + side * z * sd,
        sd * Math.sqrt(1 / n + (side * z) ** 2 / (2 * (n - 1))),
        level,
        n - 1,
      ),
      p: NaN,
    };
  });
  const rules = rows.map(({ estimate }, at): Layer => ({
    kind: 'rule',
    y: estimate,
    color: at === 0 ? 'ink' : 'muted',
    label: formatNumber(estimate),
  }));
  return {
    summary: [
      'If these are two methods in the same units: ' +
        `${outcome} differs from ${x} by ${estimatePhrase(rows[0], level, sample.unit(outcome))} on ` +
        `average, and 95% of differences are expected between ${formatNumber(rows[1].estimate)} and ` +
        `${formatNumber(rows[2].estimate)}.`,
    ],
    tables: [
      makeTable(
        {
          id: 'agreement',
          title: `Agreement: ${outcome} − ${x}`,
          note: 'The limits assume normal differences of constant size, and outliers widen them.',
        },
        rows,
        [
          ['quantity', 'Quantity', ({ name }) => name, 'text'],
          ...estimateColumns((row: (typeof rows)[number]) => row, level, ['p']),
        ],
      ),
    ],
    figures: [
      {
        id: 'agreement',
        title: 'Bland-Altman plot',
        caption:
          'The lines are the mean difference and the limits of agreement. A slope or a funnel means that agreement depends on the level.',
        x: { label: 'Mean of the two' },
        y: { label: `${outcome} − ${x}` },
        layers: [
          ...rules,
          {
            kind: 'points',
            x: differences.map((value, i) => old[i] + value / 2),
            y: differences,
            rows: sample.rows,
          },
        ],
      },
    ],
    methods: 'Limits of agreement follow Bland and Altman (1986).',
  };
}
