/** An outcome's detection limits, from `<` and `>` cells, a flag column, assay limits or a column of upper ends. */
import type { Sample } from '../../data/sample';
import { ABOVE, BELOW, EXACT, cellText } from '../../data/table';
import { Refusal } from '../../refusal';
import type { Check } from '../../report/result';
import { count, formatPercent, listOf } from '../../report/words';
import * as field from '../frame/fields';
import type { About } from '../frame/fields';

/** Beside BELOW, EXACT and ABOVE: known only to lie between two finite limits. */
export const WITHIN = 2;

/** With more than this share censored, the results rest mostly on the assumed shape of the errors. */
const MOSTLY_CENSORED = 0.5;

const YES = /^(1|y|yes|true|censored|blq|bql|below|above)$/i;
const NO = /^(0|n|no|false|uncensored|observed|exact|detected)$/i;

type Changes = Partial<About>;
const folded = { step: 'variables', advanced: true } as const;

export const censored = (changes?: Changes) =>
  field.optional(
    field.column({
      label: 'Column that marks limits',
      help: '1 or yes where the outcome is a detection limit and not a measurement. Not needed for cells such as <50.',
      accepts: 'group',
      ...folded,
      ...changes,
    }),
  );

export const censoring = (changes?: Changes) =>
  field.choice({
    label: 'Marked values are',
    help: 'Which side of the recorded limit the true value lies on.',
    choices: { left: 'Below the limit', right: 'Above the limit' },
    default: 'left',
    when: (options) => options.censored !== undefined,
    ...folded,
    ...changes,
  });

export const upper = (changes?: Changes) =>
  field.optional(
    field.column({
      label: 'Upper end of a range',
      help: 'For results known only as a range. The outcome then holds the lower end, and an exact result is in both.',
      accepts: 'censored',
      keepMissing: true,
      ...folded,
      ...changes,
    }),
  );

export const lowerLimit = (changes?: Changes) =>
  field.optional(
    field.number({
      label: 'Lower limit of the assay',
      help: 'Outcomes at or below it count as below the limit.',
      ...folded,
      ...changes,
    }),
  );

export const upperLimit = (changes?: Changes) =>
  field.optional(
    field.number({
      label: 'Upper limit of the assay',
      help: 'Outcomes at or above it count as above the limit.',
      ...folded,
      ...changes,
    }),
  );

export interface LimitOptions {
  outcome: string;
  censored?: string;
  censoring?: 'left' | 'right';
  upper?: string;
  lowerLimit?: number;
  upperLimit?: number;
}

export interface Limits {
  /** Equal in an exact row; −∞ or ∞ on an open side. */
  lower: Float64Array;
  upper: Float64Array;
  /** BELOW, EXACT, ABOVE or WITHIN, as a figure's `censoring` takes them. */
  sides: Int8Array;
  /** The value, the limit or the middle of the range: for plots and starting values. */
  values: Float64Array;
  censoredCount: number;
}

function applyFlags(sample: Sample, name: string, side: number, sides: Int8Array): void {
  const { levels, members } = sample.factor(name);
  levels.forEach((level, code) => {
    if (YES.test(level))
      for (const i of members[code])
        sides[i] ||= /above/i.test(level) ? ABOVE : /^(b|below)/i.test(level) ? BELOW : side;
    else if (!NO.test(level)) {
      throw new Refusal(
        `${name} has "${level}" in row ${sample.rows[members[code][0]]}. Mark a limit with 1 or yes, and a measured value with 0 or no.`,
        'censored',
      );
    }
  });
}

