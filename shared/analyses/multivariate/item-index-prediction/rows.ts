/** The outcome, and which rows train the models, tune the cut-offs and test them. */
import type { Sample } from '../../../data/sample';
import { Random } from '../../../numeric/random';
import { indices } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Check } from '../../../report/result';
import { count, listOf, rowsPhrase } from '../../../report/words';
import type { Options } from './definition';

export const ROLES = { train: 'Training', validation: 'Validation', test: 'Test' };
export type Role = keyof typeof ROLES;

const FEWEST_OF_A_KIND = 2;
const FEW_EVENTS = 50;

export interface Rows extends Record<Role, Int32Array> {
  sample: Sample;
  y: Float64Array;
  /** The event's name, for an outcome with two values. */
  event?: string;
  /** False where a ready-made score is judged on all rows. */
  isSplit: boolean;
  checks: Check[];
}

function rolesOf(
  sample: Sample,
  y: Float64Array,
  isBinary: boolean,
  options: Options,
): Record<Role, Int32Array> {
  const all = indices(sample.size);
  if (options.split !== undefined) {
    const { levels, codes } = sample.factor(options.split);
    const roles = levels.map((level) =>
      ['train', 'valid', 'test'].findIndex((word) => level.toLowerCase().startsWith(word)),
    );
    if (roles.includes(-1))
      throw new Refusal(
        `${options.split} holds "${levels[roles.indexOf(-1)]}". Use only the words train, validation and test.`,
        'split',
      );
    const [train, validation, test] = [0, 1, 2].map((role) => all.filter((i) => roles[codes[i]] === role));
    return { train, validation, test };
  }
  if (options.score !== undefined) return { train: all, validation: all, test: all };
  const random = new Random(options.seed);
  const strata = (isBinary ? [0, 1].map((kind) => all.filter((i) => y[i] === kind)) : [all]).map((rows) =>
    random.shuffle(rows),
  );
  const part = (from: number, to: number) =>
    Int32Array.from(
      strata.flatMap((rows) => [
        ...rows.subarray(Math.round(from * rows.length), Math.round(to * rows.length)),
      ]),
    );
  return { train: part(0, 0.6), validation: part(0.6, 0.8), test: part(0.8, 1) };
}

export function takeRows(given: Sample, options: Options): Rows {
  const { outcome, items, missing } = options;
  const columns = items.map((name) => given.numbers(name));
  const hasGap = (i: number) => columns.some((values) => Number.isNaN(values[i]));
  const gaps = Array.from(indices(given.size).filter(hasGap), (i) => given.rows[i]);
  const sample =
    missing === 'complete' && gaps.length > 0
      ? given.subset(indices(given.size).filter((i) => !hasGap(i)))
      : given;
  const checks: Check[] = [];
  if (gaps.length > 0)
    checks.push({
      level: 'warning',
      message:
        `${count(gaps.length, 'row has', 'rows have')} a missing item (${rowsPhrase(gaps)}), ` +
        `and ${missing === 'complete' ? 'so played no part' : 'the item’s mean was used there'}.`,
    });
  const { levels, codes } = sample.factor(outcome);
  const event = levels.length <= 2 ? String(options.event ?? levels.at(-1)) : undefined;
  if (event !== undefined && !levels.includes(event))
    throw new Refusal(
      `${outcome} has no value "${event}" in the rows used. Choose from ${listOf(levels, 2, 'or')}.`,
      'event',
    );
  const y =
    event === undefined
      ? sample.numbers(outcome)
      : Float64Array.from(codes, (code) => Number(levels[code] === event));
  const roles = rolesOf(sample, y, event !== undefined, options);
  const rarer = (rows: Int32Array) =>
    event === undefined
      ? rows.length >> 1
      : Math.min(...[0, 1].map((kind) => rows.filter((i) => y[i] === kind).length));
  const short = (Object.keys(ROLES) as Role[]).find((role) => rarer(roles[role]) < FEWEST_OF_A_KIND);
  if (short)
    throw new Refusal(
      `The ${ROLES[short].toLowerCase()} rows are too few, or nearly all have the same ${outcome}. This analysis needs more rows.`,
      'outcome',
    );
  if (event !== undefined && rarer(roles.test) < FEW_EVENTS)
    checks.push({
      level: 'warning',
      message: `Only ${rarer(roles.test)} of the rows that judge the score have the rarer outcome, so its measured performance is imprecise.`,
    });
  return { ...roles, sample, y, event, checks, isSplit: roles.test !== roles.train };
}
