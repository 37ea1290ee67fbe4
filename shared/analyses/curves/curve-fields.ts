/** The options that describe a curve, for every analysis that fits one. `resolveCurve` reads them. */
import { z } from 'zod';
import { parseCurve } from '../../formula/curve';
import { findLibraryCurve } from '../../formula/curve-library';
import { namesIn, renameInExpression } from '../../formula/expression';
import { renameInTerm, termColumns } from '../../formula/terms';
import * as field from '../frame/fields';
import type { About, Draft, Field, NameSource } from '../frame/fields';

type Changes = Partial<About>;

export const hasCurve = (options: Draft) => typeof options.curve === 'string' && options.curve !== '';

/** A library curve's parameters, or the names in a formula that are not columns. */
export function parameterNames(source: string, columnNames: readonly string[]): string[] {
  const library = findLibraryCurve(source);
  if (library) return library.parameters.map(({ name }) => name);
  return namesIn(parseCurve(source, columnNames)).filter(
    (name) => name !== 'pi' && !columnNames.includes(name),
  );
}

export const curveParameters: NameSource = (options, table) =>
  hasCurve(options)
    ? parameterNames(
        options.curve as string,
        table.columns.map(({ name }) => name),
      )
    : [];

export function curve(changes?: Changes): Field<string> {
  const about = {
    label: 'Curve',
    help: 'A curve from the library, or a formula in column and parameter names, such as a*exp(-k*time).',
    step: 'variables' as const,
    ...changes,
  };
  return {
    ...field.field(about, z.string().min(1), { kind: 'curve' }),
    role: {
      accepts: 'time',
      columns: (source, known) =>
        findLibraryCurve(source)
          ? []
          : namesIn(parseCurve(source, known)).filter((name) => known.includes(name)),
    },
    rename: (source, known, from, to) =>
      findLibraryCurve(source) ? source : renameInExpression(source, known, from, to),
  };
}

export const x = (changes?: Changes) =>
  field.optional(
    field.column({
      label: 'Horizontal axis',
      help: 'The dose, time or other column that the curve runs over.',
      accepts: 'time',
      when: (options) => findLibraryCurve(options.curve) !== undefined,
      ...changes,
    }),
  );

export const dose = (changes?: Changes) =>
  field.optional(
    field.column({
      label: 'Dose',
      help: 'The dose given. Left empty, clearance and volume are for a dose of 1.',
      accepts: 'number',
      when: (options) => findLibraryCurve(options.curve)?.formula.includes('dose') === true,
      ...changes,
    }),
  );

const parameterValues = (label: string, help: string) => (changes?: Changes) =>
  field.values({ label, help, names: curveParameters, when: hasCurve, advanced: true, ...changes });

export const start = parameterValues(
  'Starting values',
  'Rough guesses for the parameters. Those left empty are found automatically.',
);
export const fixed = parameterValues(
  'Fixed parameters',
  'Parameters that are held at a known value, such as a baseline of 0.',
);
export const minimum = parameterValues('Lowest allowed values', 'Bounds below which a parameter cannot go.');
export const maximum = parameterValues('Highest allowed values', 'Bounds above which a parameter cannot go.');

/** Goes with a `group` option. */
export const byGroup = (changes?: Changes) =>
  field.names({
    label: 'Parameters that differ by group',
    help: 'The others are shared. With none chosen, every parameter differs.',
    names: curveParameters,
    when: (options) => hasCurve(options) && options.group !== undefined,
    ...changes,
  });

export interface ParameterCovariate {
  parameter: string;
  term: string;
}

export function covariates(changes?: Changes): Field<ParameterCovariate[]> {
  return {
    ...field.records({
      label: 'Predictors of a parameter',
      help: 'Each line lets one parameter of the curve change with a column, or with an interaction such as a:b.',
      row: z.strictObject({ parameter: z.string().min(1), term: z.string().min(1) }),
      columns: [
        { id: 'parameter', label: 'Parameter', type: 'text' },
        { id: 'term', label: 'Changes with', type: 'text' },
      ],
      when: hasCurve,
      advanced: true,
      ...changes,
    }),
    role: {
      accepts: 'variable',
      columns: (lines, known) => lines.flatMap(({ term }) => termColumns(term, known)),
    },
    rename: (lines, known, from, to) =>
      lines.map((line) => ({ ...line, term: renameInTerm(line.term, known, from, to) })),
  };
}
