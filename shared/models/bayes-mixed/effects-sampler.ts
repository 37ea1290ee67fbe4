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
import { Guides, type Site } from './guides';
import { type Centre, type Conditioning, type LinearGuide, copyOf } from './linear-guide';
import type { BayesModel } from './model';
import { Position } from './position';

/** Acceptance rates aimed at. Guided moves are lengthened until they are independent draws, or fall to theirs. */
const RATE = { guided: 0.5, walk: 0.3 };
/** Chains start about this many posterior standard deviations from the fit, and with D off by a factor of about 1.6. */
const DISPERSION = { beta: 2, logRoot: 0.25 };
/** A dispersed start is drawn back toward the fit while the guide misjudges its log-likelihood by more than this a coefficient. */
const MOST_START_ERROR = 10;
/** At this share of the warm-up, the guides made on the way from the start are dropped. */
const SETTLED = 0.25;

export interface EffectsState {
  current: Centre;
  sites: Site[];
  root: Matrix;
  /** The subjects' guided moves, their random walks, then β's move and D's. */
  steps: Float64Array;
}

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
  private readonly guides: Guides;
  /** The guides that have the present targets and row weights. */
  private readonly weighed = new Set<LinearGuide>();
  private hasSettled = false;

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
    this.covariance = new CovarianceMoves(priors, random);
    this.root = state
      ? scaled(state.root, 1)
      : scaled(cholesky(start.d)!, Math.exp(DISPERSION.logRoot * random.normal()));
    this.guides = state ? new Guides(model, state.sites) : Guides.at(model, start, this.root);
    this.guide = this.guides.guides[0];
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
    this.use(this.guide);
  }

  /** Call whenever the targets or the row weights have changed. */
  reweigh(): void {
    this.weighed.clear();
  }

  private use(guide: LinearGuide): void {
    if (guide !== this.guide) this.current.follow((this.guide = guide));
    if (!this.weighed.has(guide)) guide.weigh(this.conditioning);
    this.weighed.add(guide);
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

  /** Draws the guide given D, and gives its index. */
  private chooseGuide(warmUp?: number): number {
    const { guides, root } = this;
    const settles = !this.hasSettled && warmUp !== undefined && warmUp >= SETTLED;
    this.hasSettled ||= settles;
    if (this.model.data.mean.kind === 'curve') guides.extend(this.current, root, this.conditioning, settles);
    const chosen = guides.draw(root, this.random);
    this.use(guides.guides[chosen]);
    return chosen;
  }

  private updateCovariance(warmUp?: number): void {
    const { root, scores, current, proposed, steps, guides } = this;
    const at = steps.length - 1;
    this.covariance.drawGivenEffects(root, current.b, this.conditioning.weights);
    const chosen = this.chooseGuide(warmUp);
    for (let i = 0; i < scores.length; i++) {
      for (let k = 0; k < root.rows; k++) scores[i][k] = current.b[i][k];
      forwardSolve(root, scores[i]);
    }
    const next = { rows: root.rows, cols: root.cols, data: root.data.slice() };
    this.covariance.walkGivenScores(next, scores, this.guide, current.delta, this.conditioning, steps[at]);
    proposed.setBeta(current.beta, this.guide);
    for (let i = 0; i < scores.length; i++) times(next, scores[i], proposed.b[i]);
    const guideRatio = guides.chances(next)[chosen] / guides.chances(root)[chosen];
    const accepted = accepts(this.random, this.judgeProposal() + Math.log(guideRatio));
    if (accepted) {
      this.takeProposal();
      root.data.set(next.data);
    }
    steps[at] = tuned(steps[at], accepted, RATE.walk, warmUp, 1);
  }

  /** D goes first, since the guide that is drawn with it holds only until D changes by other means. */
  sweep(warmUp?: number): void {
    const { mean } = this.model.data;
    if (mean.kind === 'curve') this.recentreEffects(mean.random);
    this.updateCovariance(warmUp);
    if (!this.standardize()) return;
    this.updateBeta(warmUp);
    this.updateSubjects(false, warmUp);
    if (mean.kind === 'curve') this.updateSubjects(true, warmUp);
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
    return { current: copyOf(this.current), sites: this.guides.sites, root: this.root, steps: this.steps };
  }
}
