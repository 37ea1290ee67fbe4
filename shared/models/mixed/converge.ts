/**
 * From a start to a fit. A curve is linearised about β and each subject's b, the linear model is fitted to the working
 * response, and both are moved towards its answer until they rest (Lindstrom and Bates 1990).
 */
import { invertPositiveDefinite } from '../../numeric/cholesky';
import { type Matrix, dot, quadraticForm, rowOf, scaled, zeros } from '../../numeric/matrix';
import { Coordinates } from './coordinates';
import {
  type LinearMean,
  type MeanEvaluator,
  type MixedData,
  linearizeMean,
  meanEvaluator,
  mostRows,
  subjectCount,
} from './data';
import { Likelihood } from './likelihood';
import { Search } from './maximize';
import { type Moments, moments } from './moments';
import type { MixedParameters, MixedSettings } from './parameters';
import { conditioningOrder } from './row-order';

/** Gains in ℓ at which a search stops: while starts are compared or a curve is far from rest, and at the end. */
export const ROUGH_TOLERANCE = 1e-4;
const FINAL_TOLERANCE = 1e-9;
/** A curve is at rest when β moves less than this in standard errors, and no subject's curve more in units of σ. */
const AT_REST = 2e-4;
const MAX_ROUNDS = 400;
/** Full steps tend to cycle. The share is halved whenever this many rounds bring no smaller move. */
const FIRST_SHARE = 0.7;
const LEAST_SHARE = 0.08;
const PATIENCE = 12;
const MAX_HALVINGS = 12;

/** Where a fit starts from, or where it ended. */
export interface MixedState {
  parameters: MixedParameters;
  /** Row i is subject i's b. */
  effects: Matrix;
}

export interface MixedFit extends MixedState {
  settings: MixedSettings;
  converged: boolean;
  /** For a curve, that of the last working model. */
  logLikelihood: number;
  /** How much ℓ differs between the coarse and the fine points: a generous bound on its integration error. */
  integrationGap: number;
  /** Of β; NaN where it is not identified. */
  covariance: Matrix;
  /** Of D. */
  rank: number;
  /** The data themselves or, for a curve, their last linearisation. */
  working: MixedData<LinearMean>;
  order: Int32Array;
}

/** The response y − η + Wβ + Hb, with limits shifted alike, on the designs W and H. */
export function workingModel(
  data: MixedData,
  beta: Float64Array,
  effects: Matrix,
  evaluate?: MeanEvaluator,
): MixedData<LinearMean> {
  if (data.mean.kind === 'linear') return { ...data, mean: data.mean };
  const { values, w, h } = linearizeMean(data, beta, effects, evaluate);
  for (let i = 0; i < effects.rows; i++) {
    const b = rowOf(effects, i);
    for (let row = data.starts[i]; row < data.starts[i + 1]; row++)
      values[row] = data.y[row] - values[row] + dot(rowOf(w, row), beta) + dot(rowOf(h, row), b);
  }
  return { ...data, y: values, mean: { kind: 'linear', x: w, z: h } };
}

/** The point about which a curve is linearised. */
class Expansion {
  working: MixedData<LinearMean>;
  private beta: Float64Array;
  private effects: Matrix;
  private readonly evaluate: MeanEvaluator;
  private readonly moved: Float64Array;

  constructor(
    private readonly data: MixedData,
    { parameters, effects }: MixedState,
  ) {
    [this.beta, this.effects, this.evaluate] = [parameters.beta, effects, meanEvaluator(data.mean)];
    this.moved = new Float64Array(mostRows(data));
    this.working = workingModel(data, this.beta, effects, this.evaluate);
  }

  /** Over a subject's rows: the largest change that the working model predicts at (β, b), and its largest error. */
  private change(i: number, beta: Float64Array, b: Float64Array): { predicted: number; error: number } {
    const { data, working, moved } = this;
    const [from, to] = [data.starts[i], data.starts[i + 1]];
    this.evaluate(beta, b, from, to, moved);
    const [betaStep, bStep] = [
      beta.map((value, j) => value - this.beta[j]),
      b.map((value, k) => value - this.effects.data[i * b.length + k]),
    ];
    let [predicted, error] = [0, 0];
    for (let row = from; row < to; row++) {
      const [w, h] = [rowOf(working.mean.x, row), rowOf(working.mean.z, row)];
      predicted = Math.max(predicted, Math.abs(dot(w, betaStep) + dot(h, bStep)));
      error = Math.max(
        error,
        Math.abs(moved[row - from] - (data.y[row] - working.y[row] + dot(w, beta) + dot(h, b))),
      );
    }
    return { predicted, error };
  }

  /** How far the working model's answer is from here, in the units of AT_REST. */
  distance({ beta, sigma2 }: MixedParameters, { effects, fixedInformation }: Moments): number {
    let most = Math.sqrt(
      Math.abs(
        quadraticForm(
          fixedInformation,
          beta.map((value, j) => value - this.beta[j]),
        ),
      ),
    );
    for (let i = 0; i < effects.rows; i++)
      most = Math.max(most, this.change(i, beta, rowOf(effects, i)).predicted / Math.sqrt(sigma2));
    return most;
  }

