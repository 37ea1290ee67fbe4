/** Where to draw a fitted model: along one predictor, in a panel for each group, with the rest held fixed. */
import type { Profile } from '../../../formula/design';
import type { Matrix } from '../../../numeric/matrix';
import { scatter } from '../../../models/quantile/whiten';
import { extent, grid, indices, pick } from '../../../numeric/summaries';
import type { Axis, LineLayer, PointsLayer } from '../../../report/figure';
import { formatNumber, listOf } from '../../../report/words';
import { axisOf } from '../../present/plots';
import type { Observed } from './setting';
import { alongVariable, splitVariable } from './variables';

/** The share of a category's width over which its points are spread. */
const JITTER = 0.4;

export interface Panel {
  /** Completes an id and a title: "-2" and ", sex male". Empty where there is one panel. */
  suffix: string;
  name: string;
  /** The predictor on the axis. */
  along: string;
  axis: Axis;
  /** Positions on the axis, with their profiles and design rows. */
  at: Float64Array;
  profiles: Profile[];
  x: Matrix;
  points: PointsLayer;
  /** A sentence on the predictors that are not shown, or nothing. */
  held: string;
}

/** `fixed` gives values for the predictors that are held; the others take their typical ones. */
export function panelsOf(
  setting: Observed,
  against: string | undefined,
  gridSize: number,
  fixed: Profile = {},
): Panel[] {
  const { sample, design, y } = setting;
  const { variables } = design;
  const along = alongVariable(setting, against);
  if (!along) return [];
  const split = splitVariable(setting, along, fixed);
  const others = variables.filter((variable) => variable !== along && variable !== split);
  const values = others.map(({ name, typical }) => {
    const value = fixed[name] ?? typical;
    return `${name} at ${typeof value === 'number' ? formatNumber(value) : value}`;
  });
  const held =
    others.length === 0
      ? ''
      : ` The fit holds ${listOf(values, 6)}; the points differ in these too, so they can scatter more widely.`;
  const positions = along.levels
    ? Float64Array.from(sample.factor(along.name).codes, (code, i) => code + JITTER * (scatter(i) - 0.5))
    : sample.numbers(along.name);
  const groups = split ? sample.factor(split.name) : { levels: [''], members: [indices(sample.size)] };
  return groups.levels.map((level, g) => {
    const members = groups.members[g];
    const shown = pick(positions, members);
    const at = along.levels ? Float64Array.from(along.levels.keys()) : grid(...extent(shown), gridSize);
    const group = split && { [split.name]: split.levels ? level : sample.numbers(split.name)[members[0]] };
    const profiles = Array.from(at, (value) => ({
      ...fixed,
      ...group,
      [along.name]: along.levels?.[value] ?? value,
    }));
    return {
      suffix: split ? `-${g + 1}` : '',
      name: split ? `, ${split.name} ${level}` : '',
      along: along.name,
      axis: along.levels
        ? { label: sample.label(along.name), categories: along.levels }
        : axisOf(sample, along.name),
      at,
      profiles,
      x: design.encode(profiles),
      points: {
        kind: 'points',
        x: shown,
        y: pick(y, members),
        rows: pick(sample.rows, members),
        color: 'muted',
      },
      held,
    };
  });
}

/** Sorts the values at each position over the levels, so that curves cannot cross (Chernozhukov, Fernández-Val and Galichon 2010). */
export function rearrange(curves: Float64Array[]): Float64Array[] {
  const sorted = curves.map((curve) => curve.slice());
  for (let i = 0; i < (curves[0]?.length ?? 0); i++) {
    const values = Float64Array.from(curves, (curve) => curve[i]);
    if (!values.some(Number.isNaN)) values.sort().forEach((value, level) => (sorted[level][i] = value));
  }
  return sorted;
}

/** "age 50, sex male", with the values that were left to their defaults. */
export function profileName({ design }: Observed, profile: Profile): string {
  const parts = design.variables.map(({ name, typical }) => {
    const value = profile[name] ?? typical;
    return `${name} ${typeof value === 'number' ? Number(value.toPrecision(6)) : value}`;
  });
  return parts.join(', ') || 'any case';
}

/** Whether each profile has a number beyond the range of the data. */
export function outsideData({ sample, design }: Observed, profiles: readonly Profile[]): boolean[] {
  const ranges = design.variables
    .filter(({ levels }) => !levels)
    .map(({ name }) => ({ name, range: extent(sample.numbers(name)) }));
  return profiles.map((profile) =>
    ranges.some(({ name, range }) => Number(profile[name]) < range[0] || Number(profile[name]) > range[1]),
  );
}

/** A line along a numeric axis, or a short level mark at each category. */
export function curveLayer(
  { axis, at }: Panel,
  values: Float64Array,
  style: Pick<LineLayer, 'name' | 'color' | 'dashed'>,
): LineLayer {
  if (!axis.categories) return { kind: 'line', x: at, y: values, ...style };
  const x = Array.from(at).flatMap((position) => [
    position - 0.75 * JITTER,
    position + 0.75 * JITTER,
    position + 0.5,
  ]);
  return { kind: 'line', x, y: Array.from(values).flatMap((value) => [value, value, NaN]), ...style };
}
