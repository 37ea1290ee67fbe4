/** Each kind of layer as shapes. */
import { extent } from '../../numeric/summaries';
import type { BandLayer, BoxLayer, HeatMapLayer, IntervalLayer, Layer, RuleLayer, Values } from '../figure';
import { formatNumber } from '../words';
import { type Layout, type Scale, textWidth } from './layout';
import { type Palette, blend, colorOf } from './palette';
import { type Box, drawPoints } from './points';
import { type Shape, path, polyline, rectangle, segment, symbol, text } from './shapes';

/** More profiles than this are a solid mass; an even selection shows the same. */
const MAX_PATHS = 2000;
const DASHES = [5, 4];

const pixels = (scale: Scale, values: Values) => Array.from(values, (value) => scale.pixel(value));

function drawBand(layer: BandLayer, layout: Layout, color: string): Shape[] {
  const [x, lower, upper] = [
    pixels(layout.x, layer.x),
    pixels(layout.y, layer.lower),
    pixels(layout.y, layer.upper),
  ];
  const runs: number[][] = [[]];
  x.forEach((_, i) => (Number.isNaN(x[i] + lower[i] + upper[i]) ? runs.push([]) : runs.at(-1)!.push(i)));
  const outline = (run: number[]) => {
    const back = [...run].reverse();
    return `${polyline(
      [...run, ...back].map((i) => x[i]),
      [...run.map((i) => upper[i]), ...back.map((i) => lower[i])],
    )}Z`;
  };
  return [
    path(
      runs
        .filter((run) => run.length > 1)
        .map(outline)
        .join(''),
      { fill: color, fillOpacity: 0.18 },
    ),
  ];
}

function drawIntervals(layer: IntervalLayer, layout: Layout, color: string): Shape[] {
  const [across, along] = layer.horizontal ? [layout.y, layout.x] : [layout.x, layout.y];
  const line = (a0: number, b0: number, a1: number, b1: number) =>
    layer.horizontal ? segment(b0, a0, b1, a1) : segment(a0, b0, a1, b1);
  let [bars, dots] = ['', ''];
  pixels(across, layer.at).forEach((at, i) => {
    const [lower, upper, estimate] = [layer.lower[i], layer.upper[i], layer.estimate?.[i] ?? NaN].map(
      (value) => along.pixel(value),
    );
    // An infinite limit runs off the frame, where its cap is clipped away.
    bars +=
      line(at, lower, at, upper) + line(at - 3, lower, at + 3, lower) + line(at - 3, upper, at + 3, upper);
    dots += layer.horizontal ? symbol('circle', estimate, at, 3.5) : symbol('circle', at, estimate, 3.5);
  });
  return [path(bars, { stroke: color, lineWidth: 1.5 }), path(dots, { fill: color })];
}

function drawBoxes({ boxes }: BoxLayer, layout: Layout, color: string): Shape[] {
  const half = Math.min(40, 0.3 * Math.abs(layout.x.pixel(1) - layout.x.pixel(0)));
  return boxes.flatMap((box) => {
    const x = layout.x.pixel(box.at);
    const [low, q1, median, q3, high] = pixels(layout.y, [box.low, box.q1, box.median, box.q3, box.high]);
    const cap = (y: number) => segment(x - half / 2, y, x + half / 2, y);
    return [
      path(rectangle(x - half, q1, x + half, q3), {
        fill: color,
        fillOpacity: 0.18,
        stroke: color,
        lineWidth: 1.2,
      }),
      path(segment(x, low, x, q1) + segment(x, q3, x, high) + cap(low) + cap(high), {
        stroke: color,
        lineWidth: 1.2,
      }),
      path(segment(x - half, median, x + half, median), { stroke: color, lineWidth: 2.5 }),
    ];
  });
}

