/**
 * Updates β, the subjects' effects and D, given weights that make the errors normal. Each proposal leaves the linear
 * guide's posterior unchanged, so it is accepted on the ratio of the true to the guide's likelihood alone, and the
 * chain's target is the exact posterior. For a linear mean that ratio is 1.
 */
import { backSolve, cholesky, choleskyInverse, forwardSolve } from '../../numeric/cholesky';
import { type Matrix, matrixOf, scaled, times, transposeTimes } from '../../numeric/matrix';
import { accepts, tuned } from '../../numeric/mcmc/metropolis';
import type { Random } from '../../numeric/random';
import { meanEvaluator } from '../mixed/data';
import { CovarianceMoves } from './covariance-moves';
import { type Centre, type Conditioning, LinearGuide } from './linear-guide';
import type { BayesModel } from './model';
import { Position } from './position';

/** Acceptance rates aimed at. Guided moves are lengthened until they are independent draws, or fall to theirs. */
const RATE = { guided: 0.5, walk: 0.3 };
/** Chains start about this many posterior standard deviations from the fit, and with D off by a factor of about 1.6. */
const DISPERSION = { beta: 2, logRoot: 0.25 };
/** A dispersed start is drawn back toward the fit while the guide misjudges its log-likelihood by more than this a coefficient. */
const MOST_START_ERROR = 10;
/** The guide is centred anew, on the mean of the draws since the last time, at each of these shares of the warm-up. */
const RECENTRE_AT = [0.25, 0.6];

export interface EffectsState {
  current: Centre;
  centre: Centre;
  root: Matrix;
  /** The subjects' guided moves, their random walks, then β's move and D's. */
  steps: Float64Array;
}

const copyOf = ({ beta, effects }: Centre): Centre => ({ beta: beta.slice(), effects: scaled(effects, 1) });

export class EffectsSampler {
  current: Position;
  /** L, with D = LL'. */
  readonly root: Matrix;
  readonly covariance: CovarianceMoves;
  private proposed: Position;
  private guide: LinearGuide;
  private readonly steps: Float64Array;
  /** Each subject's standardised effects. */
  private readonly scores: Float64Array[];
  private readonly trial: Float64Array;
  private readonly visited: Centre[] = [];
  private recentrings = 0;

  constructor(
    private readonly model: BayesModel,
    private readonly conditioning: Conditioning,
    private readonly random: Random,
    state?: EffectsState,
  ) {
    const { data, start, priors } = model;
    const evaluator = meanEvaluator(data.mean);
    this.current = new Position(data, evaluator);
    this.proposed = new Position(data, evaluator);
    this.guide = new LinearGuide(data, state?.centre ?? copyOf(start));
    this.covariance = new CovarianceMoves(priors, random);
    this.root = state
      ? scaled(state.root, 1)
      : scaled(cholesky(start.d)!, Math.exp(DISPERSION.logRoot * random.normal()));
    this.scores = this.current.b.map((b) => b.slice());
    this.trial = new Float64Array(this.root.rows);
    this.steps = state?.steps.slice() ?? new Float64Array(2 * this.scores.length + 2).fill(1);
    this.moveTo(state?.current ?? start);
    if (!state) this.disperse();
  }

  private moveTo({ beta, effects }: Centre): void {
    this.current.setBeta(beta, this.guide);
    this.current.effects.data.set(effects.data);
    for (let i = 0; i < this.scores.length; i++) this.current.evaluate(i, this.guide);
    this.reweigh();
  }

  /** Call whenever the targets or the row weights have changed. */
  reweigh(): void {
    this.guide.weigh(this.conditioning);
  }

  private standardize(): boolean {
    const { guide, current, scores } = this;
    if (!guide.condition(this.conditioning, choleskyInverse(this.root), this.model.priors)) return false;
    for (let i = 0; i < scores.length; i++) guide.standardize(i, current.delta, current.b[i], scores[i]);
    return true;
  }

  /** Evaluates the proposal for all subjects, and returns the log of its acceptance ratio. */
  private judgeProposal(): number {
    let total = 0;
    for (let i = 0; i < this.scores.length; i++) {
      this.proposed.evaluate(i, this.guide);
      total += this.proposed.excess(i, this.conditioning) - this.current.excess(i, this.conditioning);
    }
    return total;
  }

  private takeProposal(): void {
    [this.current, this.proposed] = [this.proposed, this.current];
  }

  /** Proposes β₀ + δ, each b moving with its conditional mean. */
  private proposeBeta(delta: Float64Array): number {
    const { guide, proposed, scores } = this;
    proposed.setBeta(
      delta.map((value, j) => value + guide.centre.beta[j]),
      guide,
    );
    for (let i = 0; i < scores.length; i++) guide.restore(i, proposed.delta, scores[i], proposed.b[i]);
    return this.judgeProposal();
  }

  private disperse(): void {
    if (!this.standardize()) return;
    const direction = backSolve(
      this.guide.betaFactor,
      this.current.beta.map(() => this.random.normal()),
    );
    for (let distance = DISPERSION.beta; distance > 0.1; distance /= 2) {
      const error = Math.abs(this.proposeBeta(direction.map((value) => distance * value)));
      if (error < MOST_START_ERROR * direction.length) return this.takeProposal();
    }
  }

  /** An autoregressive step (Neal 1999) on β's distribution with the effects integrated out. */
  private updateBeta(warmUp?: number): void {
    const { guide, random, steps } = this;
    const at = steps.length - 2;
    const kept = Math.sqrt(1 - steps[at] ** 2);
    const next = transposeTimes(guide.betaFactor, this.current.delta).map(
      (value, j) => guide.betaPull[j] + kept * (value - guide.betaPull[j]) + steps[at] * random.normal(),
    );
    const accepted = accepts(random, this.proposeBeta(backSolve(guide.betaFactor, next)));
    if (accepted) this.takeProposal();
    steps[at] = tuned(steps[at], accepted, RATE.guided, warmUp, 1);
  }

