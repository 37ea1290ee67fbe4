/** Drawing points: thinning, the symbols of detection limits, and the names of flagged cases. */
import type { PointsLayer } from '../figure';
import { type Layout, textWidth } from './layout';
import { LIMIT_GLYPHS } from './legend';
import { type Palette, colorOf } from './palette';
import { type Shape, path, segment, symbol, text } from './shapes';

/** Past this many, points are small dots, and only one is drawn in each square of `THINNING_CELL` pixels. */
const CROWDED = 1500;
const THINNING_CELL = 3;
const MAX_STEMS = 400;
const MAX_NAMES = 8;

/** A label's box: left, top, right, bottom. */
export type Box = [number, number, number, number];

export function rowsAt({ rows }: PointsLayer, index: number): number[] {
  return rows ? [rows[index]].flat() : [];
}

/** Indices that mark every occupied square of the frame once. Isolated points are therefore always kept. */
function thin(candidates: Iterable<number>, layer: PointsLayer, layout: Layout, cell: number): number[] {
  const taken = new Set<number>();
  const kept: number[] = [];
  for (const i of candidates) {
    const [x, y] = [layout.x.pixel(layer.x[i]), layout.y.pixel(layer.y[i])];
    if (!(x >= layout.left - 2 && x <= layout.right + 2 && y >= layout.top - 2 && y <= layout.bottom + 2))
      continue;
    const key = (Math.round(x / cell) * 65_536 + Math.round(y / cell)) * 4 + (layer.censoring?.[i] ?? 0) + 1;
    if (!taken.has(key)) kept.push(i);
    taken.add(key);
  }
  return kept;
}

/** The points to draw. A flagged point is dropped only where another flagged one covers the same pixel. */
export function visiblePoints(layer: PointsLayer, layout: Layout): { plain: number[]; flagged: number[] } {
  const flagged = new Set(layer.flagged);
  const others = Array.from({ length: layer.x.length }, (_, i) => i).filter((i) => !flagged.has(i));
  const isCrowded = layer.x.length > CROWDED;
  return {
    plain: thin(others, layer, layout, isCrowded ? THINNING_CELL : 0.1),
    flagged: thin(flagged, layer, layout, isCrowded ? 1 : 0.1),
  };
}

/** Puts a name in the first free place around its point; a name with no free place is left to the tooltip. */
function placeName(
  name: string,
  x: number,
  y: number,
  layout: Layout,
  taken: Box[],
): [number, number] | undefined {
  const width = textWidth(name, 11);
  const places = [
    [7, 0],
    [-7 - width, 0],
    [-width / 2, -12],
    [5, -11],
    [-5 - width, -11],
    [5, 11],
    [-5 - width, 11],
  ];
  for (const [dx, dy] of places) {
    const box: Box = [x + dx, y + dy - 6, x + dx + width, y + dy + 6];
    const isInside =
      box[0] > layout.left && box[2] < layout.width && box[1] > layout.top - 14 && box[3] < layout.bottom;
    if (
      !isInside ||
      taken.some((other) => box[0] < other[2] && box[2] > other[0] && box[1] < other[3] && box[3] > other[1])
    )
      continue;
    taken.push(box);
    return [x + dx, y + dy];
  }
  return undefined;
}

export function drawPoints(layer: PointsLayer, layout: Layout, palette: Palette, taken: Box[]): Shape[] {
  const { plain, flagged } = visiblePoints(layer, layout);
  const x = (i: number) => layout.x.pixel(layer.x[i]);
  const y = (i: number) => layout.y.pixel(layer.y[i]);
  const isCrowded = layer.x.length > CROWDED;
  const base = Math.min(layout.bottom, layout.y.pixel(0));

  function markers(at: number[], color: string, radius: number, fillOpacity: number): Shape[] {
    const draw = (i: number) =>
      symbol(LIMIT_GLYPHS.get(layer.censoring![i])!.glyph, x(i), y(i), radius + 0.4);
    const limits = at.filter((i) => LIMIT_GLYPHS.has(layer.censoring?.[i] ?? 0));
    const exact = at.filter((i) => !LIMIT_GLYPHS.has(layer.censoring?.[i] ?? 0));
    const stems =
      layer.stems && layer.x.length <= MAX_STEMS ? at.map((i) => segment(x(i), base, x(i), y(i))) : [];
    return [
      path(stems.join(''), { stroke: color, lineWidth: 1, strokeOpacity: 0.35 }),
      isCrowded
        ? path(exact.map((i) => segment(x(i), y(i), x(i) + 0.1, y(i))).join(''), {
            stroke: color,
            lineWidth: 2 * radius,
            lineCap: 'round',
            strokeOpacity: 0.4 + 0.6 * fillOpacity,
          })
        : path(exact.map((i) => symbol('circle', x(i), y(i), radius)).join(''), {
            fill: color,
            fillOpacity,
            stroke: color,
            lineWidth: 0.8,
          }),
      path(limits.map(draw).join(''), {
        fill: palette.paper,
        fillOpacity: 0.7,
        stroke: color,
        lineWidth: 1.2,
      }),
    ];
  }

  const named = flagged.slice(0, MAX_NAMES);
  for (const i of flagged.slice(0, 10 * MAX_NAMES)) taken.push([x(i) - 4, y(i) - 4, x(i) + 4, y(i) + 4]);
  const names = named.flatMap((i) => {
    const name = (layer.labels?.[i] ?? String(rowsAt(layer, i)[0] ?? '')).slice(0, 24);
    const place = name && placeName(name, x(i), y(i), layout, taken);
    return place ? [text(...place, { text: name, fill: palette.ink, backgroundColor: palette.veil })] : [];
  });
  const radius = isCrowded ? 1.8 : layer.x.length > 150 ? 2.4 : 3;
  return [
    ...markers(plain, colorOf(palette, layer.color), radius, 0.45),
    ...markers(flagged, palette.alert, radius + 1, 1),
    ...names,
  ];
}