function drawRule(layer: RuleLayer, layout: Layout, palette: Palette, taken: Box[]): Shape[] {
  const { left, right, top, bottom } = layout;
  const [x, y] = [layout.x.pixel(layer.x ?? NaN), layout.y.pixel(layer.y ?? NaN)];
  if (!(x >= left && x <= right) && !(y >= top && y <= bottom)) return [];
  const style = { stroke: colorOf(palette, layer.color ?? 'muted'), lineWidth: 1.2, lineDash: DASHES };
  const line = path(segment(x, top, x, bottom) + segment(left, y, right, y), style);
  if (!layer.label) return [line];
  const width = textWidth(layer.label, 11);
  const places = Number.isNaN(x)
    ? [
        [right - width - 2, y - 8],
        [left + 4, y - 8],
        [right - width - 2, y + 9],
        [left + 4, y + 9],
      ]
    : [7, 21, 35, 49].map((down) => [x + width + 4 < right ? x + 4 : x - width - 4, top + down]);
  const boxes = places.map(([from, middle]): Box => [from, middle - 6, from + width, middle + 6]);
  const box =
    boxes.find(
      (own) =>
        !taken.some(
          (other) => own[0] < other[2] && own[2] > other[0] && own[1] < other[3] && own[3] > other[1],
        ),
    ) ?? boxes[0];
  taken.push(box);
  const isAtRight = Number.isNaN(x) ? box[0] > left + 4 : box[0] < x;
  return [
    line,
    text(box[isAtRight ? 2 : 0], box[1] + 6, {
      text: layer.label,
      backgroundColor: palette.veil,
      fill: palette.ink,
      align: isAtRight ? 'right' : 'left',
    }),
  ];
}

function drawHeatMap(layer: HeatMapLayer, layout: Layout, palette: Palette): Shape[] {
  const [low, high] = extent(layer.value);
  return Array.from(layer.value).flatMap((value, i) => {
    if (!Number.isFinite(value)) return [];
    const [x0, x1] = pixels(layout.x, [layer.x[i] - 0.5, layer.x[i] + 0.5]);
    const [y0, y1] = pixels(layout.y, [layer.y[i] - 0.5, layer.y[i] + 0.5]);
    const share = value === 0 ? 0 : Math.abs(value) / Math.max(-low, high);
    const fill = blend(palette.paper, palette.series[value < 0 ? 1 : 0], share);
    const cell = path(rectangle(x0, y0, x1, y1), { fill, stroke: palette.paper, lineWidth: 0.5 });
    const label = formatNumber(value, 2);
    if (textWidth(label, 11) > Math.abs(x1 - x0) || Math.abs(y1 - y0) < 13) return [cell];
    return [
      cell,
      text((x0 + x1) / 2, (y0 + y1) / 2, {
        text: label,
        fill: share > 0.65 && value > 0 ? palette.paper : palette.ink,
        align: 'center',
      }),
    ];
  });
}

/** @param taken The boxes that labels already fill; this layer's are added. */
export function drawLayer(layer: Layer, layout: Layout, palette: Palette, taken: Box[]): Shape[] {
  if (layer.kind === 'heatmap') return drawHeatMap(layer, layout, palette);
  const color = colorOf(palette, layer.color);
  const trace = (line: { x: Values; y: Values }, step?: boolean) =>
    polyline(pixels(layout.x, line.x), pixels(layout.y, line.y), step);
  switch (layer.kind) {
    case 'points':
      return drawPoints(layer, layout, palette, taken);
    case 'line':
      return [
        path(trace(layer, layer.step), {
          stroke: color,
          lineWidth: layer.x.length > 400 ? 1 : 1.8,
          ...(layer.dashed && { lineDash: DASHES }),
        }),
      ];
    case 'paths': {
      const every = Math.ceil(layer.paths.length / MAX_PATHS);
      const data = layer.paths.map((line, i) => (i % every === 0 ? trace(line) : '')).join('');
      const isFaint = layer.paths.length > 8 && layer.color !== 'ink' && !layer.bold;
      return [
        path(data, { stroke: color, lineWidth: layer.bold ? 1.8 : 1, strokeOpacity: isFaint ? 0.5 : 0.9 }),
      ];
    }
    case 'band':
      return drawBand(layer, layout, color);
    case 'interval':
      return drawIntervals(layer, layout, color);
    case 'box':
      return drawBoxes(layer, layout, color);
    case 'bars': {
      const half = (layer.width ?? 0.7) / 2;
      const bar = (x: number, i: number) =>
        rectangle(
          layout.x.pixel(x - half),
          layout.y.pixel(0),
          layout.x.pixel(x + half),
          layout.y.pixel(layer.y[i]),
        );
      return [
        path(Array.from(layer.x, bar).join(''), {
          fill: color,
          fillOpacity: 0.4,
          stroke: color,
          lineWidth: 0.8,
        }),
      ];
    }
    case 'rule':
      return drawRule(layer, layout, palette, taken);
  }
}
