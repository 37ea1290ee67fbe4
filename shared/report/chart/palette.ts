/** Colours of figures: Okabe and Ito's colour-blind-safe set, darkened for white paper and lightened for dark screens. */

export interface Palette {
  series: string[];
  muted: string;
  alert: string;
  ink: string;
  paper: string;
  /** The paper, partly see-through. */
  veil: string;
}

export const LIGHT: Palette = {
  series: ['#0072b2', '#d98e00', '#009e73', '#cc79a7', '#56a8d9', '#7a5195', '#8c6d31', '#444444'],
  muted: '#7d8590',
  alert: '#c74a00',
  ink: '#22272e',
  veil: 'rgba(255,255,255,0.7)',
  paper: '#ffffff',
};

export const DARK: Palette = {
  series: ['#56b4e9', '#e69f00', '#2fc79a', '#e393c0', '#f0e442', '#b392d6', '#c9a66b', '#d0d0d0'],
  muted: '#949ba4',
  alert: '#ff8a4c',
  ink: '#dfe2e6',
  veil: 'rgba(36,36,36,0.7)',
  paper: '#242424',
};

export function colorOf(palette: Palette, color: number | 'muted' | 'alert' | 'ink' = 0): string {
  return typeof color === 'number' ? palette.series[color % palette.series.length] : palette[color];
}

/** The colour at `share` (0 to 1) of the way between two. */
export function blend(from: string, to: string, share: number): string {
  const channel = (color: string, at: number) => parseInt(color.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) =>
    Math.round(channel(from, at) + share * (channel(to, at) - channel(from, at))),
  );
  return `#${mixed.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}
