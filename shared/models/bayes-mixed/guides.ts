/**
 * A few linear guides, each suited to one size of D. Where a variance is weakly determined the effects wander far
 * with it, and under any one guide a chain can stall for thousands of sweeps. Which guide is used is a further
 * variable of the chain, drawn given D, so the target stays exact. Guides are added as D reaches new ground, and only
 * so many, so the adaptation ends (Roberts and Rosenthal 2007).
 */
import { choleskyInverse } from '../../numeric/cholesky';
import { type Matrix, dot, rowOf, times } from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { meanEvaluator } from '../mixed/data';
import { type Centre, type Conditioning, LinearGuide, copyOf } from './linear-guide';
import type { BayesModel } from './model';

const MOST_GUIDES = 12;
/** D is on new ground when its log variances are this far from those of every guide. */
const NEW_GROUND = 1.2;
/** A guide's chance falls off as a normal density with this SD in the log variances. */
const REACH = 0.5;
/** Gauss-Newton steps toward the subjects' modes, which need only be rough, and the halvings of each. */
const MODE = { steps: 4, halvings: 5 };

export interface Site {
  logVariances: Float64Array;
  centre: Centre;
}

const logVariancesOf = (root: Matrix) =>
  new Float64Array(root.rows).map((_, k) => Math.log(dot(rowOf(root, k), rowOf(root, k))));

/** The guide at the given β and each subject's mode; undefined if the curve has no finite slope there. */
function guideAtModes(
  { data, priors }: BayesModel,
  from: Centre,
  root: Matrix,
  conditioning: Conditioning,
): LinearGuide | undefined {
  const { targets, rowWeights, precisions, weights } = conditioning;
  const [centre, inverseD] = [copyOf(from), choleskyInverse(root)];
  const [evaluate, values] = [meanEvaluator(data.mean), new Float64Array(data.y.length)];
  const distance = (i: number, b: Float64Array) => {
    const [first, end] = [data.starts[i], data.starts[i + 1]];
    evaluate(centre.beta, b, first, end, values);
    let squares = 0;
    for (let row = first; row < end; row++)
      squares += rowWeights[row] * (targets[row] - values[row - first]) ** 2;
    return precisions[i] * squares + weights[i] * dot(b, times(inverseD, b));
  };
  const [noShift, noScore, aim] = [centre.beta.length, root.rows, root.rows].map(
    (size) => new Float64Array(size),
  );
  for (let step = 0; ; step++) {
    const guide = new LinearGuide(data, centre);
    if (!guide.isFinite) return undefined;
    guide.weigh(conditioning);
    if (step === MODE.steps || !guide.condition(conditioning, inverseD, priors)) return guide;
    for (let i = 0; i < weights.length; i++) {
      const b = rowOf(centre.effects, i);
      const here = distance(i, b);
      guide.restore(i, noShift, noScore, aim);
      for (let halving = 0; halving < MODE.halvings && !(distance(i, aim) < here); halving++)
        aim.forEach((value, k) => (aim[k] = (value + b[k]) / 2));
      if (distance(i, aim) < here) b.set(aim);
    }
  }
}

export class Guides {
  readonly sites: Site[];
  readonly guides: LinearGuide[];

  constructor(
    private readonly model: BayesModel,
    sites: Site[],
  ) {
    this.sites = [...sites];
    this.guides = sites.map(({ centre }) => new LinearGuide(model.data, centre));
  }

  /** One guide, at the centre given. */
  static at(model: BayesModel, centre: Centre, root: Matrix): Guides {
    return new Guides(model, [{ centre: copyOf(centre), logVariances: logVariancesOf(root) }]);
  }

  /** The squared distance of D = LL' from each guide's. */
  private distances(root: Matrix): number[] {
    const here = logVariancesOf(root);
    return this.sites.map(({ logVariances }) =>
      logVariances.reduce((total, there, k) => total + (there - here[k]) * (there - here[k]), 0),
    );
  }

  /** The chance of each guide given D. */
  chances(root: Matrix): number[] {
    const distances = this.distances(root);
    const least = Math.min(...distances);
    const odds = distances.map((distance) => Math.exp((least - distance) / (2 * REACH * REACH)));
    const total = odds.reduce((sum, one) => sum + one);
    return odds.map((one) => one / total);
  }

  draw(root: Matrix, random: Random): number {
    if (this.sites.length === 1) return 0;
    let left = random.uniform();
    return Math.max(
      0,
      this.chances(root).findIndex((chance) => (left -= chance) < 0),
    );
  }

  /** Adds a guide if D is on new ground. With `isAlone`, adds one anyway and drops the others. */
  extend(current: Centre, root: Matrix, conditioning: Conditioning, isAlone: boolean): void {
    const { sites, guides } = this;
    if (!isAlone && (sites.length === MOST_GUIDES || Math.min(...this.distances(root)) < NEW_GROUND ** 2))
      return;
    const guide = guideAtModes(this.model, current, root, conditioning);
    if (!guide) return;
    if (isAlone) sites.length = guides.length = 0;
    sites.push({ centre: guide.centre, logVariances: logVariancesOf(root) });
    guides.push(guide);
  }
}
