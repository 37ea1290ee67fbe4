/** From the options that describe a curve to the curve itself, on the sample's rows or on new cases. */
import type { Sample } from '../../data/sample';
import { type Curve, parseCurve, substitute } from '../../formula/curve';
import { CURVE_LIBRARY, type LibraryCurve, findLibraryCurve } from '../../formula/curve-library';
import type { Profile } from '../../formula/design';
import { type Expression, namesIn, quoteName } from '../../formula/expression';
import { median } from '../../numeric/summaries';
import { Refusal } from '../../refusal';
import { listOf } from '../../report/words';
import { type ParameterCovariate, parameterNames } from './curve-fields';
import { type CurveParameter, type Expansion, expandParameter } from './curve-parameters';

/** Second derivatives grow with the square of this. */
const MAX_PARAMETERS = 60;

export interface CurveOptions {
  curve: string;
  x?: string;
  time?: string;
  predictors?: string[];
  dose?: string;
  start?: Record<string, number>;
  fixed?: Record<string, number>;
  minimum?: Record<string, number>;
  maximum?: Record<string, number>;
  /** `group` counts only in an analysis that has `byGroup`. */
  group?: string;
  byGroup?: string[];
  covariates?: ParameterCovariate[];
}

export interface CurveModel {
  /** What is fitted: fixed parameters are numbers in it, and groups and covariates have their own parameters. */
  curve: Curve;
  parameters: CurveParameter[];
  lower: Float64Array;
  upper: Float64Array;
  /** The curve before groups and covariates. */
  pooled: Curve;
  library?: LibraryCurve;
  /** The formula in the sheet's column names. */
  text: string;
  /** The column for the horizontal axis. */
  x: string;
  /** Every column of the sheet that the curve reads. */
  variables: string[];
  /** The curve at new cases. A variable left out takes its median or its reference level. */
  at(profiles: readonly Profile[]): Curve;
  /** As `at`, for another formula in the curve's own parameter names, such as a half-life. */
  quantityAt(formula: Expression, profiles: readonly Profile[]): Curve;
}

/** For each column name in the formula, the sheet's column; none for a dose that is taken as 1. */
function formulaColumns(sample: Sample, options: CurveOptions, tree: Expression, library?: LibraryCurve) {
  if (!library) {
    const names = namesIn(tree).filter((name) => sample.has(name));
    if (names.length === 0) {
      if (!/^[\w-]+$/.test(options.curve)) {
        const columns = listOf(
          sample.table.columns.map(({ name }) => name),
          8,
          'or',
        );
        throw new Refusal(
          `The formula uses no column of the data. Spell one as in the sheet, capitals too: ${columns}.`,
          'curve',
        );
      }
      const ids = listOf(
        CURVE_LIBRARY.map(({ id }) => id),
        30,
        'or',
      );
      throw new Refusal(
        `The curve uses no column of the data. Spell columns as in the sheet, or choose a library curve: ${ids}.`,
        'curve',
      );
    }
    const along =
      [options.x, options.time].find((name) => name !== undefined && names.includes(name)) ?? names[0];
    return [along, ...names.filter((name) => name !== along)].map((name) => ({
      name,
      column: name as string | undefined,
    }));
  }
  const x =
    options.x ?? options.time ?? (options.predictors?.length === 1 ? options.predictors[0] : undefined);
  if (x === undefined || !sample.has(x))
    throw new Refusal('A library curve needs a column to run over. Choose the horizontal axis ("x").', 'x');
  const negative = library.overDose ? sample.numbers(x).findIndex((value) => value < 0) : -1;
  if (negative >= 0) {
    throw new Refusal(
      `${x} is negative in row ${sample.rows[negative]}, where this curve is not defined. ` +
        `If ${x} is a logarithm, choose the dose-response curve for log10 doses, or a logistic curve.`,
      'x',
    );
  }
  return [
    { name: 'x', column: x },
    ...(namesIn(tree).includes('dose') ? [{ name: 'dose', column: options.dose }] : []),
  ];
}

