import type { Factor, Sample } from '../../../data/sample';
import { criticalValue } from '../../../numeric/distributions';
import { entry } from '../../../numeric/matrix';
import { quantile } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { capitalize, formatPercent } from '../../../report/words';
import { boxPlot, histogramBars } from '../../present/distributions';
import type { Qanova } from './run';

/** The last factor runs along the axis, with a line for each combination of the others. */
function interactionPlot(
  { factors, cells, target, estimates, options }: Qanova,
  sample: Sample,
  part: number,
): Figure {
  const last = factors.at(-1)!;
  const lineName = (c: number) =>
    factors
      .slice(0, -1)
      .map(({ name, levels }, f) => `${name} ${levels[cells[c].codes[f]]}`)
      .join(', ');
  const names = [...new Set(cells.map((_, c) => lineName(c)))];
  const layers = names.flatMap((name, color): Layer[] => {
    const own = [...cells.keys()].filter((c) => lineName(c) === name);
    const at = own.map(
      (c) => cells[c].codes.at(-1)! + (0.3 * (color - (names.length - 1) / 2)) / names.length,
    );
    const limit = (sign: number) =>
      own.map(
        (c) =>
          estimates.estimates[c][part] +
          sign * criticalValue(options.level) * Math.sqrt(entry(estimates.covariances[c], part, part)),
      );
    const intervals: Layer = {
      kind: 'interval',
      name,
      color,
      at,
      estimate: limit(0),
      lower: limit(-1),
      upper: limit(1),
    };
    return name ? [intervals, { kind: 'line', name, color, x: at, y: limit(0) }] : [intervals];
  });
  return {
    id: `interaction-${part + 1}`,
    title: `${capitalize(target.names[part])} of ${options.outcome} by cell`,
    caption:
      `Estimates with large-sample ${formatPercent(options.level, 5)} limits.` +
      `${factors.length > 1 && !options.nested ? ' Lines that are far from parallel suggest an interaction.' : ''}`,
    x: { label: sample.label(last.name), categories: last.levels },
    y: { label: sample.label(options.outcome) },
    layers,
  };
}

/** Those up to the limit. A typed array's own filter is slow for a hundred thousand. */
function below(values: Float64Array, limit: number): Float64Array {
  const kept = new Float64Array(values.length);
  let size = 0;
  for (let i = 0; i < values.length; i++) if (values[i] <= limit) kept[size++] = values[i];
  return kept.subarray(0, size);
}

export function figuresOf(qanova: Qanova, sample: Sample): Figure[] {
  const { cells, factors, effects, versions, target, options } = qanova;
  const byCell: Pick<Factor, 'name' | 'levels' | 'members'> = {
    name: factors.map(({ name }) => name).join(', '),
    levels: cells.map(({ codes }) => codes.map((code, f) => factors[f].levels[code]).join(', ')),
    members: cells.map(({ members }) => members),
  };
  const permutations = effects.map(({ id, phrase }, e): Figure => {
    const { permuted, statistic } = versions[0].tests[e];
    const finite = below(permuted, Number.MAX_VALUE);
    const end = Math.max(1.1 * statistic, finite.length > 0 ? quantile(finite, 0.995) : 0);
    const shown = below(finite, end);
    return {
      id: `permutations-${id}`,
      title: `What chance alone gives: ${phrase}`,
      caption:
        'The statistic after shuffling the values among the cells; ' +
        'the very largest are off the scale. The P value is the share at or beyond the observed one.',
      section: 'assumptions',
      x: { label: 'Wald statistic' },
      y: { label: 'Shuffles', min: 0 },
      layers: [
        ...(shown.length > 0 ? [histogramBars(shown)] : []),
        { kind: 'rule', x: statistic, color: 'alert', name: 'Observed' },
      ],
    };
  });
  return [
    ...target.names.map((_, part) => interactionPlot(qanova, sample, part)),
    boxPlot(sample, options.outcome, byCell, { id: 'cells' }),
    ...permutations,
  ];
}
