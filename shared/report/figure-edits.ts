/** The user's changes to a figure. */
import { extent } from '../numeric/summaries';
import { coordinates } from './chart/layout';
import type { Axis, Figure } from './figure';
import type { FigureEdit } from './settings';

/** A log axis would hide a point at or below zero, so it is offered only where there is none. */
export function allowsLog(figure: Figure, side: 'x' | 'y'): boolean {
  if (figure[side].scale === 'log') return true;
  if (figure[side].categories || figure[side].date) return false;
  const data = figure.layers.filter(({ kind }) => kind !== 'band' && kind !== 'rule');
  return data
    .flatMap((layer) => coordinates(layer)[side === 'x' ? 0 : 1])
    .every((values) => extent(values)[0] > 0);
}

export function editedFigure(figure: Figure, edit?: FigureEdit): Figure {
  if (!edit) return figure;
  const axis = (side: 'x' | 'y', label?: string, log?: boolean): Axis => ({
    ...figure[side],
    label: label ?? figure[side].label,
    scale: (log ?? figure[side].scale === 'log') && allowsLog(figure, side) ? 'log' : undefined,
  });
  return {
    ...figure,
    title: edit.title || figure.title,
    x: axis('x', edit.xLabel, edit.xLog),
    y: axis('y', edit.yLabel, edit.yLog),
  };
}
