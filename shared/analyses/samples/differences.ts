/** One column, or the change between two: the options, the values in decimal arithmetic, and their figures. */
import type { Sample } from '../../data/sample';
import { type DecimalGrid, decimalGrid } from '../../models/location/decimal';
import { extent, indices } from '../../numeric/summaries';
import { Refusal } from '../../refusal';
import type { Figure, Layer } from '../../report/figure';
import { count } from '../../report/words';
import * as common from '../frame/common-fields';
import * as field from '../frame/fields';
import { histogramBars } from '../present/distributions';
import { axisOf } from '../present/plots';

export const TEXTBOOK =
  'Hollander, Wolfe and Chicken (2014). Nonparametric Statistical Methods, 3rd edition, chapter 3.';

export const outcome = () => common.outcome({ help: 'The measurement; for pairs, the later one.' });

export const baseline = () =>
  field.column({
    label: 'Baseline, for pairs',
    help: 'The earlier measurement in the same row. Changes are the outcome minus this.',
    accepts: 'number',
  });

export const alternative = (greater = 'Greater', less = 'Less') =>
  field.choice({
    label: 'Direction looked for',
    help: 'Choose one side only if that was planned before the data were seen.',
    choices: { 'two-sided': 'Either (two-sided)', greater, less },
    default: 'two-sided',
  });

interface Columns {
  outcome: string;
  baseline?: string;
}

export interface Differences extends DecimalGrid {
  /** In whole steps of the grid, and in the outcome's units. */
  steps: Float64Array;
  values: Float64Array;
  /** "post − pre", or the column. */
  name: string;
  label: string;
  unit?: string;
  /** "9 pairs". */
  counted: string;
}

export function checkColumns(
  sample: Sample,
  { outcome: later, baseline: earlier }: Columns,
  fewest = 1,
  most = Infinity,
): void {
  if (later === earlier)
    throw new Refusal(
      `${later} is chosen twice. Choose the earlier measurement as the baseline.`,
      'baseline',
    );
  const rows = `${count(sample.size, 'row')}${sample.leftOut}`;
  if (sample.size < fewest)
    throw new Refusal(
      `There ${sample.size === 1 ? 'is' : 'are'} only ${rows}, and this needs ${fewest} or more. Add rows.`,
      'outcome',
    );
  if (sample.size > most)
    throw new Refusal(
      `There are ${rows}, and the most for this test is ${count(most, 'row')}. Filter the rows.`,
      'outcome',
    );
}

export function takeDifferences(
  sample: Sample,
  { outcome: later, baseline: earlier }: Columns,
  nullValue = 0,
): Differences {
  const [after, before] = [
    sample.numbers(later),
    earlier === undefined ? undefined : sample.numbers(earlier),
  ];
  const grid = decimalGrid(after, before ?? [0], [nullValue]);
  const steps = after.map((value, i) => grid.whole(value) - grid.whole(before?.[i] ?? 0));
  const [name, unit] = [before ? `${later} − ${earlier}` : later, sample.unit(later)];
  return {
    ...grid,
    steps,
    values: steps.map(grid.value),
    name,
    unit,
    label: before ? `${name}${unit ? ` (${unit})` : ''}` : sample.label(later),
    counted: count(sample.size, before ? 'pair' : 'value'),
  };
}

export function histogramOf({ values, label, name }: Differences, caption: string, marks: Layer[]): Figure {
  return {
    id: 'histogram',
    title: `Distribution of ${name}`,
    caption,
    x: { label },
    y: { label: 'Rows', min: 0 },
    layers: [histogramBars(values), ...marks],
  };
}

/** Past this many pairs the lines merge into a block. */
const MOST_LINES = 500;

export function pairFigures(sample: Sample, later: string, earlier: string): Figure[] {
  const [before, after] = [sample.numbers(earlier), sample.numbers(later)];
  const ends = extent([...extent(before), ...extent(after)]);
  const scatter: Figure = {
    id: 'scatter',
    title: `${later} against ${earlier}`,
    caption: 'Each point is a pair. Points above the line rose, and points below it fell.',
    x: axisOf(sample, earlier),
    y: axisOf(sample, later),
    layers: [
      { kind: 'line', x: ends, y: ends, color: 'muted', dashed: true },
      { kind: 'points', x: before, y: after, rows: sample.rows },
    ],
  };
  if (sample.size > MOST_LINES) return [scatter];
  const layers = ['Rose', 'Fell', 'Unchanged'].flatMap((name, at): Layer[] => {
    const pairs = indices(sample.size).filter((i) => Math.sign(after[i] - before[i]) === [1, -1, 0][at]);
    const paths = Array.from(pairs, (i) => ({
      x: [0, 1],
      y: [before[i], after[i]],
      rows: [sample.rows[i]],
      label: `Row ${sample.rows[i]}`,
    }));
    return paths.length > 0 ? [{ kind: 'paths', name, color: at < 2 ? at : 'muted', paths }] : [];
  });
  const x = { label: 'Measurement', categories: [earlier, later] };
  return [
    {
      id: 'pairs',
      title: 'Each pair',
      caption: 'Each line joins the two measurements of one row.',
      x,
      y: { label: sample.unit(later) ?? 'Value' },
      layers,
    },
    scatter,
  ];
}
