/** Each chosen column, summarised overall and by group. */
import type { Factor, Sample } from '../../../data/sample';
import {
  type Description,
  describeValues,
  meanDistance,
  shareDistance,
  standardizedDifference,
} from '../../../models/groups/description';
import { indices, pick } from '../../../numeric/summaries';
import { crossCounts } from '../../present/distributions';
import type { Options } from './definition';

/** Whole numbers with no more values than this, each used about four times or more, are codes. */
const MAX_CODES = 5;

/** With more levels than this, a column is an identifier or free text. */
const MAX_LEVELS = 40;

/** Lists run overall first, then by group. */
export interface Variable {
  name: string;
  missing: number[];
  /** For numbers and dates. */
  descriptions?: Description[];
  /** For what is shown as categories. */
  categories?: { factor: Factor; counts: number[][] };
  difference: number;
}

function isCoded(values: Float64Array): boolean {
  const seen = new Set<number>();
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (!Number.isInteger(value) || seen.add(value).size > MAX_CODES) return false;
  }
  return seen.size > 1 && 4 * seen.size <= values.length;
}

/** Undefined where the column has too many levels to list. */
export function summarize(
  sample: Sample,
  name: string,
  groups: Factor | undefined,
  options: Options,
): Variable | undefined {
  const { values, levels, censoring, type } = sample.column(name);
  const sets = [indices(sample.size), ...(groups?.members ?? [])];
  const recorded = sets.map((members) => members.filter((i) => !Number.isNaN(values[i])));
  const missing = sets.map((members, g) => members.length - recorded[g].length);
  const descriptions = levels
    ? undefined
    : recorded.map((members) =>
        describeValues(pick(values, members), censoring ? pick(censoring, members) : []),
      );
  const looksCoded = type === 'number' && !censoring && !options.continuous.includes(name) && isCoded(values);
  if (descriptions && !looksCoded && !options.categorical.includes(name)) {
    return {
      name,
      missing,
      descriptions,
      difference: standardizedDifference(descriptions.slice(1), meanDistance),
    };
  }
  const factor = sample.factor(name);
  if (factor.levels.length > MAX_LEVELS) return undefined;
  const byGroup = groups ? crossCounts(factor, groups) : [];
  return {
    name,
    missing,
    descriptions,
    categories: { factor, counts: [...crossCounts(factor), ...byGroup] },
    difference: standardizedDifference(byGroup, shareDistance),
  };
}
