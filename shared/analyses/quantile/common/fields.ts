/** Options, and their checks, that the quantile analyses share. */
import type { Sample } from '../../../data/sample';
import { type Design, type DesignSettings, buildDesign } from '../../../formula/design';
import { Refusal } from '../../../refusal';
import { listOf } from '../../../report/words';
import { chosenVariables } from '../../frame/common-fields';
import * as field from '../../frame/fields';

/** Each quantile is a fit, a set of tables and several figures. */
const MOST_LEVELS = 25;

/** Beyond this, 1 − τ is lost in rounding. */
const EXTREME_LEVEL = 1e-6;

/** A pivot costs k², and a fit takes several times k of them. */
const MOST_COEFFICIENTS = 500;

/** Counts are expanded to rows, so they have the limit of the sheet. */
const MOST_COUNTED = 2_000_000;

export const weights = field.optional(
  field.column({
    label: 'Weights',
    help: 'A column that says how much each row counts.',
    accepts: 'number',
    advanced: true,
  }),
);

export const bandwidth = (changes?: Partial<field.About>) =>
  field.choice({
    label: 'Bandwidth',
    help: 'How wide a window estimates the density at the quantile.',
    choices: { 'hall-sheather': 'Hall-Sheather', bofinger: 'Bofinger (wider)' },
    default: 'hall-sheather',
    advanced: true,
    ...changes,
  });

export const replicates = (when: field.About['when']) =>
  field.number({
    label: 'Bootstrap replicates',
    help: 'More give steadier limits, and take longer.',
    integer: true,
    min: 50,
    max: 100_000,
    default: 1000,
    advanced: true,
    when,
  });

export const plotAgainst = (changes?: Partial<field.About>) =>
  field.name({
    label: 'Plot against',
    help: 'The predictor on the horizontal axis; the first numeric one unless chosen.',
    names: chosenVariables,
    advanced: true,
    ...changes,
  });

/** The quantiles in increasing order, each once. */
export function levelsOf(tau: readonly number[]): number[] {
  const levels = [...new Set(tau)].sort((a, b) => a - b);
  if (levels.length > MOST_LEVELS) {
    throw new Refusal(
      `${levels.length} quantiles are too many for one analysis. Choose at most ${MOST_LEVELS}.`,
      'tau',
    );
  }
  const extreme = levels.find((level) => Math.min(level, 1 - level) < EXTREME_LEVEL);
  if (extreme !== undefined) {
    throw new Refusal(
      `The quantile ${extreme} is too extreme to estimate. Choose one between 0.000001 and 0.999999.`,
      'tau',
    );
  }
  return levels;
}

export function requireAmong(
  name: string | undefined,
  names: readonly string[],
  what: string,
  option: string,
): void {
  if (name === undefined || names.includes(name)) return;
  const cure =
    names.length > 0 ? `Choose from ${listOf(names, 12, 'or')}.` : 'The model has none: leave this empty.';
  throw new Refusal(`${name} is not ${what}. ${cure}`, option);
}

export interface ModelOptions {
  outcome: string;
  predictors: string[];
  intercept?: boolean;
  weights?: string;
  weightKind?: 'importance' | 'frequency';
  against?: string;
}

function weightedRows(sample: Sample, name: string, areCounts: boolean): Sample {
  const values = sample.numbers(name);
  const bad = values.findIndex((value) => value < 0 || (areCounts && !Number.isInteger(value)));
  if (bad >= 0) {
    const need = areCounts ? 'Counts must be whole numbers, zero or more' : 'Weights must be zero or more';
    throw new Refusal(
      `${name} is ${values[bad]} in row ${sample.rows[bad]}. ${need}: correct it, or leave that row out.`,
      'weights',
    );
  }
  if (areCounts && values.reduce((total, value) => total + value) > MOST_COUNTED) {
    throw new Refusal(
      `The counts in ${name} add up to more than 2 million, the most that can be analysed. Use a sample.`,
      'weights',
    );
  }
  const used = [...values.keys()].filter((i) => values[i] > 0);
  if (used.length === 0)
    throw new Refusal(`${name} is zero in every row. Choose another column of weights.`, 'weights');
  return used.length === sample.size ? sample : sample.subset(used);
}

/** The rows that carry weight, and their design. */
export function checkedDesign(
  all: Sample,
  options: ModelOptions,
  settings?: DesignSettings,
): { sample: Sample; design: Design } {
  const sample = options.weights
    ? weightedRows(all, options.weights, options.weightKind === 'frequency')
    : all;
  sample.varying(options.outcome);
  const design = buildDesign(sample, options.predictors, { intercept: options.intercept, ...settings });
  if (design.x.cols > MOST_COEFFICIENTS && !settings?.allowSingular) {
    throw new Refusal(
      `The model has ${design.x.cols} coefficients; the most is ${MOST_COEFFICIENTS}. Remove terms.`,
      'predictors',
    );
  }
  const variables = design.variables.map(({ name }) => name);
  requireAmong(options.against, variables, 'a predictor', 'against');
  return { sample, design };
}
