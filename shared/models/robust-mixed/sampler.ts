/**
 * The posterior of Lachos, Castro and Dey (2013): given u_i, y_i ~ N(η(β, b_i), σ²I/u_i) and b_i ~ N(0, D/u_i).
 * A draw holds β, σ², the entries of D and the family's shape.
 */
import { forwardSolve } from '../../numeric/cholesky';
import { dot } from '../../numeric/matrix';
import { type Sampler, defineChains } from '../../numeric/mcmc/chains';
import { accepts, tuned } from '../../numeric/mcmc/metropolis';
import type { Random } from '../../numeric/random';
import { EffectsSampler, type EffectsState } from '../bayes-mixed/effects-sampler';
import type { Conditioning } from '../bayes-mixed/linear-guide';
import type { BayesModel } from '../bayes-mixed/model';
import { subjectCount } from '../mixed/data';
import { FAMILIES, type Family, type FamilyName, type ShapePriors } from './families';

/** The best acceptance rate in one dimension (Gelman, Roberts and Gilks 1996). */
const WALK_RATE = 0.44;
/** The spread of the chains' starts, in log σ² and in the unbounded shape. */
const DISPERSION = 0.5;

export interface RobustModel extends BayesModel {
  family: FamilyName;
  shapePriors: ShapePriors;
  startShape: number[];
}

interface State {
  effects: EffectsState;
  sigma2: number;
  shape: number[];
  weights: Float64Array;
  steps: number[];
}

class RobustSampler implements Sampler<State> {
  private readonly family: Family;
  private readonly conditioning: Conditioning;
  private readonly effects: EffectsSampler;
  /** λ_i = |y − η|²/σ² + b'D⁻¹b, a distance in n_i + q dimensions. */
  private readonly distances: Float64Array;
  private readonly squares: Float64Array;
  private readonly dimensions: Int32Array;
  private readonly latents: Float64Array;
  /** For each shape parameter, then for the common scale. */
  private readonly steps: number[];
  private sigma2: number;
  private shape: number[];

  constructor(
    private readonly model: RobustModel,
    private readonly random: Random,
    state?: State,
  ) {
    const { data, start } = model;
    const [n, family] = [subjectCount(data), FAMILIES[model.family]];
    this.family = family;
    this.sigma2 = state?.sigma2 ?? start.scale * Math.exp(DISPERSION * random.normal());
    this.shape =
      state?.shape ??
      model.startShape.map((value) => family.bounded(family.free(value) + DISPERSION * random.normal()));
    this.steps = state?.steps.slice() ?? [...this.shape.map(() => 1), 1 / Math.sqrt(n)];
    const weights = state?.weights.slice() ?? new Float64Array(n).fill(1);
    const precisions = weights.map((weight) => weight / this.sigma2);
    this.conditioning = { targets: data.y, rowWeights: data.y.map(() => 1), precisions, weights };
    this.effects = new EffectsSampler(model, this.conditioning, random, state?.effects);
    this.distances = new Float64Array(n);
    this.squares = new Float64Array(n);
    this.dimensions = Int32Array.from(weights, (_, i) => data.starts[i + 1] - data.starts[i] + start.d.rows);
    this.latents = new Float64Array(n * (start.d.rows + 2));
  }

  private updateScale(): void {
    const { squares, distances, effects } = this;
    const { data, priors } = this.model;
    const { values, b } = effects.current;
    for (let i = 0; i < squares.length; i++) {
      squares[i] = 0;
      for (let row = data.starts[i]; row < data.starts[i + 1]; row++)
        squares[i] += (data.y[row] - values[row]) ** 2;
    }
    this.sigma2 =
      (priors.errorScale + dot(squares, this.conditioning.weights) / 2) /
      this.random.gamma(priors.errorShape + data.y.length / 2);
    const z = new Float64Array(effects.root.rows);
    for (let i = 0; i < squares.length; i++) {
      for (let k = 0; k < z.length; k++) z[k] = b[i][k];
      distances[i] = squares[i] / this.sigma2 + dot(forwardSolve(effects.root, z), z);
    }
  }

  /**
   * Metropolis steps with the weights integrated out, on the shape and on a factor c common to σ² and D. A change of
   * shape takes c with it so that the typical variance σ²/u stays put: without that the two creep along a ridge.
   */
  private updateShape(warmUp?: number): void {
    const { family, random, steps, distances, dimensions, effects } = this;
    const { priors, shapePriors, data } = this.model;
    const q = effects.root.rows;
    const power = priors.errorShape + (q * priors.randomDf + data.y.length + q * distances.length) / 2;
    const rate = priors.errorScale / this.sigma2 + effects.covariance.priorTrace(effects.root) / 2;
    const logPosterior = (shape: number[], logFactor: number) => {
      const [kernel, shrink] = [family.logKernel(shape), Math.exp(-logFactor)];
      let total = family.logPrior(shape, shapePriors) - power * logFactor - rate * shrink;
      for (let i = 0; i < distances.length; i++) total += kernel(dimensions[i], distances[i] * shrink);
      return total;
    };
    let [logFactor, here] = [0, logPosterior(this.shape, 0)];
    for (let s = 0; s < steps.length; s++) {
      const move = steps[s] * random.normal();
      const shape = this.shape.map((value, at) =>
        at === s ? family.bounded(family.free(value) + move) : value,
      );
      const nextFactor =
        logFactor +
        (s < shape.length ? family.meanLogWeight(shape) - family.meanLogWeight(this.shape) : move);
      const there = Number.isFinite(Math.exp(-nextFactor)) ? logPosterior(shape, nextFactor) : NaN;
      const accepted = accepts(random, there - here);
      if (accepted) [this.shape, logFactor, here] = [shape, nextFactor, there];
      steps[s] = tuned(steps[s], accepted, WALK_RATE, warmUp);
    }
    const factor = Math.exp(logFactor);
    this.sigma2 *= factor;
    for (let at = 0; at < q * q; at++) effects.root.data[at] *= Math.sqrt(factor);
    for (let i = 0; i < distances.length; i++)
      this.conditioning.weights[i] = family.drawWeight(
        this.shape,
        dimensions[i],
        distances[i] / factor,
        random,
      );
  }

  sweep(warmUp?: number): void {
    const { precisions, weights } = this.conditioning;
    this.effects.sweep(warmUp);
    this.updateScale();
    if (this.shape.length > 0) this.updateShape(warmUp);
    for (let i = 0; i < weights.length; i++) precisions[i] = weights[i] / this.sigma2;
  }

  draw(): number[] {
    return [...this.effects.draw(this.sigma2), ...this.shape];
  }

  /** Every subject's weight, then whether each is below 1, then the effects. */
  latent(): Float64Array {
    const { weights } = this.conditioning;
    this.latents.set(weights);
    for (let i = 0; i < weights.length; i++) this.latents[weights.length + i] = Number(weights[i] < 1);
    this.latents.set(this.effects.current.effects.data, 2 * weights.length);
    return this.latents;
  }

  save(): State {
    const { sigma2, shape, steps } = this;
    return { effects: this.effects.save(), sigma2, shape, steps, weights: this.conditioning.weights };
  }
}

export const robustChains = defineChains<RobustModel, State>(
  'robust-mixed-chains',
  (model, random, state) => new RobustSampler(model, random, state),
);
