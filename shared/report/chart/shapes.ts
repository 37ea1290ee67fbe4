/** The pieces that layers are drawn with: SVG paths and text, in pixels. */
import { FONT_SIZE } from './layout';

export const FONT_FAMILY = "'Inter Variable', 'Segoe UI', Helvetica, Arial, 'Liberation Sans', sans-serif";

export interface PathStyle {
  fill?: string;
  stroke?: string;
  lineWidth?: number;
  lineDash?: number[];
  lineCap?: 'round';
  fillOpacity?: number;
  strokeOpacity?: number;
}

export interface TextStyle {
  text: string;
  fill: string;
  align?: 'left' | 'center' | 'right';
  /** Keeps a label legible over points and lines. */
  backgroundColor?: string;
  fontSize?: number;
  fontWeight?: 'bold';
}

export function path(pathData: string, style: PathStyle) {
  return { type: 'path', shape: { pathData }, style: { fill: 'none', lineJoin: 'round', ...style } } as const;
}

export function text(x: number, y: number, style: TextStyle) {
  return {
    type: 'text',
    style: { x, y, verticalAlign: 'middle', fontSize: FONT_SIZE - 1, fontFamily: FONT_FAMILY, ...style },
  } as const;
}

export type Shape = ReturnType<typeof path | typeof text>;

/** A tenth of a pixel is finer than print shows, and keeps files small. */
export const round = (value: number) => Math.round(10 * value) / 10;

export function segment(x0: number, y0: number, x1: number, y1: number): string {
  return Number.isNaN(x0 + y0 + x1 + y1) ? '' : `M${round(x0)} ${round(y0)}L${round(x1)} ${round(y1)}`;
}

export function rectangle(x0: number, y0: number, x1: number, y1: number): string {
  return Number.isNaN(x0 + y0 + x1 + y1)
    ? ''
    : `M${round(x0)} ${round(y0)}H${round(x1)}V${round(y1)}H${round(x0)}Z`;
}

export function symbol(
  glyph: 'circle' | 'below' | 'above' | 'within',
  x: number,
  y: number,
  r: number,
): string {
  if (Number.isNaN(x + y)) return '';
  if (glyph === 'circle')
    return `M${round(x - r)} ${round(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  if (glyph === 'within') return rectangle(x - r, y - r, x + r, y + r);
  const [half, tip] = [round(1.25 * r), round((glyph === 'below' ? 2.2 : -2.2) * r)];
  return `M${round(x - half)} ${round(y - 0.4 * tip)}h${2 * half}l${-half} ${tip}Z`;
}

/** Joins the points, lifting the pen at undefined ones and skipping those less than a pixel from the last. */
export function polyline(xs: number[], ys: number[], step = false): string {
  let data = '';
  let last = -1;
  for (let i = 0; i < xs.length; i++) {
    if (Number.isNaN(xs[i] + ys[i])) {
      last = -1;
    } else if (
      last < 0 ||
      i === xs.length - 1 ||
      Math.abs(xs[i] - xs[last]) + Math.abs(ys[i] - ys[last]) >= 1
    ) {
      const [x, y] = [round(xs[i]), round(ys[i])];
      data += last < 0 ? `M${x} ${y}` : step ? `H${x}V${y}` : `L${x} ${y}`;
      last = i;
    }
  }
  return data;
}
