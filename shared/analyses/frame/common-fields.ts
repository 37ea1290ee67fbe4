/** Options that mean the same in every analysis. Each takes changes to its words or place. */
import { z } from 'zod';
import { termColumns } from '../../formula/terms';
import * as field from './fields';
import type { About, ColumnKind, Field, NameSource } from './fields';

type Changes = Partial<About>;

export const outcome = (changes?: Changes & { accepts?: ColumnKind }) =>
  field.column({
    label: 'Outcome',
    help: 'The measurement you want to study.',
    accepts: 'number',
    ...changes,
  });

export const predictors = (changes?: Changes & { min?: number }) =>
  field.terms({ label: 'Predictors', help: 'What the outcome may depend on.', ...changes });

export const group = (changes?: Changes & { uncompared?: boolean }) =>
  field.column({
    label: 'Group',
    help: 'The column that says which group a row is in.',
    accepts: 'group',
    ...changes,
  });

export const subject = (changes?: Changes) =>
  field.column({
    label: 'Patient',
    help: 'The column that says whose row it is.',
    accepts: 'group',
    ...changes,
  });

export const time = (changes?: Changes) =>
  field.column({ label: 'Time', help: 'When each row was measured.', accepts: 'time', ...changes });

export const intercept = (changes?: Changes) =>
  field.flag({
    label: 'Include an intercept',
    help: 'Turn off only if the outcome must be zero when every predictor is.',
    default: true,
    advanced: true,
    ...changes,
  });

export const tau = (initial: number[], changes?: Changes & { presets?: Record<string, number[]> }) =>
  field.numbers({
    label: 'Quantiles',
    help: 'Between 0 and 1: 0.5 is the median, 0.9 the 90th percentile.',
    above: 0,
    below: 1,
    fewest: 1,
    default: initial,
    presets: { Median: [0.5], Quartiles: [0.25, 0.5, 0.75], 'Low, middle, high': [0.1, 0.5, 0.9] },
    ...changes,
  });

export const level = (changes?: Changes) =>
  field.number({
    label: 'Confidence level',
    help: '0.95 gives 95% intervals.',
    above: 0,
    below: 1,
    default: 0.95,
    advanced: true,
    ...changes,
  });

export const seed = (changes?: Changes) =>
  field.number({
    label: 'Random seed',
    help: 'The same seed gives the same result again.',
    integer: true,
    min: 0,
    max: 2 ** 32 - 1,
    default: 1,
    advanced: true,
    ...changes,
  });

export const diagnostics = (changes?: Changes & { default?: boolean }) =>
  field.flag({
    label: 'Look for influential cases',
    help: 'Shows whether the result hinges on a few patients.',
    default: true,
    step: 'diagnostics',
    ...changes,
  });

/** A `when` for options that refine the diagnostics. */
export const withDiagnostics = (options: field.Draft) => options.diagnostics === true;

/** The terms chosen as `predictors`. */
export const chosenTerms: NameSource = (options) => (options.predictors as string[] | undefined) ?? [];

/** The columns behind those terms. */
export const chosenVariables: NameSource = (options, table) => {
  const known = table.columns.map(({ name }) => name);
  return [...new Set(chosenTerms(options, table).flatMap((term) => termColumns(term, known)))];
};

export const predict = (changes?: Changes & { names?: NameSource }) =>
  field.profiles({
    label: 'Predict for new cases',
    help: 'A value left empty is taken as the median, or the reference level.',
    names: chosenVariables,
    advanced: true,
    ...changes,
  });

const reference: Field<Record<string, string | number>> = {
  ...field.field(
    { label: 'Reference levels', help: 'The level that the others are compared with.', step: 'variables' },
    z.record(z.string(), field.levelValue).default({}),
    { kind: 'references' },
  ),
  rename: (levels, _, from, to) => field.renameKey(levels, from, to),
};

/** Added to every analysis that reads data, and applied before it runs. */
export const SAMPLE_FIELDS = {
  reference,
  exclude: field.rows({
    label: 'Leave out rows',
    help: 'Row numbers, such as 4, 10-12. The sheet is not changed, and the result lists them.',
    step: 'variables',
    advanced: true,
  }),
  substitute: field.choice({
    label: 'Values beyond a detection limit',
    help: 'For columns that must be exact numbers. Substituting biases results, and is reported.',
    choices: {
      none: 'Do not substitute',
      limit: 'Use the limit itself',
      half: 'Use half a lower limit',
      root2: 'Use a lower limit divided by √2',
    },
    default: 'none',
    step: 'variables',
    advanced: true,
  }),
};

/** Added to every analysis that declares `refit`. */
export const refitWithout = field.rows({
  label: 'Refit without rows',
  help: 'Shows the fit with and without these rows, side by side.',
  step: 'diagnostics',
});
