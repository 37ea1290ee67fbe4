/** Figures that many analyses share. */
import type { Sample } from '../../data/sample';
import { normalQuantile } from '../../numeric/distributions';
import { extent, order, pick, quantileOfSorted } from '../../numeric/summaries';
import type { Axis, Figure, Layer } from '../../report/figure';
import type { Placement } from '../../report/result';
import { type Interval, capitalize } from '../../report/words';

/** The axis of a numeric or date column. */
export function axisOf(sample: Sample, name: string): Axis {
  return { label: sample.label(name), ...(sample.column(name).type === 'date' && { date: true }) };
}

export interface QuantilePlot extends Placement {
  id: string;
  title: string;
  caption: string;
  /** What the values are, for the axis. */
  label: string;
  values: ArrayLike<number>;
  /** The sheet's row number of each value. */
  rows: ArrayLike<number>;
  censoring?: ArrayLike<number>;
  /** The distribution compared with, in place of the normal. The line is then y = x. */
  against?: { label: string; quantile(p: number): number };
  /** Limits for the values in increasing order. */
  envelope?: { name: string; lower: ArrayLike<number>; upper: ArrayLike<number> };
}

/** A Q-Q plot with R's plotting positions. Against the normal, the line passes through the quartiles. */
export function quantilePlot(plot: QuantilePlot): Figure {
  const { label, values, rows, censoring, against, envelope, ...heading } = plot;
  const by = order(values);
  const y = pick(values, by);
  const offset = y.length <= 10 ? 3 / 8 : 1 / 2;
  const x = y.map((_, i) =>
    (against?.quantile ?? normalQuantile)((i + 1 - offset) / (y.length + 1 - 2 * offset)),
  );
  const [q1, q3] = [quantileOfSorted(y, 0.25), quantileOfSorted(y, 0.75)];
  const ends = [x[0], x[x.length - 1]];
  const line = against ? ends : ends.map((z) => (q1 + q3) / 2 + (z * (q3 - q1)) / (2 * normalQuantile(0.75)));
  const layers: Layer[] = [
    envelope
      ? { kind: 'band', x, ...envelope, color: 'muted' }
      : { kind: 'line', x: ends, y: line, color: 'muted', dashed: true },
    { kind: 'points', x, y, rows: pick(rows, by), censoring: censoring && pick(censoring, by) },
  ];
  return {
    section: 'assumptions',
    ...heading,
    x: { label: against?.label ?? 'Expected if normal' },
    y: { label },
    layers,
  };
}

/** More coloured lines than this cannot be told apart. */
const MOST_NAMED = 7;

/** Coefficients against a penalty. The largest are named, and the rest drawn in grey. */
export function pathFigure(
  { label, ...heading }: Pick<Figure, 'id' | 'title' | 'x' | keyof Placement> & { label: string },
  x: ArrayLike<number>,
  lines: { name: string; values: ArrayLike<number> }[],
  used?: number,
): Figure {
  const size = ({ values }: (typeof lines)[number]) => Math.max(...extent(values).map(Math.abs));
  const ranked = [...lines].sort((a, b) => size(b) - size(a));
  const others = ranked.slice(MOST_NAMED).map(({ name, values }) => ({ x, y: values, label: name }));
  return {
    ...heading,
    caption: `Each line is a coefficient as the penalty grows.${used === undefined ? '' : ' The vertical line marks the penalty used.'}`,
    y: { label },
    layers: [
      ...(others.length > 0
        ? [{ kind: 'paths', name: 'Others', color: 'muted', paths: others } as const]
        : []),
      ...ranked
        .slice(0, MOST_NAMED)
        .map(({ name, values }, color): Layer => ({ kind: 'line', name, color, x, y: values })),
      ...(used === undefined ? [] : [{ kind: 'rule', x: used, color: 'ink' } as const]),
    ],
  };
}

const MOST_PROCESSES = 12;
/** Past this many levels, bars become a band. */
const MOST_BARS = 7;

interface Process extends Placement {
  /** Each figure adds its number. */
  id: string;
  /** "quantile" or "expectile". */
  across: string;
  /** Further layers for coefficient j. */
  more?(j: number): Layer[];
}

/** Each coefficient against the level; a name left undefined is skipped. Nothing for a single level. */
export function processFigures(
  names: readonly (string | undefined)[],
  levels: { tau: number; estimates: Interval[] }[],
  { id, across, more, ...placement }: Process,
): Figure[] {
  const x = levels.map(({ tau }) => tau);
  const shown =
    levels.length > 1 ? [...names.keys()].filter((j) => names[j] !== undefined).slice(0, MOST_PROCESSES) : [];
  return shown.map((j) => {
    const [y, lower, upper] = (['estimate', 'lower', 'upper'] as const).map((part) =>
      levels.map(({ estimates }) => estimates[j][part]),
    );
    const name = more && capitalize(across);
    const own: Layer[] =
      levels.length > MOST_BARS
        ? [
            { kind: 'band', name, x, lower, upper },
            { kind: 'line', name, x, y },
          ]
        : [{ kind: 'interval', name, at: x, lower, upper, estimate: y }];
    return {
      id: `${id}-${j + 1}`,
      title: `${names[j]} across the ${across}s`,
      caption: `The estimate and its interval at each ${across}. A slope means that high and low values respond differently.`,
      ...placement,
      x: { label: `${capitalize(across)} level`, min: 0, max: 1 },
      y: { label: names[j]! },
      layers: [...own, ...(more?.(j) ?? [])],
    };
  });
}
