/** Bootstraps of regression quantiles. Each replicate starts from the vertex of the full fit. */
import { type Job, defineTask } from '../../job';
import { normalDensity } from '../../numeric/distributions';
import {
  type Matrix,
  crossProduct,
  fromRows,
  columnAt,
  matrixOf,
  scaled,
  times,
  transposeTimes,
} from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { mean, quantile } from '../../numeric/summaries';
import { positiveBandwidth } from './covariance';
import { fitQuantile, setWeights } from './fit';
import { type QuantileModel, fitModel, hatValues, quantileData } from './model';
import { whiten } from './whiten';

/**
 * A random tilt of this size picks one end of a flat optimum at random; the nearer end would understate the spread.
 * It also leaves a replicate that has lost a category without an optimum, which is how that is noticed.
 */
const RANDOM_TILT = 1e-5;

/** The two-point distribution of Mammen (1993): mean 0, variance 1 and third moment 1. */
const MAMMEN = {
  low: (1 - Math.sqrt(5)) / 2,
  high: (1 + Math.sqrt(5)) / 2,
  chanceOfLow: (5 + Math.sqrt(5)) / 10,
};

export type BootstrapMethod = 'pairs' | 'weights' | 'pwy' | 'cluster' | 'wild' | 'm-out-of-n';

export interface BootstrapSettings {
  method: BootstrapMethod;
  seed: number;
  replicates: number;
  /** For `cluster`: each row's cluster, numbered from 0. */
  clusters?: Int32Array;
  /** For `m-out-of-n`. */
  subsample?: number;
}

/** Null where the replicate has no finite fit. */
type Replicate = (random: Random) => Float64Array | null;

function solveTilted(
  { simplex, space, basis }: QuantileModel,
  tilt: Float64Array,
  random: Random,
): Float64Array | null {
  const { cols: k, data } = space.x;
  for (const row of basis) {
    const amount = RANDOM_TILT * random.normal();
    for (let j = 0; j < k; j++) tilt[j] += amount * data[row * k + j];
  }
  simplex.setTilt(tilt);
  const coefficients = simplex.solve() === 'optimal' ? simplex.coefficients() : null;
  simplex.restore();
  return coefficients;
}

function reweighting(model: QuantileModel, draw: (weights: Float64Array, random: Random) => void): Replicate {
  const weights = new Float64Array(model.y.length);
  const tilt = new Float64Array(model.coefficients.length);
  return (random) => {
    draw(weights, random);
    setWeights(model.simplex, model.tau, weights);
    return solveTilted(model, tilt.fill(0), random);
  };
}

function resampling(model: QuantileModel, size: number): Replicate {
  const n = model.y.length;
  const refit = reweighting(model, (weights, random) => {
    weights.fill(0);
    for (let draw = 0; draw < size; draw++) weights[random.integer(n)]++;
  });
  if (size === n) return refit;
  const centre = model.coefficients;
  return (random) =>
    refit(random)?.map((value, j) => centre[j] + Math.sqrt(size / n) * (value - centre[j])) ?? null;
}

/** Solves Σψ_i x_i = Σu_i x_i for random u (Parzen, Wei and Ying 1994). */
function pivotal(model: QuantileModel, draw: (negated: Float64Array, random: Random) => void): Replicate {
  const negated = new Float64Array(model.y.length);
  return (random) => {
    draw(negated, random);
    return solveTilted(model, transposeTimes(model.space.x, negated), random);
  };
}

/** The wild gradient bootstrap of Hagemann (2017). */
function clustered(model: QuantileModel, clusters: Int32Array): Replicate {
  const multipliers = new Float64Array(clusters.reduce((most, cluster) => Math.max(most, cluster)) + 1);
  return pivotal(model, (negated, random) => {
    for (let g = 0; g < multipliers.length; g++) {
      multipliers[g] = random.uniform() < MAMMEN.chanceOfLow ? MAMMEN.low : MAMMEN.high;
    }
    for (let i = 0; i < negated.length; i++) negated[i] = -multipliers[clusters[i]] * model.duals[i];
  });
}

