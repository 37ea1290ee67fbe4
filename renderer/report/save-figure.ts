/** Figures as files. */
import { type Drawing, drawFigure } from '../../shared/report/chart/svg';
import type { Figure } from '../../shared/report/figure';
import { withResolution } from '../../shared/report/png';
import { bridge } from '../bridge';
import { announce } from './announce';

/** 6.7 inches: a journal's full text width. */
const EXPORT_WIDTH = 640;
const DOTS_PER_INCH = 300;
const CSS_PIXELS_PER_INCH = 96;

export async function rasterize({ svg, width, height }: Drawing): Promise<Uint8Array> {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();
  const scale = DOTS_PER_INCH / CSS_PIXELS_PER_INCH;
  const canvas = document.createElement('canvas');
  [canvas.width, canvas.height] = [Math.round(scale * width), Math.round(scale * height)];
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  // toBlob waits for the window to be idle, which can take seconds a figure.
  const encoded = atob(canvas.toDataURL('image/png').split(',')[1]);
  return withResolution(
    Uint8Array.from(encoded, (character) => character.charCodeAt(0)),
    DOTS_PER_INCH,
  );
}

export async function saveFigure(figure: Figure, extension: 'svg' | 'png'): Promise<void> {
  const drawing = drawFigure(figure, EXPORT_WIDTH, true);
  const bytes = extension === 'png' ? await rasterize(drawing) : new TextEncoder().encode(drawing.svg);
  announce(await bridge.exportFile({ name: figure.title, extension, bytes }));
}
