/** Where everything in a figure goes, in pixels. The window finds the point under the pointer with the same layout. */
import type { Axis, Figure, Layer, Values } from '../figure';
import { type LegendEntry, legendEntries } from './legend';
import { type Ticks, chooseTicks } from './ticks';

export const FONT_SIZE = 12;
export const TITLE_SIZE = 14;
const LINE = 17;
export const LEGEND_ROW = 21;
export const LEGEND_SPACING = 40;
const CATEGORY_ROW = 24;
const MAX_HEIGHT = 860;

export interface Scale extends Ticks {
  /** Infinite values go just past the frame; undefined ones give NaN. */
  pixel(value: number): number;
}

export interface Layout {
  width: number;
  height: number;
  /** The frame's edges. */
  left: number;
  right: number;
  top: number;
  bottom: number;
  x: Scale;
  y: Scale;
  /** Empty unless asked for. */
  title: string;
  legendTop: number;
  legend: LegendEntry[];
  /** Category names under the x axis are slanted where they do not fit. */
  slanted: boolean;
  xTitle: string;
  yTitle: string;
  /** From each axis to its title. */
  xTitleGap: number;
  yTitleGap: number;
}

/** An estimate that errs wide, since there is nothing to measure with off screen. */
export function textWidth(text: string, size = FONT_SIZE): number {
  let ems = 0;
  for (const character of text) {
    ems +=
      character >= '\u2e80'
        ? 1
        : /[iljtfr.,:;()'| ]/.test(character)
          ? 0.37
          : /[A-Zmw%−]/.test(character)
            ? 0.8
            : 0.63;
  }
  return ems * size;
}

/** Breaks text at spaces into lines no wider than `width`, and cuts what will not fit in `most` lines. */
export function wrap(text: string, width: number, most: number): string {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const last = lines.length - 1;
    if (last >= 0 && (lines.length === most || textWidth(`${lines[last]} ${word}`) <= width))
      lines[last] += ` ${word}`;
    else lines.push(word);
  }
  const cut = (line: string) => {
    const share = width / textWidth(line);
    return share >= 1 ? line : `${line.slice(0, Math.max(1, Math.floor(share * line.length) - 1))}…`;
  };
  return lines.map(cut).join('\n');
}

const widest = (ticks: Ticks['ticks']) =>
  Math.max(0, ...ticks.flatMap(({ text }) => text.split('\n')).map((line) => textWidth(line)));
const lineCount = (text: string) => (text ? text.split('\n').length : 0);

/** The values that a layer puts on the x and y axes. */
export function coordinates(layer: Layer): [Values[], Values[]] {
  switch (layer.kind) {
    case 'points':
      return [[layer.x], [layer.y, layer.stems ? [0] : []]];
    case 'line':
    case 'heatmap':
      return [[layer.x], [layer.y]];
    case 'paths':
      return [layer.paths.map(({ x }) => x), layer.paths.map(({ y }) => y)];
    case 'band':
      return [[layer.x], [layer.lower, layer.upper]];
    case 'interval': {
      const along = [layer.lower, layer.upper, layer.estimate ?? []];
      return layer.horizontal ? [along, [layer.at]] : [[layer.at], along];
    }
    case 'box':
      return [
        [layer.boxes.flatMap(({ at }) => [at - 0.4, at + 0.4])],
        layer.boxes.map(({ low, q1, q3, high }) => [low, q1, q3, high]),
      ];
    case 'bars': {
      const half = (layer.width ?? 0.7) / 2;
      return [[Array.from(layer.x).flatMap((x) => [x - half, x + half])], [layer.y, [0]]];
    }
    case 'rule':
      return [[[layer.x ?? NaN]], [[layer.y ?? NaN]]];
  }
}

/** Saved figures hold null where a value was not finite. */
const position = (axis: Axis, value: number | null) =>
  value === null ? NaN : axis.scale === 'log' ? Math.log10(value) : value;

