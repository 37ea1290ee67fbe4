/** A parameter of a curve as one value, one for each group, or a linear model in other columns. */
import type { Sample } from '../../data/sample';
import type { Curve } from '../../formula/curve';
import type { LibraryCurve } from '../../formula/curve-library';
import { type Profile, buildDesign } from '../../formula/design';
import { type Expression, quoteName } from '../../formula/expression';
import { columnAt } from '../../numeric/matrix';
import { Refusal } from '../../refusal';
import { coefficientLabel } from '../present/coefficients';
import type { CurveOptions } from './resolve-curve';

export interface CurveParameter {
  /** "rate"; "rate (B)" for a group; "rate ~ age" or "rate ~ arm: B vs A" for the effect of a covariate. */
  name: string;
  /** The formula's parameter that it belongs to. */
  base: string;
  kind: 'value' | 'effect';
  level?: string;
  /** Completes "The …". Known for library curves only. */
  meaning?: string;
  unit?: string;
  /** Its interval is best made on the log scale. */
  positive?: boolean;
  lower: number;
  upper: number;
}

export interface Expansion {
  parameters: CurveParameter[];
  /** What takes the parameter's place in the curve. */
  formula: Expression;
  variables: string[];
  /** The columns that `formula` reads, in the sample or at new cases. */
  columns(profiles?: readonly Profile[]): Curve['columns'];
}

const nameNode = (name: string): Expression => ({ kind: 'name', name, at: 0, end: 0 });
const own = (values: Record<string, number> | undefined, name: string) =>
  values && Object.hasOwn(values, name) ? values[name] : undefined;

function plainParameter(
  sample: Sample,
  options: CurveOptions & { outcome?: string },
  name: string,
  library?: LibraryCurve,
): CurveParameter {
  const [lower, upper] = [own(options.minimum, name) ?? -Infinity, own(options.maximum, name) ?? Infinity];
  if (!(lower < upper))
    throw new Refusal(
      `The lowest allowed value of ${name} is not below its highest. Correct one, or fix the parameter.`,
      'minimum',
    );
  const known = library?.parameters.find((parameter) => parameter.name === name);
  const column =
    known?.unit &&
    { x: options.x ?? options.time ?? options.predictors?.[0], y: options.outcome }[known.unit];
  const unit = column && sample.has(column) ? sample.unit(column) : undefined;
  return {
    name,
    base: name,
    kind: 'value',
    meaning: known?.meaning,
    unit,
    positive: known?.positive,
    lower,
    upper,
  };
}

export function expandParameter(
  sample: Sample,
  options: CurveOptions,
  name: string,
  library?: LibraryCurve,
): Expansion {
  const plain = plainParameter(sample, options, name, library);
  const { group, byGroup, covariates = [] } = options;
  const isGrouped =
    group !== undefined && byGroup !== undefined && (byGroup.length === 0 || byGroup.includes(name));
  if (group === undefined && byGroup?.length)
    throw new Refusal(
      'Parameters are to differ by group, but there is no group. Choose the group column.',
      'group',
    );
  const terms = covariates.filter(({ parameter }) => parameter === name).map(({ term }) => term);
  if (isGrouped) terms.unshift(`factor(${quoteName(group)})`);
  if (terms.length === 0)
    return { parameters: [plain], formula: nameNode(name), variables: [], columns: () => [] };

  const design = buildDesign(sample, terms, { intercept: !isGrouped });
  const parameters = design.coefficients.map((coefficient): CurveParameter => {
    const { kind, term, level } = coefficient;
    if (kind === 'intercept') return plain;
    if (isGrouped && term === terms[0]) return { ...plain, name: `${name} (${level})`, level };
    const label = coefficientLabel(coefficient);
    const meaning = plain.meaning && `change in the ${plain.meaning} with ${label}`;
    return {
      name: `${name} ~ ${label}`,
      base: name,
      kind: 'effect',
      meaning,
      lower: -Infinity,
      upper: Infinity,
    };
  });
  const columnName = (j: number) => `column of ${parameters[j].name}`;
  const variables = design.variables.map((variable) => variable.name);
  const products = parameters.map((parameter, j): Expression =>
    parameter === plain
      ? nameNode(name)
      : { kind: 'binary', operator: '*', left: nameNode(parameter.name), right: nameNode(columnName(j)) },
  );
  return {
    parameters,
    formula: products.reduce((left, right) => ({ kind: 'binary', operator: '+', left, right })),
    variables,
    columns(profiles) {
      const narrowed = profiles?.map((profile) =>
        Object.fromEntries(Object.entries(profile).filter(([key]) => variables.includes(key))),
      );
      const x = narrowed ? design.encode(narrowed) : design.x;
      return parameters.flatMap((parameter, j) =>
        parameter === plain ? [] : { name: columnName(j), values: columnAt(x, j) },
      );
    },
  };
}
