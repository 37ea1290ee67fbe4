/** Figures as plain data. `chart.ts` turns them into ECharts options for screen and paper alike. */
import type { Placement } from './result';

/** Analyses may pass typed arrays; a finished result holds plain ones. A value that is not finite leaves a gap. */
export type Values = ArrayLike<number>;

export interface Axis {
  label: string;
  scale?: 'log';
  /** Names for the positions 0, 1, 2…; values between them (jitter, dodging) are allowed. */
  categories?: string[];
  /** Ticks at whole numbers only. */
  integer?: boolean;
  /** Values are days since 1970-01-01, shown as dates. */
  date?: boolean;
  min?: number;
  max?: number;
}

interface Styled {
  /** The entry in the legend. Layers with the same name share one. */
  name?: string;
  /** An index into the colour-blind-safe palette, or a role. The first colour unless set. */
  color?: number | 'muted' | 'alert' | 'ink';
}

export interface PointsLayer extends Styled {
  kind: 'points';
  x: Values;
  y: Values;
  /** The sheet's row number of each point, or all the rows of each subject. */
  rows?: Values | number[][];
  /** Each point's name, where it is not a single row: a subject's id, a model. */
  labels?: string[];
  /** Indices of points to highlight and name. Thinning never hides them. */
  flagged?: number[];
  /** −1 below a limit, 1 above, 2 within an interval: each has its own symbol. */
  censoring?: Values;
  /** Joins each point to zero, as in an index plot. */
  stems?: boolean;
}

export interface LineLayer extends Styled {
  kind: 'line';
  x: Values;
  y: Values;
  dashed?: boolean;
  /** Holds each y until the next x. */
  step?: boolean;
}

/** Many thin lines in one style: patients' profiles, or the branches of a tree. */
export interface PathsLayer extends Styled {
  kind: 'paths';
  paths: { x: Values; y: Values; rows?: number[]; label?: string }[];
  /** As strong as a line, for when the paths are the figure itself. */
  bold?: boolean;
}

export interface BandLayer extends Styled {
  kind: 'band';
  x: Values;
  lower: Values;
  upper: Values;
}

/** Error bars at positions `at`; horizontal ones make a forest plot. */
export interface IntervalLayer extends Styled {
  kind: 'interval';
  at: Values;
  lower: Values;
  upper: Values;
  estimate?: Values;
  horizontal?: boolean;
}

export interface BoxLayer extends Styled {
  kind: 'box';
  boxes: { at: number; low: number; q1: number; median: number; q3: number; high: number }[];
}

export interface BarsLayer extends Styled {
  kind: 'bars';
  x: Values;
  y: Values;
  /** In units of x; 0.7 unless set. A histogram gives its bin width. */
  width?: number;
}

/** A reference line across the plot, at an x or a y. */
export interface RuleLayer extends Styled {
  kind: 'rule';
  x?: number;
  y?: number;
  label?: string;
}

/** Unit cells on two category axes. */
export interface HeatMapLayer {
  kind: 'heatmap';
  x: Values;
  y: Values;
  value: Values;
  /** What the colour measures. */
  label: string;
}

export type Layer =
  | PointsLayer
  | LineLayer
  | PathsLayer
  | BandLayer
  | IntervalLayer
  | BoxLayer
  | BarsLayer
  | RuleLayer
  | HeatMapLayer;

export interface Figure extends Placement {
  id: string;
  title: string;
  /** What the figure shows and how to read it. It is also the text alternative. */
  caption: string;
  x: Axis;
  y: Axis;
  layers: Layer[];
}
