/** Everything that follows from the options without fitting: the limits, the mean, and the scale's predictors. */
import type { Factor, Sample } from '../../../data/sample';
import { type Curve, parseCurve } from '../../../formula/curve';
import { type Design, type Profile, buildDesign } from '../../../formula/design';
import { type Expression, namesIn, quoteName } from '../../../formula/expression';
import { type Matrix, submatrix } from '../../../numeric/matrix';
import { Refusal } from '../../../refusal';
import { listOf } from '../../../report/words';
import { parameterNames } from '../curve-fields';
import { type Limits, takeLimits } from '../limits';
import { type CurveModel, resolveCurve } from '../resolve-curve';
import { horizontalAxis } from './curve-figure';
import type { Options } from './fields';

/** More curves than this in one figure cannot be told apart. */
const MOST_SERIES = 8;
/** Refitting without each case costs the square of the rows. */
const MOST_REFITTED_ROWS = 5000;
const MOST_COEFFICIENTS = 200;

interface MeanPart {
  /** One of these two is set. */
  model?: CurveModel;
  design?: Design;
  mean: Curve | Matrix;
  names: string[];
  variables: string[];
  /** The column for the horizontal axis; none in a linear model without a numeric predictor. */
  x?: string;
  at(profiles: readonly Profile[]): Curve | Matrix;
}

export interface Setup extends MeanPart {
  sample: Sample;
  options: Options;
  limits: Limits;
  /** The groups that get a curve each. */
  series?: Factor;
  /** The user's own derived quantities. */
  formulas: Expression[];
  /** What the scale may change with; undefined where that is not asked for, or there is nothing. */
  scale?: { z: Matrix; names: string[]; terms: string[] };
}

function meanPart(sample: Sample, options: Options): MeanPart {
  const { curve, predictors } = options;
  if (curve !== undefined) {
    if (options.linear)
      throw new Refusal(
        'A curve was given for a linear model. Remove the curve, or turn "linear" off.',
        'curve',
      );
    const model = resolveCurve(sample, { ...options, curve });
    const unused = predictors.find((term) => !model.variables.includes(term));
    if (unused)
      throw new Refusal(
        `${unused} is a predictor, but the curve does not use it. Write it into the curve, or give predictors without a curve.`,
        'predictors',
      );
    return {
      model,
      mean: model.curve,
      names: model.curve.parameters,
      variables: model.variables,
      x: model.x,
      at: model.at,
    };
  }
  if (predictors.length === 0 && !options.linear)
    throw new Refusal('Choose a curve, or give predictors for a linear model.', 'curve');
  const forCurves = (
    ['x', 'dose', 'group', 'start', 'fixed', 'minimum', 'maximum', 'covariates', 'derived'] as const
  ).find((name) => Object.keys(options[name] ?? {}).length > 0);
  if (forCurves)
    throw new Refusal(
      `"${forCurves}" applies to curves only. Remove it; in a linear model, columns go among the predictors.`,
      forCurves,
    );
  const design = buildDesign(sample, predictors);
  if (design.x.cols > MOST_COEFFICIENTS)
    throw new Refusal(
      `The model has ${design.x.cols} coefficients; the most is ${MOST_COEFFICIENTS}. Remove predictors.`,
      'predictors',
    );
  return {
    design,
    mean: design.x,
    names: design.coefficients.map(({ name }) => name),
    variables: design.variables.map(({ name }) => name),
    x: design.variables.find(({ levels }) => !levels)?.name,
    at: design.encode,
  };
}