function dataRange(figure: Figure, side: 0 | 1): [number, number] {
  const axis = side === 0 ? figure.x : figure.y;
  let [low, high] = [Infinity, -Infinity];
  for (const values of figure.layers.flatMap((layer) => coordinates(layer)[side])) {
    for (let i = 0; i < values.length; i++) {
      const at = position(axis, values[i]);
      if (at < low && at > -Infinity) low = at;
      if (at > high && at < Infinity) high = at;
    }
  }
  return [low, high];
}

function scaleOf(axis: Axis, ticks: Ticks, from: number, to: number): Scale {
  const slope = (to - from) / (ticks.max - ticks.min);
  return {
    ...ticks,
    pixel(value) {
      const at = position(axis, value);
      if (Number.isFinite(at)) return Math.max(-1e5, Math.min(1e5, from + slope * (at - ticks.min)));
      return at > 0 ? to + Math.sign(slope) : at < 0 ? from - Math.sign(slope) : NaN;
    },
  };
}

function legendRows(legend: LegendEntry[], width: number): number {
  let [rows, used] = [0, Infinity];
  for (const { name } of legend) {
    const needed = textWidth(name) + LEGEND_SPACING;
    if (used + needed > width) [rows, used] = [rows + 1, 0];
    used += needed;
  }
  return rows;
}

export function layOut(figure: Figure, width: number, withTitle = false): Layout {
  const title = withTitle ? wrap(figure.title, (width * FONT_SIZE) / TITLE_SIZE / 1.1, 2) : '';
  const legendTop = title ? 10 + LINE * lineCount(title) : 0;
  const legend = legendEntries(figure).map((entry) => ({
    ...entry,
    name: wrap(entry.name, width - 2 * LEGEND_SPACING, 1),
  }));
  const top = legendTop + 16 + LEGEND_ROW * legendRows(legend, width - 16);
  const categories = figure.y.categories?.length;
  const usual = Math.min(290, Math.max(190, 0.44 * width));
  const frameHeight = Math.round(
    categories
      ? Math.min(MAX_HEIGHT - top - 100, Math.max(80, (categories > 12 ? CATEGORY_ROW : 36) * categories))
      : usual,
  );

  const y = chooseTicks(figure.y, dataRange(figure, 1), frameHeight / (categories ? 14 : 36));
  const yLines = categories && frameHeight / categories >= 30 ? 2 : 1;
  y.ticks = y.ticks.map(({ at, text }) => ({ at, text: wrap(text, 0.38 * width, yLines) }));
  const yTitle = wrap(figure.y.label, frameHeight + 40, 2);
  const yTitleGap = widest(y.ticks) + 16;
  const left = Math.ceil(yTitleGap + LINE * lineCount(yTitle) + 4);
  const right = width - 26;

  const range = dataRange(figure, 0);
  let x = chooseTicks(figure.x, range, (right - left) / (figure.x.categories ? 16 : 48));
  if (!figure.x.categories)
    x = chooseTicks(figure.x, range, (right - left) / Math.max(48, widest(x.ticks) + 18));
  const room = (right - left) / Math.max(1, x.ticks.length) - 6;
  const slanted = !!figure.x.categories && x.ticks.some(({ text }) => wrap(text, room, 3).includes('…'));
  if (figure.x.categories)
    x.ticks = x.ticks.map(({ at, text }) => ({
      at,
      text: slanted ? wrap(text, 120, 1) : wrap(text, room, 3),
    }));
  const xTitle = wrap(figure.x.label, right - left + 30, 2);
  const xTitleGap =
    14 +
    (slanted ? 0.87 * widest(x.ticks) + 8 : 14 * Math.max(1, ...x.ticks.map(({ text }) => lineCount(text))));

  const bottom = top + frameHeight;
  const height = Math.ceil(bottom + xTitleGap + LINE * lineCount(xTitle) + 4);
  const vertical = categories ? scaleOf(figure.y, y, top, bottom) : scaleOf(figure.y, y, bottom, top);
  const frame = { title, legendTop, width, height, left, right, top, bottom };
  return {
    ...frame,
    x: scaleOf(figure.x, x, left, right),
    y: vertical,
    legend,
    slanted,
    xTitle,
    yTitle,
    xTitleGap,
    yTitleGap,
  };
}
