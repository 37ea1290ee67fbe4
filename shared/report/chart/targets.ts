/** Finding the cases in a drawn figure: what is under the pointer, and where the selected rows are. */
import type { Figure, PathsLayer, PointsLayer } from '../figure';
import type { Layout } from './layout';
import { rowsAt } from './points';
import { polyline, symbol } from './shapes';

/** How near the pointer must be, in pixels. */
const REACH = 9;

/** More rings than this would only blacken the figure. */
const MAX_RINGS = 2000;

export interface Target {
  label?: string;
  rows: number[];
  /** In the data's units, for a point. */
  values?: [number, number];
  /** The outline to draw around it. */
  outline: string;
}

function pointTarget(layer: PointsLayer, i: number, { x, y }: Layout): Target {
  const outline = symbol('circle', x.pixel(layer.x[i]), y.pixel(layer.y[i]), 7);
  return { label: layer.labels?.[i], rows: rowsAt(layer, i), values: [layer.x[i], layer.y[i]], outline };
}

function pathPixels(path: PathsLayer['paths'][number], { x, y }: Layout): [number[], number[]] {
  return [Array.from(path.x, x.pixel), Array.from(path.y, y.pixel)];
}

function distanceToPath([xs, ys]: [number[], number[]], x: number, y: number): number {
  let least = Infinity;
  for (let i = 0; i < xs.length; i++) {
    const [dx, dy] = i > 0 ? [xs[i - 1] - xs[i], ys[i - 1] - ys[i]] : [0, 0];
    const along = Math.max(0, Math.min(1, ((x - xs[i]) * dx + (y - ys[i]) * dy) / (dx * dx + dy * dy) || 0));
    const distance = Math.hypot(xs[i] + along * dx - x, ys[i] + along * dy - y);
    if (distance < least) least = distance;
  }
  return least;
}

/** The nearest point, thinned or not; failing that, the nearest patient's profile. */
export function targetAt({ layers }: Figure, layout: Layout, x: number, y: number): Target | undefined {
  let found: (() => Target) | undefined;
  let least = REACH;
  for (const layer of layers.filter((other) => other.kind === 'points')) {
    for (let i = 0; i < layer.x.length; i++) {
      const across = layout.x.pixel(layer.x[i]) - x;
      const distance =
        Math.abs(across) < least ? Math.hypot(across, layout.y.pixel(layer.y[i]) - y) : Infinity;
      if (distance < least) [least, found] = [distance, () => pointTarget(layer, i, layout)];
    }
  }
  for (const path of found ? [] : layers.flatMap((layer) => (layer.kind === 'paths' ? layer.paths : []))) {
    const distance = path.rows ? distanceToPath(pathPixels(path, layout), x, y) : Infinity;
    if (distance < least)
      [least, found] = [
        distance,
        () => ({ label: path.label, rows: path.rows!, outline: polyline(...pathPixels(path, layout)) }),
      ];
  }
  return found?.();
}

/** Outlines of the points and profiles that hold any of the rows. */
export function selectionOutline({ layers }: Figure, layout: Layout, selected: readonly number[]): string {
  if (selected.length === 0) return '';
  const rows = new Set(selected);
  const holdsAny = (own: number | number[]) =>
    typeof own === 'number' ? rows.has(own) : own.some((row) => rows.has(row));
  const outlines: string[] = [];
  for (const layer of layers) {
    if (layer.kind === 'paths') {
      for (const path of layer.paths)
        if (path.rows && holdsAny(path.rows)) outlines.push(polyline(...pathPixels(path, layout)));
    } else if (layer.kind === 'points' && layer.rows) {
      for (let i = 0; i < layer.x.length && outlines.length < MAX_RINGS; i++) {
        if (holdsAny(layer.rows[i])) outlines.push(pointTarget(layer, i, layout).outline);
      }
    }
  }
  return outlines.join('');
}