  /** An autoregressive step or, to reach where the curve is flatter than its guide, a random walk. */
  private updateSubjects(isWalk: boolean, warmUp?: number): void {
    const { guide, random, steps, scores, trial, current, proposed, conditioning } = this;
    proposed.setBeta(current.beta, guide);
    for (let i = 0; i < scores.length; i++) {
      const at = isWalk ? scores.length + i : i;
      const kept = isWalk ? 1 : Math.sqrt(1 - steps[at] * steps[at]);
      let logRatio = -current.excess(i, conditioning);
      for (let k = 0; k < trial.length; k++) {
        trial[k] = kept * scores[i][k] + steps[at] * random.normal();
        if (isWalk) logRatio += (scores[i][k] * scores[i][k] - trial[k] * trial[k]) / 2;
      }
      guide.restore(i, current.delta, trial, proposed.b[i]);
      proposed.evaluate(i, guide);
      const accepted = accepts(random, logRatio + proposed.excess(i, conditioning));
      if (accepted) {
        current.copySubject(i, proposed);
        for (let k = 0; k < trial.length; k++) scores[i][k] = trial[k];
      }
      steps[at] = isWalk
        ? tuned(steps[at], accepted, RATE.walk, warmUp)
        : tuned(steps[at], accepted, RATE.guided, warmUp, 1);
    }
  }

  /** The exact draw of the coefficients that have random effects, holding each subject's β + b fixed. No curve changes. */
  private recentreEffects(varying: number[]): void {
    const { current, random } = this;
    const { weights } = this.conditioning;
    const { mean, variance } = this.model.priors;
    const inverseD = choleskyInverse(this.root);
    const [q, total] = [varying.length, weights.reduce((sum, weight) => sum + weight)];
    const precision = matrixOf(
      q,
      q,
      (k, l) => total * inverseD.data[k * q + l] + (k === l ? 1 / variance[varying[k]] : 0),
    );
    if (!cholesky(precision, precision)) return;
    const shift = times(inverseD, transposeTimes(current.effects, weights));
    varying.forEach((j, k) => (shift[k] += (mean[j] - current.beta[j]) / variance[j]));
    forwardSolve(precision, shift);
    for (let k = 0; k < q; k++) shift[k] += random.normal();
    backSolve(precision, shift);
    varying.forEach((j, k) => (current.beta[j] += shift[k]));
    current.setBeta(current.beta, this.guide);
    for (const b of current.b) for (let k = 0; k < q; k++) b[k] -= shift[k];
  }

  private updateCovariance(warmUp?: number): void {
    const { root, scores, current, proposed, steps } = this;
    const at = steps.length - 1;
    this.covariance.drawGivenEffects(root, current.b, this.conditioning.weights);
    for (let i = 0; i < scores.length; i++) {
      for (let k = 0; k < root.rows; k++) scores[i][k] = current.b[i][k];
      forwardSolve(root, scores[i]);
    }
    const next = { rows: root.rows, cols: root.cols, data: root.data.slice() };
    this.covariance.walkGivenScores(next, scores, this.guide, current.delta, this.conditioning, steps[at]);
    proposed.setBeta(current.beta, this.guide);
    for (let i = 0; i < scores.length; i++) times(next, scores[i], proposed.b[i]);
    const accepted = accepts(this.random, this.judgeProposal());
    if (accepted) {
      this.takeProposal();
      root.data.set(next.data);
    }
    steps[at] = tuned(steps[at], accepted, RATE.walk, warmUp, 1);
  }

  private learnCentre(warmUp: number): void {
    const { visited } = this;
    if (this.recentrings === RECENTRE_AT.length) return;
    visited.push(copyOf(this.current));
    if (warmUp < RECENTRE_AT[this.recentrings]) return;
    const average = (of: (point: Centre) => Float64Array) =>
      of(visited[0]).map(
        (_, j) => visited.reduce((total, point) => total + of(point)[j], 0) / visited.length,
      );
    const effects = { ...this.current.effects, data: average((point) => point.effects.data) };
    const guide = new LinearGuide(this.model.data, { beta: average((point) => point.beta), effects });
    if (guide.isFinite) this.guide = guide;
    this.moveTo(visited.at(-1)!);
    visited.length = 0;
    this.recentrings++;
  }

  sweep(warmUp?: number): void {
    const { mean } = this.model.data;
    if (this.standardize()) {
      this.updateBeta(warmUp);
      this.updateSubjects(false, warmUp);
      if (mean.kind === 'curve') this.updateSubjects(true, warmUp);
    }
    if (mean.kind === 'curve') this.recentreEffects(mean.random);
    this.updateCovariance(warmUp);
    if (mean.kind === 'curve' && warmUp !== undefined) this.learnCentre(warmUp);
  }

  /** β, the errors' scale as given, and the entries of D. */
  draw(scale: number): number[] {
    const { rows: q, data } = this.root;
    const entries = this.covariance.entries.map(([row, column]) => {
      let total = 0;
      for (let k = 0; k <= column; k++) total += data[row * q + k] * data[column * q + k];
      return total;
    });
    return [...this.current.beta, scale, ...entries];
  }

  save(): EffectsState {
    return { current: copyOf(this.current), centre: this.guide.centre, root: this.root, steps: this.steps };
  }
}