/** Feng, He and Hu (2011), with a normal kernel for the density at zero. */
function wild(model: QuantileModel): Replicate {
  const { space, residuals, tau, coefficients } = model;
  const h = positiveBandwidth(model);
  const density = mean(residuals.map((r) => normalDensity(r / h) / h));
  const sizes = hatValues(model).map((hat, i) =>
    Math.abs(residuals[i] + (hat * (tau - Number(residuals[i] < 0))) / density),
  );
  const fitted = times(space.x, coefficients);
  return (random) => {
    const y = fitted.map((value, i) => value + 2 * sizes[i] * (random.uniform() < tau ? -tau : 1 - tau));
    const fit = fitQuantile(space, y, tau, { start: { coefficients } });
    return fit.converged ? fit.coefficients : null;
  };
}

function replicator(model: QuantileModel, { method, clusters, subsample }: BootstrapSettings): Replicate {
  switch (method) {
    case 'pairs':
      return resampling(model, model.y.length);
    case 'm-out-of-n':
      return resampling(model, subsample!);
    case 'weights':
      return reweighting(model, (weights, random) =>
        weights.forEach((_, i) => (weights[i] = random.exponential())),
      );
    case 'pwy':
      return pivotal(model, (negated, random) =>
        negated.forEach((_, i) => (negated[i] = Number(random.uniform() < model.tau) - model.tau)),
      );
    case 'cluster':
      return clustered(model, clusters!);
    case 'wild':
      return wild(model);
  }
}

interface BootstrapInput extends BootstrapSettings {
  x: Matrix;
  y: Float64Array;
  fits: { tau: number; coefficients: Float64Array; basis: Int32Array }[];
}

/** Every level sees the same draw, so that the replicates also give the covariance between levels. */
const bootstrapTask = defineTask('quantile-bootstrap', (input: BootstrapInput) => {
  const data = quantileData(whiten(input.x)!, input.y);
  const replicates = input.fits.map((start) => replicator(fitModel(data, start.tau, { start }), input));
  return (index: number) => replicates.map((replicate) => replicate(new Random(input.seed, index)));
});

export interface Draws {
  /** For each level, a row for each replicate that could be fitted. */
  byLevel: Matrix[];
  /** The replicates that could be fitted at every level, with the levels side by side. */
  joint: Matrix;
}

export async function bootstrapQuantiles(
  models: QuantileModel[],
  settings: BootstrapSettings,
  job: Job,
): Promise<Draws> {
  const fits = models.map(({ tau, coefficients, basis }) => ({ tau, coefficients, basis }));
  const input = { ...settings, x: models[0].space.x, y: models[0].y, fits };
  const replicates = await job.map(bootstrapTask, input, settings.replicates, 'Resampling');
  const complete = replicates.filter((levels) => levels.every(Boolean));
  const k = input.x.cols;
  return {
    byLevel: models.map((_, level) =>
      fromRows(replicates.map((levels) => levels[level]).filter((draw) => !!draw)),
    ),
    joint: matrixOf(complete.length, k * models.length, (i, j) => complete[i][Math.floor(j / k)]![j % k]),
  };
}

export function drawCovariance(draws: Matrix): Matrix {
  const means = Array.from({ length: draws.cols }, (_, j) => mean(columnAt(draws, j)));
  const centred = { ...draws, data: draws.data.map((value, at) => value - means[at % draws.cols]) };
  return scaled(crossProduct(centred), 1 / (draws.rows - 1));
}

/** For contrast · β. */
export function percentileInterval(
  draws: Matrix,
  contrast: ArrayLike<number>,
  level: number,
): [number, number] {
  if (draws.rows < 2) return [NaN, NaN];
  const values = times(draws, contrast);
  return [quantile(values, (1 - level) / 2), quantile(values, (1 + level) / 2)];
}
