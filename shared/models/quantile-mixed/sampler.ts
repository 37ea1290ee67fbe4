/**
 * The posterior of Lachos, Chen, Abanto-Valle and Azevedo, with their conditionals corrected. A Laplace error is
 * ϑv + √(kσv)·N(0, 1) with v exponential of mean σ, so given v the model is normal. A draw holds β, σ and D's entries.
 * With no τ the errors are normal, and the scale drawn is their variance.
 */
import { normalLogCdf, normalQuantile } from '../../numeric/distributions';
import { type Sampler, defineChains } from '../../numeric/mcmc/chains';
import type { Random } from '../../numeric/random';
import { EffectsSampler, type EffectsState } from '../bayes-mixed/effects-sampler';
import type { Conditioning } from '../bayes-mixed/linear-guide';
import type { BayesModel } from '../bayes-mixed/model';
import { subjectCount } from '../mixed/data';
import { check } from '../quantile/loss';
import { drawBeyond } from './laplace';

/** In units of σ: keeps the inverse Gaussian's mean finite. */
const LEAST_RESIDUAL = 1e-8;
/** Beyond this many SDs the normal tail is exponential to within rounding of what matters, and inversion would underflow. */
const FAR_TAIL = 30;

export interface QuantileBayesModel extends BayesModel {
  tau?: number;
}

interface State {
  effects: EffectsState;
  scale: number;
}

/** Michael, Schucany and Haas (1976), with the root that has no cancellation. */
function inverseGaussian(mean: number, shape: number, random: Random): number {
  const half = (mean * random.normal() ** 2) / (2 * shape);
  const ratio = 1 + half + Math.sqrt(half * (2 + half));
  return random.uniform() * (1 + ratio) <= ratio ? mean / ratio : mean * ratio;
}

function normalBelow(limit: number, random: Random): number {
  if (limit < -FAR_TAIL) return limit + random.exponential() / limit;
  return normalQuantile(random.uniform() * Math.exp(normalLogCdf(limit)));
}

class QuantileSampler implements Sampler<State> {
  private readonly conditioning: Conditioning;
  private readonly effects: EffectsSampler;
  private readonly residuals: Float64Array;
  private scale: number;

  constructor(
    private readonly model: QuantileBayesModel,
    private readonly random: Random,
    state?: State,
  ) {
    const { data, start, tau } = model;
    const ones = new Float64Array(subjectCount(data)).fill(1);
    this.scale = state?.scale ?? start.scale;
    const weight = tau === undefined ? 1 / this.scale : (tau * (1 - tau)) / this.scale ** 2;
    this.conditioning = {
      targets: data.y.slice(),
      rowWeights: data.y.map(() => weight),
      precisions: ones,
      weights: ones,
    };
    this.effects = new EffectsSampler(model, this.conditioning, random, state?.effects);
    this.residuals = data.y.slice();
  }

  /** Censored readings and then σ are drawn with v integrated out, so v must follow them. */
  private updateLaplace(tau: number): void {
    const { random, residuals } = this;
    const { data, priors } = this.model;
    const { targets, rowWeights } = this.conditioning;
    const { values } = this.effects.current;
    let loss = 0;
    for (let row = 0; row < values.length; row++) {
      const r = data.y[row] - values[row];
      residuals[row] = data.sides[row]
        ? this.scale * drawBeyond(r / this.scale, data.sides[row], tau, random.uniform())
        : r;
      loss += check(residuals[row], tau);
    }
    const sigma = (this.scale = (priors.errorScale + loss) / random.gamma(priors.errorShape + values.length));
    const spread = tau * (1 - tau);
    for (let row = 0; row < values.length; row++) {
      const size = Math.max(Math.abs(residuals[row]), LEAST_RESIDUAL * sigma);
      const inverse = inverseGaussian(1 / (spread * size), 1 / (2 * sigma * spread), random);
      targets[row] = values[row] + residuals[row] - (1 - 2 * tau) / (spread * inverse);
      rowWeights[row] = (spread * inverse) / (2 * sigma);
    }
  }

  private updateNormal(): void {
    const { data, priors } = this.model;
    const { targets, rowWeights } = this.conditioning;
    const { values } = this.effects.current;
    const sd = Math.sqrt(this.scale);
    let squares = 0;
    for (let row = 0; row < values.length; row++) {
      const side = data.sides[row];
      if (side)
        targets[row] =
          values[row] - side * sd * normalBelow((side * (values[row] - data.y[row])) / sd, this.random);
      squares += (targets[row] - values[row]) ** 2;
    }
    this.scale = (priors.errorScale + squares / 2) / this.random.gamma(priors.errorShape + values.length / 2);
    rowWeights.fill(1 / this.scale);
  }

  sweep(warmUp?: number): void {
    if (this.model.tau === undefined) this.updateNormal();
    else this.updateLaplace(this.model.tau);
    this.effects.reweigh();
    this.effects.sweep(warmUp);
  }

  draw(): number[] {
    return this.effects.draw(this.scale);
  }

  latent(): Float64Array {
    return this.effects.current.effects.data;
  }

  save(): State {
    return { effects: this.effects.save(), scale: this.scale };
  }
}

export const quantileChains = defineChains<QuantileBayesModel, State>(
  'quantile-mixed-chains',
  (model, random, state) => new QuantileSampler(model, random, state),
);