  /** Moves a share of the way, and less where the curve would bend away from its linearisation or cease to exist. */
  advance({ beta: target, sigma2 }: MixedParameters, effects: Matrix, share: number): void {
    const towards = (from: Float64Array, to: Float64Array, part: number) =>
      from.map((value, j) => value + part * (to[j] - value));
    const holds = (i: number, beta: Float64Array, b: Float64Array) => {
      const { predicted, error } = this.change(i, beta, b);
      return error <= Math.max(predicted / 2, Math.sqrt(sigma2));
    };
    const longest = (isSafe: (part: number) => boolean) => {
      for (let halvings = 0; halvings < MAX_HALVINGS; halvings++)
        if (isSafe(share / 2 ** halvings)) return share / 2 ** halvings;
      return 0;
    };
    const subjects = Array.from({ length: effects.rows }, (_, i) => i);
    const betaAt = (part: number) => towards(this.beta, target, part);
    const beta = betaAt(
      longest((part) => subjects.every((i) => holds(i, betaAt(part), rowOf(this.effects, i)))),
    );
    const next = scaled(effects, 0);
    for (const i of subjects) {
      const bAt = (part: number) => towards(rowOf(this.effects, i), rowOf(effects, i), part);
      rowOf(next, i).set(bAt(longest((part) => holds(i, beta, bAt(part)))));
    }
    [this.beta, this.effects] = [beta, next];
    this.working = workingModel(this.data, beta, next, this.evaluate);
  }
}

function settleCurve(
  search: Pick<Search, 'parameters' | 'logLikelihood' | 'climb'>,
  expansion: Expansion,
  order: Int32Array,
  onRound?: () => void,
): boolean {
  let [share, distance, least, sinceLeast] = [FIRST_SHARE, Infinity, Infinity, 0];
  let points: 'coarse' | 'fine' = 'coarse';
  for (let round = 0; round < MAX_ROUNDS; round++) {
    onRound?.();
    const likelihood = new Likelihood(expansion.working, order, points);
    const hasClimbed = search.climb(
      likelihood,
      Math.min(ROUGH_TOLERANCE, Math.max(FINAL_TOLERANCE, ROUGH_TOLERANCE * distance ** 2)),
    );
    const answer = moments(likelihood, search.parameters);
    distance = expansion.distance(search.parameters, answer);
    if (!Number.isFinite(distance + search.logLikelihood)) return false;
    if (distance < AT_REST && points === 'fine') return hasClimbed;
    if (distance < 10 * AT_REST) points = 'fine';
    if (distance < least) [least, sinceLeast] = [distance, 0];
    else if (++sinceLeast === PATIENCE) [share, least] = [Math.max(LEAST_SHARE, share / 2), Infinity];
    expansion.advance(search.parameters, answer.effects, share);
  }
  return false;
}

/** The fit's account of itself at the given parameters, with variances too small to matter set to zero. */
function describe(
  working: MixedData<LinearMean>,
  order: Int32Array,
  settings: MixedSettings,
  found: MixedParameters,
  converged: boolean,
): MixedFit {
  const coordinates = new Coordinates(working.mean, settings, found);
  const parameters = { ...found, d: coordinates.parameters(coordinates.origin).d };
  const { logLikelihood, effects, fixedInformation } = moments(
    new Likelihood(working, order, 'fine'),
    parameters,
  );
  const covariance = invertPositiveDefinite(fixedInformation);
  return {
    settings,
    parameters,
    effects,
    converged: converged && covariance !== null && Number.isFinite(logLikelihood),
    logLikelihood,
    integrationGap: working.sides.some(Boolean)
      ? Math.abs(logLikelihood - new Likelihood(working, order, 'coarse').total(parameters))
      : 0,
    covariance: covariance ?? scaled(fixedInformation, NaN),
    rank: coordinates.rank,
    working,
    order,
  };
}

/** @param search One that is already under way from `start`, if any. */
export function converge(
  data: MixedData,
  settings: MixedSettings,
  start: MixedState,
  onRound?: () => void,
  search = new Search(settings, start.parameters),
): MixedFit {
  const expansion = new Expansion(data, start);
  const order = conditioningOrder(expansion.working, search.parameters);
  let converged: boolean;
  if (data.mean.kind === 'curve') converged = settleCurve(search, expansion, order, onRound);
  else {
    if (data.sides.some(Boolean))
      search.climb(new Likelihood(expansion.working, order, 'coarse'), ROUGH_TOLERANCE ** 1.5);
    converged = search.climb(new Likelihood(expansion.working, order, 'fine'), FINAL_TOLERANCE);
  }
  return describe(expansion.working, order, settings, search.parameters, converged);
}

/** The model at parameters found elsewhere, such as published ones. Only the subjects' effects move, until a curve rests. */
export function fitAtParameters(
  data: MixedData,
  settings: MixedSettings,
  parameters: MixedParameters,
): MixedFit {
  const expansion = new Expansion(data, {
    parameters,
    effects: zeros(subjectCount(data), parameters.d.rows),
  });
  const order = conditioningOrder(expansion.working, parameters);
  const converged = settleCurve({ parameters, logLikelihood: 0, climb: () => true }, expansion, order);
  return describe(expansion.working, order, settings, parameters, converged);
}
