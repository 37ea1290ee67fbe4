/** Figures that many analyses share. */
import type { Sample } from '../../data/sample';
import { normalQuantile } from '../../numeric/distributions';
import { order, pick, quantileOfSorted } from '../../numeric/summaries';
import type { Axis, Figure, Layer } from '../../report/figure';
import type { Placement } from '../../report/result';

/** The axis of a numeric or date column. */
export function axisOf(sample: Sample, name: string): Axis {
  return { label: sample.label(name), ...(sample.column(name).type === 'date' && { date: true }) };
}

export interface QuantilePlot extends Placement {
  id: string;
  title: string;
  caption: string;
  /** What the values are, for the axis. */
  label: string;
  values: ArrayLike<number>;
  /** The sheet's row number of each value. */
  rows: ArrayLike<number>;
  censoring?: ArrayLike<number>;
  /** The distribution compared with, in place of the normal. The line is then y = x. */
  against?: { label: string; quantile(p: number): number };
  /** Limits for the values in increasing order. */
  envelope?: { name: string; lower: ArrayLike<number>; upper: ArrayLike<number> };
}

/** A Q-Q plot with R's plotting positions. Against the normal, the line passes through the quartiles. */
export function quantilePlot(plot: QuantilePlot): Figure {
  const { label, values, rows, censoring, against, envelope, ...heading } = plot;
  const by = order(values);
  const y = pick(values, by);
  const offset = y.length <= 10 ? 3 / 8 : 1 / 2;
  const x = y.map((_, i) =>
    (against?.quantile ?? normalQuantile)((i + 1 - offset) / (y.length + 1 - 2 * offset)),
  );
  const [q1, q3] = [quantileOfSorted(y, 0.25), quantileOfSorted(y, 0.75)];
  const ends = [x[0], x[x.length - 1]];
  const line = against ? ends : ends.map((z) => (q1 + q3) / 2 + (z * (q3 - q1)) / (2 * normalQuantile(0.75)));
  const layers: Layer[] = [
    envelope
      ? { kind: 'band', x, ...envelope, color: 'muted' }
      : { kind: 'line', x: ends, y: line, color: 'muted', dashed: true },
    { kind: 'points', x, y, rows: pick(rows, by), censoring: censoring && pick(censoring, by) },
  ];
  return {
    section: 'assumptions',
    ...heading,
    x: { label: against?.label ?? 'Expected if normal' },
    y: { label },
    layers,
  };
}
