/** The nine models of Marečková (2019), section 4.2.3: the controls alone, and four weightings without and with them. */
import { buildDesign } from '../../../formula/design';
import type { Job } from '../../../job';
import {
  type Problem,
  fitGroupLasso,
  largestLambda,
  meanOf,
  problemRows,
  validationTask,
} from '../../../models/indices/group-lasso';
import { bestPlace } from '../../../models/quantile/shrinkage-validation';
import { symmetricEigen } from '../../../numeric/decompositions';
import { type Split, folds } from '../../../numeric/folds';
import { columnAt, fromColumns, submatrix, times } from '../../../numeric/matrix';
import { Random } from '../../../numeric/random';
import { grid, indices, mean, pick, standardDeviation, sum } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { coefficientLabel } from '../../present/coefficients';
import type { Options } from './definition';
import type { Rows } from './rows';
import { type Items, standardized } from './scales';

const FOLDS = 10;
const PATH = { length: 30, end: 0.01 };

export interface Model {
  name: string;
  /** The fitted risk or mean in every row. */
  predictions: Float64Array;
  intercept: number;
  /** For each item: its part in its scale's score. Each scale's coefficient is their sum. Absent for the controls alone. */
  items?: Float64Array;
  /** For one SD of each control. */
  controls?: Float64Array;
}

export interface Tuning {
  lambdas: number[];
  /** For each row left out; empty where λ was given. */
  deviances: number[];
  lambda: number;
}

interface Inputs {
  rows: Rows;
  items: Items;
  controls: { columns: Float64Array[]; terms: number[][] };
  /** The outcome is divided by this while fitting, so that tolerances are free of its units. */
  unit: number;
}

function problemOf({ rows, unit }: Inputs, columns: Float64Array[], groups: number[][] = []): Problem {
  return {
    x: fromColumns([rows.y.map(() => 1), ...columns]),
    y: rows.y.map((value) => value / unit),
    groups,
    isBinary: rows.event !== undefined,
  };
}

const predict = ({ unit }: Inputs, { x, isBinary }: Problem, beta: Float64Array) =>
  meanOf(isBinary, times(x, beta)).map((value) => value * unit);

/** With no penalty, on scores with these weights (zero for a scale left out) and on the controls listed. */
function refit(
  inputs: Inputs,
  name: string,
  weights: Float64Array | undefined,
  controls: number[] | undefined,
): Model[] {
  const { rows, items, unit } = inputs;
  const kept = items.scales.filter((scale) => weights && scale.items.some((j) => weights[j] !== 0));
  const directions = kept
    .map((scale) => pick(weights!, scale.items))
    .map((own) => own.map((value) => value / Math.hypot(...own)));
  const problem = problemOf(inputs, [
    ...kept.map((scale, k) => times(submatrix(items.z, null, scale.items), directions[k])),
    ...(controls ?? []).map((c) => inputs.controls.columns[c]),
  ]);
  const beta = fitGroupLasso(problemRows(problem, rows.train), 0);
  if (!beta) return [];
  const parts = weights?.map(() => 0);
  kept.forEach((scale, k) =>
    scale.items.forEach((j, at) => (parts![j] = unit * beta[k + 1] * directions[k][at])),
  );
  const own =
    controls &&
    Float64Array.from(inputs.controls.columns, (_, c) =>
      controls.includes(c) ? unit * beta[1 + kept.length + controls.indexOf(c)] : 0,
    );
  return [
    {
      name,
      predictions: predict(inputs, problem, beta),
      intercept: unit * beta[0],
      items: parts,
      controls: own,
    },
  ];
}

function foldsOf({ sample, train }: Rows, { fold, seed }: Options): Split[] {
  const all = indices(train.length);
  if (fold === undefined) return folds(all, FOLDS, new Random(seed, 1));
  const codes = pick(sample.factor(fold).codes, train);
  if (codes.includes(-1) || new Set(codes).size < 2)
    throw new Refusal(
      `${fold} must give every training row one of two or more folds. Complete it, or leave the choice empty.`,
      'fold',
    );
  return [...new Set(codes)].map((code) => ({
    train: all.filter((i) => codes[i] !== code),
    test: all.filter((i) => codes[i] === code),
  }));
}

