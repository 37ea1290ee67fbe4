import type { Factor, Sample } from '../../../data/sample';
import { skewness } from '../../../models/groups/description';
import { indices, pick } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import type { Check, Findings } from '../../../report/result';
import { count, formatNumber, listOf, withUnit } from '../../../report/words';
import { boxPlot, histogramBars, sharePlot } from '../../present/distributions';
import { axisOf, quantilePlot } from '../../present/plots';
import type { Options } from './definition';
import { numberTables, rangeText, tableOne, valueWriter } from './tables';
import { type Variable, summarize } from './variables';

const MAX_PLOTTED = 30;
const MAX_STATED = 3;

/** Past this, the mean is no longer a typical value. */
const MARKED_SKEWNESS = 1;
const IMBALANCE = 0.1;

const recordedRows = (sample: Sample, name: string) =>
  indices(sample.size).filter((i) => !Number.isNaN(sample.column(name).values[i]));

function figuresOf(sample: Sample, { name, categories }: Variable, groups?: Factor): Figure[] {
  const recorded = recordedRows(sample, name);
  if (recorded.length === 0) return [];
  if (categories)
    return [sharePlot(sample, categories.factor, groups, { id: `shares-${name}`, group: 'Categories' })];
  const { values, censoring } = sample.column(name);
  const shown = pick(values, recorded);
  const atLimit = censoring ? ' Values beyond a detection limit are drawn at the limit.' : '';
  return [
    {
      id: `histogram-${name}`,
      title: `Histogram of ${name}`,
      caption: `How many rows fall in each range. Look for a long tail, two humps or isolated values.${atLimit}`,
      group: 'Measurements',
      x: axisOf(sample, name),
      y: { label: 'Rows', integer: true, min: 0 },
      layers: [histogramBars(shown)],
    },
    boxPlot(sample, name, groups, { id: `box-${name}`, group: 'Measurements' }),
    {
      ...quantilePlot({
        id: `qq-${name}`,
        title: `Normal Q-Q plot of ${name}`,
        caption: `Normally distributed values follow the line; a bend shows skewness and an S shows heavy tails.${atLimit}`,
        label: '',
        values: shown,
        rows: pick(sample.rows, recorded),
        censoring: censoring && pick(censoring, recorded),
      }),
      y: axisOf(sample, name),
    },
  ];
}

function summaryOf(sample: Sample, variables: Variable[], groups?: Factor): string[] {
  const split = groups
    ? `: ${listOf(
        groups.levels.map((level, g) => `${groups.members[g].length} with ${groups.name} ${level}`),
        12,
      )}`
    : '';
  const medians = variables
    .filter(({ categories, descriptions }) => !categories && descriptions![0].size > 0)
    .slice(0, MAX_STATED)
    .map(({ name, descriptions }) => {
      const [, q1, median, q3] = descriptions![0].quartiles.map((range) =>
        rangeText(range, valueWriter(sample, name, descriptions![0])),
      );
      return `The median of ${name} is ${withUnit(median, sample.unit(name))} (quartiles ${q1} and ${q3}).`;
    });
  const unbalanced = variables
    .filter(({ difference }) => difference > IMBALANCE)
    .sort((a, b) => b.difference - a.difference);
  const named = unbalanced.map(({ name, difference }) => `${name} (${formatNumber(difference, 2)})`);
  const balance =
    named.length > 0
      ? `Standardized differences between the groups are above ${IMBALANCE} for ${listOf(named, 5)}.`
      : '';
  return [`The table describes ${count(sample.size, 'row')}${split}.`, ...medians, balance].filter(Boolean);
}

export function run(sample: Sample, options: Options): Findings {
  const groups = options.group === undefined ? undefined : sample.groups(options.group);
  const chosen = [...(options.outcome ? [options.outcome] : []), ...options.columns];
  const names = [
    ...new Set(chosen.length > 0 ? chosen : sample.table.columns.map(({ name }) => name)),
  ].filter((name) => name !== options.group);
  const summaries = names.map((name) => summarize(sample, name, groups, options));
  const variables = summaries.filter((variable) => variable !== undefined);

  const about = (level: Check['level'], which: string[], message: (list: string) => string): Check[] =>
    which.length > 0 ? [{ level, message: message(listOf(which)) }] : [];
  const where = (holds: (variable: Variable) => unknown) => variables.filter(holds).map(({ name }) => name);
  const isSkewed = ({ name, categories }: Variable) =>
    !categories &&
    Math.abs(skewness(pick(sample.numbers(name), recordedRows(sample, name)))) > MARKED_SKEWNESS;
  const checks = [
    ...about(
      'warning',
      names.filter((_, j) => !summaries[j]),
      (list) => `Left out for having too many levels to list, as identifiers and free text do: ${list}.`,
    ),
    ...about(
      'info',
      where(({ missing }) => missing[0] > 0),
      (list) => `Values are missing in ${list}. Each variable is described from the rows that have it.`,
    ),
    ...about(
      'info',
      where(({ categories, descriptions }) => categories && descriptions),
      (list) => `Numbers counted as categories: ${list}.`,
    ),
    ...about(
      'info',
      where(isSkewed),
      (list) => `Markedly skewed, so better described by the median and quartiles: ${list}.`,
    ),
    ...about(
      'info',
      where(({ name }) => sample.column(name).censoring),
      (list) =>
        `Detection limits hide some values of ${list}, so no mean is given, and a quartile that they hide is shown as a bound.`,
    ),
    ...about(
      'info',
      variables.slice(MAX_PLOTTED).map(({ name }) => name),
      (list) => `Only the first ${MAX_PLOTTED} variables are plotted; not ${list}.`,
    ),
  ];
  const styles = {
    both: 'mean (standard deviation) and median (quartiles)',
    mean: 'mean (standard deviation)',
    median: 'median (quartiles)',
  };
  const balance = groups
    ? ' Groups were compared by standardized differences (Austin 2009; for categories, Yang and Dalton 2012) rather than by P values.'
    : '';
  return {
    summary: summaryOf(sample, variables, groups),
    checks,
    tables: [tableOne(sample, variables, groups, options), ...numberTables(sample, variables, groups)],
    figures: variables.slice(0, MAX_PLOTTED).flatMap((variable) => figuresOf(sample, variable, groups)),
    methods:
      `Measurements are given as ${styles[options.summary]}, with quartiles by linear interpolation, ` +
      `and categories as number (per cent of recorded values).${balance}`,
  };
}
