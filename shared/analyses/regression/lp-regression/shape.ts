/** The shape of the residuals, and how it chose p. */
import {
  type Adapted,
  KURTOSIS_RULES,
  powerLogDensity,
  powerScale,
  shapeOf,
} from '../../../models/lp/exponent';
import { lpNorm } from '../../../models/lp/fit';
import { extent, grid, indices } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { makeRecord, makeTable } from '../../../report/result';
import { histogramBars } from '../../present/distributions';
import type { Part } from '../../present/parts';
import { RULES } from './definition';
import type { Fit } from './fitting';

const section = 'assumptions';

function adaptationPart({ path }: Adapted<Fit>): Part {
  const finite = path.filter(({ p }) => p < Infinity);
  const kurtoses = grid(
    Math.min(2, ...finite.map(({ kurtosis }) => Math.max(1, kurtosis))),
    Math.max(7, ...path.map(({ kurtosis }) => kurtosis)),
    100,
  );
  const rules = (['barr', 'sposito', 'gonin-money'] as const).map((rule, color): Layer => ({
    kind: 'line',
    name: RULES[rule],
    color,
    x: kurtoses,
    y: kurtoses.map(KURTOSIS_RULES[rule]),
  }));
  const figures: Figure[] = [
    {
      id: 'exponent-path',
      title: 'How p was reached',
      caption: 'Each round refits and chooses p again. A long drift means that the data say little about p.',
      section,
      x: { label: 'Round', integer: true },
      y: { label: 'Power p', min: 1 },
      layers: (['line', 'points'] as const).map((kind) => ({
        kind,
        x: indices(path.length),
        y: path.map(({ p }) => p),
      })),
    },
    {
      id: 'rules',
      title: 'The rules for p',
      caption:
        'Normal errors have kurtosis 3 and p = 2. Longer tails call for a lower power. Points are the fits tried.',
      section,
      x: { label: 'Kurtosis of the residuals' },
      y: { label: 'Power p', min: 1, max: Math.max(4, ...finite.map(({ p }) => p)) },
      layers: [
        ...rules,
        {
          kind: 'points',
          color: 'ink',
          x: finite.map(({ kurtosis }) => kurtosis),
          y: finite.map(({ p }) => p),
        },
      ],
    },
  ];
  const table = makeTable({ id: 'exponent-path', title: 'Each round', section, supplementary: true }, path, [
    ['round', 'Round', (_, at) => at, 'integer'],
    ['power', 'p', ({ p }) => p],
    ['kurtosis', 'Kurtosis', ({ kurtosis }) => kurtosis],
    ['geary', 'Geary’s index', ({ geary }) => geary],
  ]);
  return { figures, tables: [table] };
}

export function shapeParts({ residuals }: Fit, p: number, adapted?: Adapted<Fit>): Part[] {
  const [{ kurtosis, geary }, scale, bars] = [
    shapeOf(residuals),
    powerScale(residuals, p),
    histogramBars(residuals),
  ];
  const x = grid(...extent(residuals), 121);
  const y = x.map(
    (e) =>
      residuals.length *
      bars.width! *
      (p === Infinity ? 1 / (2 * scale) : Math.exp(powerLogDensity(e, scale, p))),
  );
  const record = makeRecord(
    {
      id: 'fit',
      title: 'The fit and its errors',
      note: 'Normal errors have kurtosis 3 and Geary’s index 0.80. The loss is the sum of |residual| to the power p; at p = ∞, the largest.',
    },
    [
      ['power', 'p', p],
      ['loss', 'Loss', lpNorm(residuals, p) ** (p === Infinity ? 1 : p)],
      ['scale', 'Scale σp', scale],
      ['kurtosis', 'Kurtosis', kurtosis],
      ['geary', 'Geary’s index', geary],
    ],
  );
  const histogram: Figure = {
    id: 'histogram',
    title: 'Do the errors suit this power?',
    caption: 'The line is the distribution for which this p is the best choice.',
    section,
    x: { label: 'Residual' },
    y: { label: 'Rows', min: 0 },
    layers: [bars, { kind: 'line', x, y, color: 'ink' }],
  };
  return [{ tables: [record], figures: [histogram] }, ...(adapted ? [adaptationPart(adapted)] : [])];
}
