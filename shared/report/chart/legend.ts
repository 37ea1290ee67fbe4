/** What a figure's legend lists: its named layers, the symbols of detection limits, and a heat map's ends. */
import { extent } from '../../numeric/summaries';
import type { Figure, HeatMapLayer, Layer, PointsLayer } from '../figure';
import { formatNumber } from '../words';

export type Glyph = 'circle' | 'below' | 'above' | 'within' | 'line' | 'dashes' | 'area' | 'solid';

export interface LegendEntry {
  name: string;
  glyph: Glyph;
  color: PointsLayer['color'];
}

/** A longer legend would crowd out the figure, and its colours could not be told apart. */
const MAX_NAMED = 16;

export const LIMIT_GLYPHS = new Map<number, { glyph: 'below' | 'above' | 'within'; name: string }>([
  [-1, { glyph: 'below', name: 'Below a limit' }],
  [1, { glyph: 'above', name: 'Above a limit' }],
  [2, { glyph: 'within', name: 'Within an interval' }],
]);

/** Heat maps run from the paper's colour at zero to the first colour above it and the second below it. */
function heatEntries({ label, value }: HeatMapLayer): LegendEntry[] {
  const [low, high] = extent(value);
  const entry = (end: number, color: number): LegendEntry => ({
    name: `${label}: ${formatNumber(end)}`,
    glyph: 'solid',
    color,
  });
  return [...(low < 0 ? [entry(low, 1)] : []), ...(high > 0 ? [entry(high, 0)] : [])];
}

function glyphOf(layer: Layer): Glyph {
  if (layer.kind === 'points' || layer.kind === 'interval') return 'circle';
  if (layer.kind === 'rule' || (layer.kind === 'line' && layer.dashed)) return 'dashes';
  return layer.kind === 'line' || layer.kind === 'paths' ? 'line' : 'area';
}

export function legendEntries({ layers }: Figure): LegendEntry[] {
  const entries = new Map<string, LegendEntry>();
  for (const layer of layers) {
    if (layer.kind === 'heatmap') heatEntries(layer).forEach((entry) => entries.set(entry.name, entry));
    else if (layer.name && (entries.get(layer.name)?.glyph ?? 'area') === 'area') {
      const color = layer.color ?? (layer.kind === 'rule' ? 'muted' : 0);
      entries.set(layer.name, { name: layer.name, glyph: glyphOf(layer), color });
    }
  }
  const hasSide = (side: number) =>
    layers.some(
      (layer) => layer.kind === 'points' && Array.prototype.includes.call(layer.censoring ?? [], side),
    );
  const limits = [...LIMIT_GLYPHS]
    .filter(([side]) => hasSide(side))
    .map(([, entry]) => ({ ...entry, color: 'ink' as const }));
  return [...(entries.size > MAX_NAMED ? [] : entries.values()), ...limits];
}
