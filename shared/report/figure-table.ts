/** A figure's numbers as a table, for those who cannot see it or want the values. */
import { isoDate } from '../data/table';
import { rowsAt } from './chart/points';
import type { Axis, Figure, Layer } from './figure';
import { type Cell, type ResultTable, makeTable } from './result';

/** A position on an axis, as the axis would name it. */
export function axisValue(axis: Axis, value: number | undefined): Cell {
  if (value === undefined || value === null) return null;
  if (axis.categories) return axis.categories[Math.round(value)] ?? value;
  return axis.date && Number.isFinite(value) ? isoDate(Math.round(value)) : value;
}

interface Mark {
  name?: string;
  x?: number;
  y?: number;
  lower?: number;
  upper?: number;
  value?: number;
  flagged?: boolean;
}

function marksOf(layer: Layer): Mark[] {
  switch (layer.kind) {
    case 'points': {
      const flagged = new Set(layer.flagged);
      const name = (i: number) => layer.labels?.[i] ?? (layer.rows && `Row ${rowsAt(layer, i)[0]}`);
      return Array.from(layer.x, (x, i) => ({ name: name(i), x, y: layer.y[i], flagged: flagged.has(i) }));
    }
    case 'line':
    case 'bars':
      return Array.from(layer.x, (x, i) => ({ x, y: layer.y[i] }));
    case 'paths':
      return layer.paths.flatMap((path) =>
        Array.from(path.x, (x, i) => ({ name: path.label, x, y: path.y[i] })),
      );
    case 'band':
      return Array.from(layer.x, (x, i) => ({ x, lower: layer.lower[i], upper: layer.upper[i] }));
    case 'interval': {
      const [across, along] = layer.horizontal ? ['y', 'x'] : ['x', 'y'];
      return Array.from(layer.at, (at, i) => ({
        [across]: at,
        [along]: layer.estimate?.[i],
        lower: layer.lower[i],
        upper: layer.upper[i],
      }));
    }
    case 'box':
      return layer.boxes.flatMap(({ at, low, q1, median, q3, high }) => [
        { name: 'Median and quartiles', x: at, y: median, lower: q1, upper: q3 },
        { name: 'Whiskers', x: at, lower: low, upper: high },
      ]);
    case 'rule':
      return [{ name: layer.label, x: layer.x, y: layer.y }];
    case 'heatmap':
      return Array.from(layer.x, (x, i) => ({ x, y: layer.y[i], value: layer.value[i] }));
  }
}

const KIND_WORDS = {
  points: 'Point',
  line: 'Line',
  paths: 'Line',
  band: 'Band',
  interval: 'Interval',
  box: 'Box',
  bars: 'Bar',
  rule: 'Reference line',
  heatmap: 'Cell',
};

export function figureTable(figure: Figure): ResultTable {
  const marks = figure.layers.flatMap((layer) =>
    marksOf(layer).map((mark) => ({
      ...mark,
      series: ('name' in layer && layer.name) || KIND_WORDS[layer.kind],
    })),
  );
  const has = (part: keyof Mark) => marks.some((mark) => mark[part] !== undefined && mark[part] !== false);
  return makeTable({ id: `${figure.id}-values`, title: figure.title }, marks, [
    ['series', 'Drawn as', (mark) => mark.series, 'text'],
    has('name') && ['name', 'Name', (mark) => mark.name, 'text'],
    ['x', figure.x.label || 'Across', (mark) => axisValue(figure.x, mark.x)],
    ['y', figure.y.label || 'Item', (mark) => axisValue(figure.y, mark.y)],
    has('lower') && ['lower', 'Lower', (mark) => mark.lower],
    has('upper') && ['upper', 'Upper', (mark) => mark.upper],
    has('value') && ['value', 'Value', (mark) => mark.value],
    has('flagged') && ['flagged', 'Flagged', (mark) => mark.flagged ?? false],
  ]);
}