function refuseUnknownNames(
  sample: Sample,
  options: CurveOptions,
  names: string[],
  expanded: string[],
): void {
  const { start = {}, fixed = {}, minimum = {}, maximum = {}, byGroup = [], covariates = [] } = options;
  const uses = {
    start: Object.keys(start).filter((name) => !expanded.includes(name)),
    fixed: Object.keys(fixed),
    minimum: Object.keys(minimum),
    maximum: Object.keys(maximum),
    byGroup,
    covariates: covariates.map(({ parameter }) => parameter),
  };
  for (const [option, used] of Object.entries(uses)) {
    const unknown = used.find((name) => !names.includes(name));
    if (unknown !== undefined) {
      const cause = sample.has(unknown)
        ? 'is a column of the data, so it cannot be a parameter'
        : 'is not a parameter of the curve';
      throw new Refusal(`${unknown} ${cause}. The parameters are ${listOf(names, 20)}.`, option);
    }
    const held =
      option === 'byGroup' || option === 'covariates'
        ? used.find((name) => Object.hasOwn(fixed, name))
        : undefined;
    if (held)
      throw new Refusal(`${held} is fixed, so it cannot also vary. Remove it from one of the two.`, option);
  }
}

function refuseUnfittable(sample: Sample, count: number): void {
  if (count === 0)
    throw new Refusal(
      'The curve has no parameter to estimate. Write one into it, as in a*time, or free a fixed one.',
      'curve',
    );
  if (count > MAX_PARAMETERS)
    throw new Refusal(
      `The curve has ${count} parameters; the most is ${MAX_PARAMETERS}. Let fewer of them differ by group.`,
      'curve',
    );
  if (sample.size <= count) {
    throw new Refusal(
      `Too few rows: the curve has ${count} parameters and there are only ${sample.size} rows${sample.leftOut}. Choose a simpler curve or add data.`,
    );
  }
}

function profileNumbers(sample: Sample, column: string, profiles: readonly Profile[]): Float64Array {
  let typical: number | undefined;
  return Float64Array.from(profiles, ({ [column]: value = (typical ??= median(sample.numbers(column))) }) => {
    if (value !== '' && Number.isFinite(Number(value))) return Number(value);
    throw new Refusal(`"${value}" is not a number. Give a number for ${column}.`);
  });
}

export function resolveCurve(sample: Sample, options: CurveOptions): CurveModel {
  const columnNames = sample.table.columns.map(({ name }) => name);
  const library = findLibraryCurve(options.curve);
  const tree = library ? parseCurve(library.formula) : parseCurve(options.curve, columnNames);
  const inputs = formulaColumns(sample, options, tree, library);
  const names = parameterNames(options.curve, columnNames);
  const fixed = new Map(
    Object.entries(options.fixed ?? {}).map(([name, value]): [string, Expression] => [
      name,
      { kind: 'number', value },
    ]),
  );
  const free = names.filter((name) => !fixed.has(name));
  const expansions: Expansion[] = free.map((name) => expandParameter(sample, options, name, library));
  const parameters = expansions.flatMap((expansion) => expansion.parameters);
  refuseUnknownNames(
    sample,
    options,
    names,
    parameters.map(({ name }) => name),
  );
  refuseUnfittable(sample, parameters.length);

  const replacements = new Map([
    ...fixed,
    ...expansions.map(({ formula }, j) => [free[j], formula] as const),
  ]);
  const variables = [
    ...new Set([
      ...inputs.flatMap(({ column }) => column ?? []),
      ...expansions.flatMap((expansion) => expansion.variables),
    ]),
  ];
  function build(formula: Expression, profiles?: readonly Profile[]): Curve {
    const unknown = profiles?.flatMap(Object.keys).find((name) => !variables.includes(name));
    if (unknown !== undefined)
      throw new Refusal(`${unknown} is not in the curve. Give values for ${listOf(variables)} only.`);
    const size = profiles?.length ?? sample.size;
    const read = (column: string) =>
      profiles ? profileNumbers(sample, column, profiles) : sample.numbers(column);
    const columns = inputs.map(({ name, column }) => ({
      name,
      values: column ? read(column) : new Float64Array(size).fill(1),
    }));
    return {
      formula: substitute(formula, replacements),
      parameters: parameters.map(({ name }) => name),
      columns: [...columns, ...expansions.flatMap((expansion) => expansion.columns(profiles))],
      size,
    };
  }

  const curve = build(tree);
  const sheetName = (name: string) => inputs.find((input) => input.name === name)!.column;
  return {
    curve,
    parameters,
    lower: Float64Array.from(parameters, ({ lower }) => lower),
    upper: Float64Array.from(parameters, ({ upper }) => upper),
    pooled: {
      formula: substitute(tree, fixed),
      parameters: free,
      columns: curve.columns.slice(0, inputs.length),
      size: sample.size,
    },
    library,
    text:
      library?.formula.replace(/\b(x|dose)\b/g, (name) =>
        sheetName(name) ? quoteName(sheetName(name)!) : '1',
      ) ?? options.curve,
    x: inputs[0].column!,
    variables,
    at: (profiles) => build(tree, profiles),
    quantityAt: build,
  };
}