async function lassoModels(
  inputs: Inputs,
  withControls: boolean,
  options: Options,
  job: Job,
): Promise<{ models: Model[]; tuning: Tuning }> {
  const { rows, items, controls, unit } = inputs;
  const [m, suffix] = [items.names.length, withControls ? ', with controls' : ''];
  const groups = [
    ...items.scales.map((scale) => scale.items.map((j) => j + 1)),
    ...(withControls && !options.forceControls
      ? controls.terms.map((term) => term.map((c) => c + m + 1))
      : []),
  ];
  const all = problemOf(
    inputs,
    [...Array.from(indices(m), (j) => columnAt(items.z, j)), ...(withControls ? controls.columns : [])],
    groups,
  );
  const problem = problemRows(all, rows.train);
  const largest = largestLambda(problem);
  const lambdas = Array.from(grid(0, Math.log(PATH.end), PATH.length), (log) => largest * Math.exp(log));
  const splits = options.lambda === undefined ? foldsOf(rows, options) : [];
  const losses = await job.map(
    validationTask,
    { problem, splits, lambdas },
    splits.length,
    'Choosing the penalty',
  );
  const lambda = options.lambda === undefined ? lambdas[bestPlace(losses)] : options.lambda / unit;
  const deviances =
    losses.length > 0
      ? lambdas.map((_, at) => (unit * unit * sum(losses.map((fold) => fold[at]))) / rows.train.length)
      : [];
  // At the largest λ every group is zero but for rounding.
  const beta = fitGroupLasso(problem, lambda * (1 + 1e-9));
  const tuning = { lambdas: lambdas.map((value) => value * unit), deviances, lambda: lambda * unit };
  if (!beta) return { models: [], tuning };
  const [own, others] = [
    beta.slice(1, m + 1).map((value) => value * unit),
    withControls ? beta.slice(m + 1).map((value) => value * unit) : undefined,
  ];
  const lasso = {
    name: `Group lasso${suffix}`,
    predictions: predict(inputs, all, beta),
    intercept: unit * beta[0],
    items: own,
    controls: others,
  };
  return {
    tuning,
    models: [
      lasso,
      ...refit(
        inputs,
        `Refit after the lasso${suffix}`,
        own,
        others && [...others.keys()].filter((c) => others[c] !== 0),
      ),
    ],
  };
}

/** `main` is the group lasso, with the controls if there are any; undefined if it did not converge. */
export async function fitModels(rows: Rows, items: Items, options: Options, job: Job) {
  const design = buildDesign(rows.sample, options.predictors);
  const controlNames = design.coefficients.slice(1).map(coefficientLabel);
  const controls = {
    columns: controlNames.map((name, c) =>
      standardized(name, columnAt(design.x, c + 1), rows.train, 'predictors'),
    ),
    terms: design.terms.map(({ columns }) => columns.map((j) => j - 1)),
  };
  const inputs = { rows, items, controls, unit: rows.event === undefined ? standardDeviation(rows.y) : 1 };
  const [equal, components, every] = [
    new Float64Array(items.names.length).fill(1),
    new Float64Array(items.names.length),
    [...controlNames.keys()],
  ];
  for (const scale of items.scales) {
    const first = columnAt(
      symmetricEigen(submatrix(items.correlations, scale.items, scale.items)).vectors,
      0,
    );
    scale.items.forEach((j, at) => (components[j] = first[at] * (Math.sign(mean(first)) || 1)));
  }
  const models = every.length > 0 ? refit(inputs, 'Controls only', undefined, every) : [];
  let last!: Awaited<ReturnType<typeof lassoModels>>;
  for (const used of every.length > 0 ? [undefined, every] : [undefined]) {
    const suffix = used ? ', with controls' : '';
    last = await lassoModels(inputs, !!used, options, job);
    models.push(
      ...refit(inputs, `Equal weights${suffix}`, equal, used),
      ...refit(inputs, `Principal components${suffix}`, components, used),
      ...last.models,
    );
  }
  return {
    models,
    main: last.models.at(0),
    tuning: last.tuning,
    controlNames,
    expected: every.length > 0 ? 9 : 4,
  };
}
