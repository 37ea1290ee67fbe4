/** A column in time order: what the analyses of one series share. */
import type { Sample } from '../../data/sample';
import { cellText } from '../../data/table';
import { indices, median, order } from '../../numeric/summaries';
import { Refusal } from '../../refusal';
import type { Axis, Figure, Layer } from '../../report/figure';
import type { Check } from '../../report/result';
import { count, formatNumber, rowsPhrase } from '../../report/words';
import * as common from '../frame/common-fields';
import * as field from '../frame/fields';
import { axisOf } from './plots';

/** Months differ in length by a tenth, so only a step this far from the usual one is a gap. */
const UNEVEN = 0.25;
const MOST_DOTTED = 300;

export const seriesFields = () => ({
  outcome: common.outcome({ help: 'Readings taken one after another.' }),
  time: field.optional(
    common.time({
      help: 'Puts the readings in order. Left empty, the order of the rows is used, so do not sort the sheet.',
    }),
  ),
});

export interface Series {
  /** In time order. */
  sample: Sample;
  name: string;
  values: Float64Array;
  /** The times, or the row numbers. */
  times: Float64Array;
  axis: Axis;
  checks: Check[];
  /** "year 1898", or "row 28". */
  when(index: number): string;
}

export function takeSeries(
  given: Sample,
  { outcome, time }: { outcome: string; time?: string },
  fewest: number,
): Series {
  if (given.size < fewest)
    throw new Refusal(
      `There are only ${count(given.size, 'reading')}${given.leftOut}, and this needs ${fewest} or more. Use a longer series.`,
      'outcome',
    );
  const sample = time === undefined ? given : given.subset(order(given.numbers(time)));
  const [values, times] = [
    sample.varying(outcome),
    time === undefined ? Float64Array.from(sample.rows) : sample.numbers(time),
  ];
  const steps = times.subarray(1).map((at, i) => at - times[i]);
  const rowsAfter = (holds: (step: number) => boolean) =>
    Array.from(
      indices(steps.length).filter((i) => holds(steps[i])),
      (i) => sample.rows[i + 1],
    );
  const repeats = rowsAfter((step) => step === 0);
  if (repeats.length > 0)
    throw new Refusal(
      `${time} repeats an earlier time in ${rowsPhrase(repeats)}. One series is needed: filter to one patient, or correct the times.`,
      'time',
    );
  const usual = median(steps);
  const gaps = rowsAfter((step) => Math.abs(step / usual - 1) > UNEVEN);
  const checks: Check[] = [];
  if (gaps.length > 0)
    checks.push({
      level: 'warning',
      message:
        `${time === undefined ? 'Readings are missing' : `The step in ${time} is not the usual ${formatNumber(usual)}`} ` +
        `before ${rowsPhrase(gaps)}. The readings were treated as evenly spaced, ` +
        'which blurs anything that depends on the lag.',
    });
  if ([1, -1].some((side) => values.every((value, i) => i === 0 || side * (value - values[i - 1]) >= 0)))
    checks.push({
      level: 'warning',
      message: `${outcome} only ever moves one way. If the sheet was sorted by it, choose the time column; the result depends on the true order.`,
    });
  return {
    sample,
    name: outcome,
    values,
    times,
    checks,
    axis: time === undefined ? { label: 'Row', integer: true } : axisOf(sample, time),
    when: (index) =>
      time === undefined ? `row ${sample.rows[index]}` : `${time} ${cellText(sample.column(time), index)}`,
  };
}

export function seriesFigure(
  { sample, name, values, times, axis }: Series,
  caption: string,
  over: Layer[] = [],
): Figure {
  const dots: Layer[] =
    values.length <= MOST_DOTTED
      ? [{ kind: 'points', x: times, y: values, rows: sample.rows, color: 'muted' }]
      : [];
  return {
    id: 'series',
    title: `${name} over time`,
    caption,
    x: axis,
    y: axisOf(sample, name),
    layers: [{ kind: 'line', x: times, y: values, color: 'muted' }, ...dots, ...over],
  };
}
