/** Figures of a column's distribution. */
import type { Factor, Sample } from '../../data/sample';
import { Random } from '../../numeric/random';
import { extent, pick, quantile, quantileOfSorted, sorted } from '../../numeric/summaries';
import type { BarsLayer, Figure, Layer } from '../../report/figure';
import type { Check, Placement } from '../../report/result';
import { axisOf } from './plots';

const MAX_BINS = 60;

/** An outcome with no more distinct values than this is a coarse score. */
const COARSE = 20;

/** Tukey's whiskers reach this many interquartile ranges past the box. */
const WHISKER = 1.5;

/** Bins of a round width near Freedman and Diaconis's, and no coarser than Sturges's. Whole numbers keep whole bins. */
export function histogramBars(values: Float64Array): BarsLayer {
  const [low, high] = extent(values);
  const spread = quantile(values, 0.75) - quantile(values, 0.25);
  const sturges = (high - low) / (Math.log2(values.length) + 1);
  const rough =
    Math.max(
      (high - low) / MAX_BINS,
      Math.min(sturges, (2 * spread) / Math.cbrt(values.length) || sturges),
    ) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const isWhole = values.every(Number.isInteger);
  const width = Math.max(
    Number(isWhole),
    power * ([1, 2, 5].find((multiple) => 1.4 * multiple * power >= rough) ?? 10),
  );
  const bin = (value: number) => Math.floor(value / width + 1e-9);
  const y = new Float64Array(bin(high) - bin(low) + 1);
  for (const value of values) y[bin(value) - bin(low)]++;
  return {
    kind: 'bars',
    x: y.map((_, j) => (bin(low) + j + (isWhole && width === 1 ? 0 : 0.5)) * width),
    y,
    width,
  };
}

/** Every value as a point over its group's box. Values beyond a limit are drawn at the limit, without boxes. */
export function boxLayers(
  values: Float64Array,
  rows: Int32Array,
  members: Int32Array[],
  censoring?: Int8Array,
): Layer[] {
  const jitter = new Random(1);
  return members.flatMap((all, at): Layer[] => {
    const indices = all.filter((i) => !Number.isNaN(values[i]));
    if (indices.length === 0) return [];
    const y = pick(values, indices);
    const ascending = sorted(y);
    const [q1, median, q3] = [0.25, 0.5, 0.75].map((p) => quantileOfSorted(ascending, p));
    const [low, high] = extent(
      y.filter((value) => value >= q1 - WHISKER * (q3 - q1) && value <= q3 + WHISKER * (q3 - q1)),
    );
    const x = y.map(() => at + Math.min(0.4, 0.09 * members.length) * (jitter.uniform() - 0.5));
    const points: Layer = {
      kind: 'points',
      x,
      y,
      rows: pick(rows, indices),
      censoring: censoring && pick(censoring, indices),
      color: at,
    };
    return censoring
      ? [points]
      : [{ kind: 'box', boxes: [{ at, low, q1, median, q3, high }], color: at }, points];
  });
}

export function boxPlot(
  sample: Sample,
  name: string,
  groups: Omit<Factor, 'codes'> | undefined,
  heading: Placement & { id: string },
): Figure {
  const { censoring } = sample.column(name);
  const layers = boxLayers(
    sample.numbers(name),
    sample.rows,
    groups?.members ?? [Int32Array.from(sample.rows.keys())],
    censoring,
  );
  return {
    ...heading,
    title: groups ? `${name} by ${groups.name}` : `Box plot of ${name}`,
    caption: censoring
      ? 'Each point is a row; triangles are drawn at their detection limit. Boxes are left out because the limits hide some values.'
      : 'Each point is a row. A box spans the middle half of the values, with a line at the median; ' +
        'whiskers reach the last value within 1.5 box lengths.',
    x: {
      label: groups && sample.has(groups.name) ? sample.label(groups.name) : (groups?.name ?? ''),
      categories: groups?.levels ?? ['All rows'],
    },
    y: axisOf(sample, name),
    layers,
  };
}

/** The share of each level, as bars side by side for the groups. */
export function sharePlot(
  sample: Sample,
  outcome: Factor,
  groups: Factor | undefined,
  heading: Placement & { id: string },
): Figure {
  const counts = crossCounts(outcome, groups);
  const width = 0.8 / counts.length;
  const layers = counts.map((row, g): Layer => {
    const total = row.reduce((a, b) => a + b, 0);
    const x = row.map((_, j) => j + (g - (counts.length - 1) / 2) * width);
    return {
      kind: 'bars',
      x,
      y: row.map((count) => (100 * count) / total),
      width: 0.92 * width,
      color: g,
      name: groups && `${groups.name} ${groups.levels[g]}`,
    };
  });
  return {
    ...heading,
    title: groups ? `${outcome.name} by ${groups.name}` : `Levels of ${outcome.name}`,
    caption: `The per cent of ${groups ? 'each group' : 'rows'} at each level of ${outcome.name}, among rows where it is recorded.`,
    x: { label: sample.label(outcome.name), categories: outcome.levels },
    y: { label: 'Per cent', min: 0 },
    layers,
  };
}

/** A row for each group (one row without groups), a column for each level. */
export function crossCounts(outcome: Factor, groups?: Factor): number[][] {
  const counts = (groups?.levels ?? ['']).map(() => outcome.levels.map(() => 0));
  outcome.codes.forEach((code, i) => code >= 0 && counts[groups?.codes[i] ?? 0][code]++);
  return counts;
}

/** Values computed group by group, put back in the order of the rows. */
export function inRowOrder({ members }: Pick<Factor, 'members'>, byGroup: Float64Array[]): Float64Array {
  const values = new Float64Array(members.reduce((total, { length }) => total + length, 0));
  members.forEach((indices, g) => indices.forEach((i, at) => (values[i] = byGroup[g][at])));
  return values;
}

/** A warning where an outcome has so few distinct values that methods for continuous data suffer. */
export function coarsenessChecks(name: string, groups: Float64Array[], consequence: string): Check[] {
  const all = groups.flatMap((values) => [...values]);
  const distinct = new Set(all).size;
  const isCoarse = distinct <= COARSE && 2 * distinct <= all.length;
  return isCoarse
    ? [{ level: 'warning', message: `${name} takes only ${distinct} values, with many ties. ${consequence}` }]
    : [];
}