function scalePart(sample: Sample, options: Options, { model, design: own }: MeanPart): Setup['scale'] {
  const isChosen = options.scalePredictors.length > 0;
  const terms = isChosen ? options.scalePredictors : model ? [quoteName(model.x)] : options.predictors;
  if (terms.length === 0 && options.scaleModel)
    throw new Refusal('There is nothing for the scatter to change with. Choose a column.', 'scalePredictors');
  if (terms.length === 0 || !(options.scaleTest || options.scaleModel)) return undefined;
  // Over doses that span decades, a trend in the dose itself would single out the highest one.
  const along = !isChosen && model ? horizontalAxis({ sample, model }, model.x) : undefined;
  if (along?.axis.scale && options.scaleForm !== 'power')
    return {
      z: { rows: sample.size, cols: 1, data: along.positions.map(Math.log) },
      names: [`log ${model!.x}`],
      terms,
    };
  const { x, coefficients } = (!isChosen && own) || buildDesign(sample, terms, { allowSingular: !isChosen });
  const z = submatrix(x, null, [...coefficients.keys()].slice(1));
  const names = coefficients.slice(1).map(({ name, kind }, j) => {
    if (options.scaleForm !== 'power' || kind !== 'number') return name;
    for (let i = 0; i < z.rows; i++) {
      if (z.data[i * z.cols + j] <= 0)
        throw new Refusal(
          `${name} is not above zero in row ${sample.rows[i]}, so the scatter cannot be a power of it. Use the exponential form.`,
          'scaleForm',
        );
      z.data[i * z.cols + j] = Math.log(z.data[i * z.cols + j]);
    }
    return `log ${name}`;
  });
  return { z, names, terms };
}

function refuseBadTails({ errors, nu, gamma, skew }: Options): void {
  if (gamma !== undefined && errors !== 'contaminated')
    throw new Refusal(
      'γ ("gamma") belongs to contaminated normal errors. Remove it, or choose those.',
      'gamma',
    );
  if (nu === undefined) return;
  if (errors === 'normal')
    throw new Refusal('Normal errors have no tail parameter. Remove ν ("nu"), or choose t errors.', 'nu');
  if (errors === 'contaminated' && nu >= 1)
    throw new Refusal(
      'For contaminated errors ν ("nu") is the share of outliers. Give a value below 1.',
      'nu',
    );
  const least = { t: 1, slash: 0.5, contaminated: 0 }[errors];
  if (skew && nu <= least)
    throw new Refusal(
      `Skewed ${errors} errors have no mean unless ν ("nu") is above ${least}. Give a larger value.`,
      'nu',
    );
}

function derivedFormulas(sample: Sample, { curve, derived }: Options): Expression[] {
  return derived.map((source) => {
    const names = parameterNames(
      curve!,
      sample.table.columns.map(({ name }) => name),
    );
    const tree = parseCurve(source);
    const unknown = namesIn(tree).find((name) => name !== 'pi' && !names.includes(name));
    if (unknown !== undefined)
      throw new Refusal(
        `${unknown} is not a parameter of the curve. Write ${source} in ${listOf(names, 20)}.`,
        'derived',
      );
    return tree;
  });
}

function refuseBadDiagnostics(sample: Sample, { deletion, diagnostics, shiftRow }: Options): void {
  if (diagnostics && deletion === 'refit' && sample.size > MOST_REFITTED_ROWS) {
    throw new Refusal(
      `Refitting without each case is limited to ${MOST_REFITTED_ROWS} rows. Choose the one-step approximation.`,
      'deletion',
    );
  }
  if (shiftRow.length > 1 || shiftRow.some((row) => !sample.rows.includes(row)))
    throw new Refusal('The row to move must be one of those analysed. Give one row number.', 'shiftRow');
}

export function setUp(sample: Sample, options: Options): Setup {
  refuseBadTails(options);
  refuseBadDiagnostics(sample, options);
  sample.varying(options.outcome);
  const limits = takeLimits(sample, options);
  const part = meanPart(sample, options);
  if (part.model) sample.varying(part.model.x);
  if (options.predict.length > 0) part.at(options.predict);
  const grouping =
    options.group ??
    part.design?.variables.find(({ levels }) => levels)?.name ??
    part.variables.find((name) => sample.column(name).levels);
  const factor =
    grouping !== undefined && part.variables.includes(grouping) ? sample.factor(grouping) : undefined;
  const series =
    factor && (factor.levels.length <= MOST_SERIES || options.group !== undefined) ? factor : undefined;
  return {
    ...part,
    sample,
    options,
    limits,
    series,
    formulas: derivedFormulas(sample, options),
    scale: scalePart(sample, options, part),
  };
}
