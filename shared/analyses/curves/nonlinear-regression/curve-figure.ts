/** The data with a curve over them, for the wizard's preview and for the results. */
import type { Profile } from '../../../formula/design';
import { extent, grid, indices, pick } from '../../../numeric/summaries';
import type { Figure, Layer, LineLayer, Values } from '../../../report/figure';
import { formatNumber, listOf } from '../../../report/words';
import { axisOf } from '../../present/plots';
import { WITHIN } from '../limits';
import type { Setup } from './setup';

const CURVE_POINTS = 121;
/** Doses that span this ratio are drawn on a log axis. */
const WIDE_RANGE = 100;

export interface Trace extends Pick<LineLayer, 'name' | 'dashed'> {
  at(profiles: Profile[]): { estimate: Values; lower?: Values; upper?: Values };
}

/** The outcome against `x`, with censored rows under their own symbols and ranges as bars. */
export function dataLayers(
  { sample, limits }: Setup,
  x: Float64Array,
  members: Int32Array,
  style: Pick<LineLayer, 'name' | 'color'> = {},
): Layer[] {
  const ranges = members.filter((i) => limits.sides[i] === WITHIN);
  const censoring = limits.censoredCount > 0 ? pick(limits.sides, members) : undefined;
  const points: Layer = {
    kind: 'points',
    ...style,
    x: pick(x, members),
    y: pick(limits.values, members),
    rows: pick(sample.rows, members),
    censoring,
  };
  if (ranges.length === 0) return [points];
  return [
    {
      kind: 'interval',
      color: 'muted',
      at: pick(x, ranges),
      lower: pick(limits.lower, ranges),
      upper: pick(limits.upper, ranges),
    },
    points,
  ];
}

/** Where the rows go along the horizontal axis. On a log axis a dose of zero is put below the lowest other dose. */
export function horizontalAxis({ sample, model }: Pick<Setup, 'sample' | 'model'>, name: string) {
  const values = sample.numbers(name);
  const [least, most] = extent(values.filter((value) => value > 0));
  if (!model?.library?.overDose || !(most >= WIDE_RANGE * least))
    return { axis: axisOf(sample, name), positions: values, note: '' };
  const zeroAt = 10 ** Math.floor(Math.log10(least / 3));
  return {
    axis: { ...axisOf(sample, name), scale: 'log' as const },
    positions: values.map((value) => value || zeroAt),
    note: values.includes(0)
      ? ` On the log axis, rows with ${name} = 0 are drawn at ${formatNumber(zeroAt, 1)}.`
      : '',
  };
}

export function curveFigure(
  setup: Setup,
  x: string,
  heading: Omit<Figure, 'x' | 'y' | 'layers'>,
  traces: Trace[],
): Figure {
  const { sample, series, options, variables, limits } = setup;
  const { axis, positions, note } = horizontalAxis(setup, x);
  const [low, high] = extent(positions);
  const along = axis.scale
    ? grid(Math.log(low), Math.log(high), CURVE_POINTS).map(Math.exp)
    : grid(low, high, CURVE_POINTS);
  const layers = (series?.members ?? [indices(sample.size)]).flatMap((members, color) => {
    const level = series?.levels[color];
    const profiles = Array.from(along, (value) => ({ [x]: value, ...(series && { [series.name]: level! }) }));
    const curves = traces.flatMap(({ at, name, dashed }): Layer[] => {
      const { estimate, lower, upper } = at(profiles);
      const line: Layer = {
        kind: 'line',
        x: along,
        y: estimate,
        color,
        dashed,
        name: level === undefined || dashed ? name : level,
      };
      return lower && upper ? [{ kind: 'band', x: along, lower, upper, color }, line] : [line];
    });
    return [...curves, ...dataLayers(setup, positions, members, { name: level, color })];
  });
  const others = variables.filter((name) => name !== x && name !== series?.name);
  const held =
    others.length > 0
      ? ` The curve is for the median or reference level of ${listOf(others)}; the points are as observed.`
      : '';
  const censored =
    limits.censoredCount > 0 ? ' Censored values are drawn at their limit, with their own symbol.' : '';
  return {
    ...heading,
    caption: heading.caption + censored + held + note,
    x: axis,
    y: axisOf(sample, options.outcome),
    layers,
  };
}
