/** What the guide notices in the data: limits, skewness, zeros, outliers and repeated patients. */
import { Sample } from '../../data/sample';
import { type Column, type Table, findColumn } from '../../data/table';
import { quantileOfSorted, sorted } from '../../numeric/summaries';

/** Skewness is measured without the outer 1% on each side, so that one wild value counts as an outlier instead. */
const TRIM = 0.01;

/** Tukey's outer fences, in quartile ranges beyond the box: a normal value passes them twice in a million. */
const FAR_OUT = 3;

/** Beyond this a mean describes the typical patient poorly; an exponential distribution has 2. */
const MARKED_SKEWNESS = 1;

/** Zeros are a group of their own from this share on, in an outcome that otherwise has many values. */
const MANY_ZEROS = 0.15;
const MANY_VALUES = 12;

const ID_NAME =
  /^(id|pid|mrn|name|patient|subject|subjid|usubjid|participant|case|record)([\s_.-]*(id|no|nr|number|code|name))?\.?$|[\s_.-]id$/i;

export const identifierColumn = (table: Table): Column | undefined =>
  table.columns.find(({ name }) => ID_NAME.test(name));

export interface Traits {
  size: number;
  /** Text, or just 0 and 1. */
  isCategorical: boolean;
  beyondLimit: number;
  skewed?: 'right' | 'left';
  /** Zero unless they are many and nothing is negative. */
  excessZeros: number;
  farOut: number;
}

function skewness(ascending: Float64Array): number {
  const cut = Math.ceil(TRIM * ascending.length);
  const kept = ascending.subarray(cut, ascending.length - cut);
  const mean = kept.reduce((total, value) => total + value, 0) / kept.length;
  const moment = (power: number) =>
    kept.reduce((total, value) => total + (value - mean) ** power, 0) / kept.length;
  return moment(3) / moment(2) ** 1.5;
}

export function traitsOf(table: Table, name: string): Traits {
  const { values, levels, censoring } = findColumn(table, name)!;
  const isUsed = (i: number) => !Number.isNaN(values[i]) && table.filter?.keep[i] !== 0;
  const ascending = sorted(values.filter((_, i) => isUsed(i)));
  const size = ascending.length;
  const beyondLimit = censoring?.filter((side, i) => side !== 0 && isUsed(i)).length ?? 0;
  const isCategorical =
    !!levels || (beyondLimit === 0 && ascending.every((value) => value === 0 || value === 1));
  if (isCategorical) return { size, isCategorical, beyondLimit, excessZeros: 0, farOut: 0 };
  const [lower, upper] = [0.25, 0.75].map((p) => quantileOfSorted(ascending, p));
  const reach = FAR_OUT * (upper - lower);
  const zeros = ascending[0] === 0 ? ascending.lastIndexOf(0) + 1 : 0;
  const distinct = ascending.filter((value, i) => value !== ascending[i - 1]).length;
  const lean = skewness(ascending);
  return {
    size,
    isCategorical,
    beyondLimit,
    skewed: lean > MARKED_SKEWNESS ? 'right' : lean < -MARKED_SKEWNESS ? 'left' : undefined,
    excessZeros: zeros >= MANY_ZEROS * size && distinct >= MANY_VALUES ? zeros : 0,
    farOut:
      reach > 0 ? ascending.filter((value) => value < lower - reach || value > upper + reach).length : 0,
  };
}

export interface Repeats {
  subjects: number;
  /** How many of them have more than one row. */
  repeated: number;
}

export function repeatsOf(table: Table, subject: string): Repeats {
  const rows = Sample.of(table)
    .factor(subject)
    .members.map((members) => members.filter((i) => table.filter?.keep[i] !== 0).length);
  return { subjects: rows.filter((n) => n > 0).length, repeated: rows.filter((n) => n > 1).length };
}
