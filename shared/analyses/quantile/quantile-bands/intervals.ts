/** The intervals that the options ask for, at any rows and levels. */
import type { Job } from '../../../job';
import { Bands, type Limits, type Scope, predictionTail, shiftFactor } from '../../../models/quantile/bands';
import { bootstrapQuantiles, percentileInterval } from '../../../models/quantile/bootstrap';
import { localDensities } from '../../../models/quantile/covariance';
import { type QuantileModel, fitModel } from '../../../models/quantile/model';
import { criticalValue } from '../../../numeric/distributions';
import { dot } from '../../../numeric/matrix';
import { leastSquares } from '../../../numeric/qr';
import { rearrange } from '../common/panels';
import type { Setting } from '../common/setting';
import { BOOTSTRAPS, type Options } from './definition';

/** Where fewer of the replicates could be fitted, those left say little about the rest. */
const LEAST_FITTED = 0.5;

export type Method = Exclude<Options['method'], 'auto'>;
export type Estimate = Limits & { estimate: number };

export function methodOf({ method, scope }: Options): Method {
  if (method !== 'auto') return method;
  return scope === 'all-x' || scope === 'all-x-and-tau' ? 'parallel' : 'direct';
}

export interface Intervals {
  bands: Bands;
  /** The share of bootstrap replicates that could not be fitted, at the worst level. */
  lost: number;
  /** For each level in increasing order, an estimate at each row. Curves that cross are sorted. */
  at(rows: Float64Array[], levels: number[], scope?: Scope): { curves: Estimate[][]; wereSorted: boolean };
  prediction(x: Float64Array): Limits;
  /** x'β ± t·s·√(1 + g), which takes the errors as normal. */
  normalPrediction(x: Float64Array): [number, number];
}

/** Where estimates are out of order at a row, the estimates and each side's limits are sorted there. */
function inOrder(curves: Estimate[][]): { curves: Estimate[][]; wereSorted: boolean } {
  const [estimate, lower, upper] = (['estimate', 'lower', 'upper'] as const).map((part) =>
    rearrange(curves.map((curve) => Float64Array.from(curve, (point) => point[part]))),
  );
  const crosses = curves[0].map((_, i) => curves.some((curve, at) => curve[i].estimate !== estimate[at][i]));
  const sorted = curves.map((curve, at) =>
    curve.map((point, i) => {
      if (!crosses[i]) return point;
      const value = estimate[at][i];
      return {
        ...point,
        estimate: value,
        lower: Math.min(value, lower[at][i]),
        upper: Math.max(value, upper[at][i]),
      };
    }),
  );
  return { curves: sorted, wereSorted: crosses.includes(true) };
}

/** Bootstrap intervals are had only at the levels of `models`. */
export async function prepareIntervals(
  { data }: Setting,
  models: QuantileModel[],
  listedRows: number,
  options: Options,
  job: Job,
): Promise<Intervals> {
  const { level, seed, replicates } = options;
  const { rows: n, cols: k } = data.space.x;
  const method = methodOf(options);
  const bands = new Bands(data, models);
  const draws = BOOTSTRAPS.includes(method)
    ? (
        await bootstrapQuantiles(
          models,
          { method: method === 'pwy' ? 'pwy' : 'pairs', seed, replicates },
          job,
        )
      ).byLevel
    : [];

  function limitsAt(tau: number, factor: number): (x: Float64Array) => Limits {
    const at = models.findIndex((model) => model.tau === tau);
    if (method === 'percentile' || method === 'backward' || method === 'pwy') {
      const isUsable = draws[at]?.rows >= LEAST_FITTED * replicates;
      return (x) => {
        const [low, high] = isUsable ? percentileInterval(draws[at], x, level) : [NaN, NaN];
        const twice = 2 * dot(x, bands.fit(tau));
        const [lower, upper] = method === 'backward' ? [twice - high, twice - low] : [low, high];
        return { lower, upper, lowerLevel: NaN, upperLevel: NaN, isReplaced: false };
      };
    }
    if (options.spread === 'varying') {
      const model = models[at] ?? fitModel(data, tau, { start: { coefficients: bands.fit(tau) } });
      const densities = localDensities(model, options.bandwidth);
      return (x) => bands.varyingInterval(x, tau, level, densities);
    }
    const sparsity = method === 'studentized' ? bands.sparsity(tau, options.bandwidth, level) : NaN;
    return (x) => bands.interval(x, tau, factor * Math.sqrt(bands.leverage(x)), method, sparsity);
  }

  const tail = predictionTail(level, options.newCases, options.correction, n, k);
  const mean = options.prediction ? leastSquares(data.space.x, data.y) : null;
  const multiplier = criticalValue(1 - 2 * tail.tail, n - k);
  const factors = new Map<Scope, (tau: number) => number>();
  return {
    bands,
    lost: Math.max(0, ...draws.map(({ rows }) => 1 - rows / replicates)),
    at(rows, levels, scope = options.scope) {
      if (!factors.has(scope)) factors.set(scope, shiftFactor(scope, level, k, listedRows));
      return inOrder(
        levels.map((tau, at) => {
          job.progress('Finding the limits', at / levels.length);
          const limits = limitsAt(tau, factors.get(scope)!(tau));
          return rows.map((x) => ({ ...limits(x), estimate: dot(x, bands.fit(tau)) }));
        }),
      );
    },
    prediction: (x) => bands.prediction(x, tail, options.predictionMethod),
    normalPrediction(x) {
      if (!mean) return [NaN, NaN];
      const margin = multiplier * Math.sqrt((mean.sumOfSquares / (n - k)) * (1 + bands.leverage(x)));
      return [dot(x, mean.coefficients) - margin, dot(x, mean.coefficients) + margin];
    },
  };
}
