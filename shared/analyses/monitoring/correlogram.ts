/** A series' autocorrelations with self-normalized intervals, and the cautions that go with those. */
import { selfNormalizedQuantile } from '../../models/serial/law';
import { runningAutocorrelation } from '../../models/serial/running';
import { normalizeOne } from '../../models/serial/self-normalized';
import { makeTable } from '../../report/result';
import { formatNumber, formatPercent } from '../../report/words';
import { estimateColumns } from '../present/coefficients';
import type { Part } from '../present/parts';
import { type Series, seriesFigure } from '../present/series';

/** At 50 readings, a 95% interval for the mean covers 87% at this lag-1 correlation, and 69% at 0.95. */
const PERSISTENT = 0.8;

export function correlogramPart(series: Series, level: number, lags: number, isMain: boolean): Part {
  const { values, name } = series;
  const rows = Array.from({ length: Math.max(lags, Math.min(10, values.length >> 2)) }, (_, k) => {
    const { estimate, normalizer, steps } = normalizeOne(runningAutocorrelation(values, k + 1));
    const reach = Math.sqrt((selfNormalizedQuantile(level, 1) * normalizer.data[0]) / steps) || NaN;
    return {
      lag: k + 1,
      estimate: estimate[0],
      lower: Math.max(-1, estimate[0] - reach),
      upper: Math.min(1, estimate[0] + reach),
    };
  });
  const column = (part: keyof (typeof rows)[number]) => rows.map((row) => row[part]);
  const message =
    `Neighbouring readings are very alike (correlation ${formatNumber(rows[0].estimate, 2)}), ` +
    `or ${name} has a trend. Intervals then cover less often than stated, ` +
    'unless the series is long and steady.';
  return {
    checks: rows[0].estimate > PERSISTENT ? [{ level: 'warning', message }] : [],
    tables: [
      makeTable(
        {
          id: 'correlogram',
          title: 'Autocorrelations',
          note: 'Limits are cut at −1 and 1.',
          supplementary: !isMain,
        },
        rows,
        [
          ['lag', 'Lag', ({ lag }) => lag, 'integer'],
          ...estimateColumns((row: (typeof rows)[number]) => row, level, ['se', 'p']),
        ],
      ),
    ],
    figures: [
      seriesFigure(
        series,
        'The method needs a steady series. A trend or a step breaks that, and widens the intervals.',
      ),
      {
        id: 'correlogram',
        title: 'Correlation between readings',
        caption: `How alike readings are that lie a few steps apart, each with its own ${formatPercent(level, 5)} interval, cut at −1 and 1.`,
        x: { label: 'Steps apart (lag)', integer: true, min: 0, max: rows.length + 1 },
        y: { label: 'Autocorrelation', min: -1, max: 1 },
        layers: [
          { kind: 'rule', y: 0, color: 'muted' },
          {
            kind: 'interval',
            at: column('lag'),
            estimate: column('estimate'),
            lower: column('lower'),
            upper: column('upper'),
          },
        ],
      },
    ],
  };
}