function applyRanges(
  sample: Sample,
  outcome: string,
  name: string,
  limits: Omit<Limits, 'censoredCount'>,
): void {
  const [ends, endSides] = [sample.numbers(name), sample.censoring(name)];
  const { lower, upper: uppers, sides, values } = limits;
  for (let i = 0; i < sample.size; i++) {
    const isOpen = sides[i] === BELOW || sides[i] === ABOVE;
    if (isOpen && (Number.isNaN(ends[i]) || ends[i] === values[i])) continue;
    if (Number.isNaN(ends[i])) {
      throw new Refusal(
        `${name} is empty in row ${sample.rows[i]}. ` +
          `Repeat the outcome there if it is exact, or write the outcome as >${values[i]} if it has ` +
          'no upper end.',
        'upper',
      );
    }
    if (ends[i] < values[i] || endSides[i] === BELOW) {
      const cells = [outcome, name].map((column) => `${column} is ${cellText(sample.column(column), i)}`);
      throw new Refusal(
        `In row ${sample.rows[i]} the range runs backwards: ${listOf(cells)}. Correct one of them.`,
        'upper',
      );
    }
    if (endSides[i] === ABOVE && sides[i] === BELOW)
      throw new Refusal(`Row ${sample.rows[i]} has neither a lower nor an upper end. Leave it out.`, 'upper');
    if (endSides[i] === ABOVE) [uppers[i], sides[i]] = [Infinity, ABOVE];
    else if (sides[i] === BELOW) uppers[i] = values[i] = ends[i];
    else if (ends[i] > values[i])
      [uppers[i], values[i], sides[i]] = [ends[i], (lower[i] + ends[i]) / 2, WITHIN];
  }
}

/** The `outcome` option must accept `censored`. */
export function takeLimits(sample: Sample, options: LimitOptions): Limits {
  const { outcome, lowerLimit: least = -Infinity, upperLimit: most = Infinity } = options;
  if (least >= most)
    throw new Refusal(
      'The lower limit of the assay is not below its upper limit. Correct one of them.',
      'lowerLimit',
    );
  const values = sample.numbers(outcome).slice();
  const sides = sample.censoring(outcome).slice();
  if (options.censored !== undefined)
    applyFlags(sample, options.censored, options.censoring === 'right' ? ABOVE : BELOW, sides);
  const limits = { lower: values.slice(), upper: values.slice(), sides, values };
  for (let i = 0; i < sample.size; i++) {
    if (sides[i] === BELOW) limits.lower[i] = -Infinity;
    if (sides[i] === ABOVE) limits.upper[i] = Infinity;
  }
  if (options.upper !== undefined) applyRanges(sample, outcome, options.upper, limits);
  let censoredCount = 0;
  for (let i = 0; i < sample.size; i++) {
    if (sides[i] === EXACT && values[i] <= least)
      [limits.lower[i], limits.upper[i], values[i], sides[i]] = [-Infinity, least, least, BELOW];
    if (sides[i] === EXACT && values[i] >= most)
      [limits.lower[i], limits.upper[i], values[i], sides[i]] = [most, Infinity, most, ABOVE];
    if (sides[i] !== EXACT) censoredCount++;
  }
  if (sides.every((side) => side === BELOW || side === ABOVE)) {
    throw new Refusal(
      `Every value of ${outcome} is beyond a detection limit${sample.leftOut}, ` +
        'so nothing can be estimated. Check how limits are marked, or add measured values.',
      'outcome',
    );
  }
  return { ...limits, censoredCount };
}

/** Says how many values are censored; nothing where none is. */
export function limitChecks({ sides, censoredCount }: Limits, outcome: string): Check[] {
  if (censoredCount === 0) return [];
  const kinds = [
    [BELOW, 'below a limit'],
    [ABOVE, 'above a limit'],
    [WITHIN, 'within a range'],
  ] as const;
  const parts = kinds
    .flatMap(([side, words]) =>
      sides.includes(side) ? { words, rows: sides.filter((other) => other === side).length } : [],
    )
    .map(({ words, rows }) => `${rows < censoredCount ? rows : rows > 1 ? 'all' : 'it is'} ${words}`);
  const share = censoredCount / sides.length;
  const caution =
    share > MOSTLY_CENSORED
      ? ' With so many, the results rest heavily on the assumed shape of the scatter.'
      : '';
  const message =
    `${outcome} has ${count(censoredCount, 'censored value')} (${formatPercent(share, 2)}): ` +
    `${listOf(parts)}. Each counts as lying somewhere in its range; no number was substituted.${caution}`;
  return [{ level: caution ? 'warning' : 'info', message }];
}
