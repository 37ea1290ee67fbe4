/** One quantity's interval and P value, by each method. */
import type { Job } from '../../../job';
import { kernelErrors } from '../../../models/serial/kernel';
import { selfNormalizedQuantile, selfNormalizedUpper } from '../../../models/serial/law';
import { normalizeOne } from '../../../models/serial/self-normalized';
import { type Draw, type Quantity, blockBootstrap, runningEstimate } from '../../../models/serial/statistics';
import { criticalValue, twoSidedP } from '../../../numeric/distributions';
import { quantile, standardDeviation } from '../../../numeric/summaries';
import { type Options, isBootstrap } from './definition';

export interface Limits {
  lower: number;
  upper: number;
  p: number;
  /** Those that the method has. */
  se?: number;
  critical?: number;
  /** The block length, or the kernel's lag. */
  tuning?: number;
}

export interface Found extends Limits {
  estimate: number;
  normalizer: number;
  path: Float64Array;
  /** Under shorter and longer blocks too. */
  byBlock: Limits[];
}

type Centre = Pick<Found, 'estimate' | 'normalizer' | 'path'>;

/** An interval of no width is no interval. */
const symmetric = (estimate: number, reach: number, p: number) =>
  reach > 0 && reach < Infinity
    ? { lower: estimate - reach, upper: estimate + reach, p }
    : { lower: NaN, upper: NaN, p: NaN };

function fromError(estimate: number, se: number, { level, nullValue = NaN }: Options): Limits {
  return { se, ...symmetric(estimate, criticalValue(level) * se, twoSidedP((estimate - nullValue) / se)) };
}

export function selfNormalized(
  { estimate, normalizer, path }: Centre,
  level: number,
  nullValue = NaN,
): Limits {
  const [scale, critical] = [normalizer / path.length, selfNormalizedQuantile(level, 1)];
  return {
    critical,
    ...symmetric(
      estimate,
      Math.sqrt(critical * scale),
      selfNormalizedUpper((estimate - nullValue) ** 2 / scale, 1),
    ),
  };
}

function fromDraws({ estimate, normalizer, path }: Centre, draws: Draw[], options: Options): Limits {
  const { level, nullValue = NaN, method } = options;
  const errors = draws.map(([drawn]) => drawn - estimate);
  const share = (holds: boolean[]) =>
    Number.isNaN(nullValue) ? NaN : (holds.filter(Boolean).length + 1) / (holds.length + 1);
  if (method === 'normal-bootstrap') return fromError(estimate, standardDeviation(errors), options);
  if (method === 'basic-bootstrap') {
    const [lower, upper] = [1 + level, 1 - level].map((p) => estimate - quantile(errors, p / 2));
    const tails = [1, -1].map((side) =>
      share(errors.map((error) => side * error >= side * (estimate - nullValue))),
    );
    return lower < upper
      ? { lower, upper, p: Math.min(1, 2 * Math.min(...tails)) }
      : symmetric(estimate, 0, NaN);
  }
  const [scale, statistics] = [
    normalizer / path.length,
    draws.map(([, own], at) => Math.min(Number.MAX_VALUE, errors[at] ** 2 / own) || 0),
  ];
  const critical = quantile(statistics, level);
  const p = share(statistics.map((statistic) => statistic >= (estimate - nullValue) ** 2 / scale));
  return {
    critical,
    ...symmetric(estimate, critical < Number.MAX_VALUE / 2 ? Math.sqrt(critical * scale) : NaN, p),
  };
}

export async function findInterval(
  x: Float64Array,
  quantity: Quantity,
  options: Options,
  job: Job,
): Promise<Found> {
  const path = runningEstimate(x, quantity);
  const { estimate, normalizer } = normalizeOne(path);
  const centre = { path, estimate: estimate[0], normalizer: normalizer.data[0] };
  if (options.method === 'kernel') {
    const errors = kernelErrors(x);
    return {
      ...centre,
      ...fromError(centre.estimate, errors[quantity.statistic as 'autocovariance'], options),
      tuning: errors.lag,
      byBlock: [],
    };
  }
  if (!isBootstrap(options))
    return { ...centre, ...selfNormalized(centre, options.level, options.nullValue), byBlock: [] };
  const chosen = options.blockLength ?? Math.round(Math.cbrt(x.length));
  const byBlock: Limits[] = [];
  for (const block of new Set([chosen, Math.ceil(chosen / 2), Math.min(2 * chosen, x.length >> 1)]))
    byBlock.push({
      ...fromDraws(centre, await blockBootstrap({ ...options, x, quantity, block }, job), options),
      tuning: block,
    });
  return { ...centre, ...byBlock[0], byBlock };
}
