/** How well Markov chains have mixed: the rank-normalised statistics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). */
import { normalQuantile } from '../distributions';
import { mean, quantileOfSorted, sorted, standardDeviation, variance } from '../summaries';

/** One quantity's draws, a chain at a time. The chains are equally long. */
export type Draws = readonly Float64Array[];

export interface Mixing {
  /** The larger of the split R-hats of the ranks and of the ranked distances from the median. */
  rhat: number;
  bulkSize: number;
  /** The smaller of the effective sizes for the 5% and 95% points. */
  tailSize: number;
  /** Of the posterior mean. */
  monteCarloError: number;
}

export function pooled(chains: Draws): Float64Array {
  const all = new Float64Array(chains.length * chains[0].length);
  chains.forEach((chain, c) => all.set(chain, c * chain.length));
  return all;
}

/** Halves, so that a drift within a chain shows as a difference between chains. An odd middle draw is dropped. */
function split(chains: Draws): Draws {
  const half = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

/** Blom's scores by twice the rank, so that the mean rank of ties has an entry. Every quantity of a run needs the same ones. */
let blomScores = new Float64Array(0);

function normalScores(chains: Draws): Draws {
  const ascending = pooled(chains).sort();
  const size = ascending.length;
  if (blomScores.length !== 2 * size + 1) blomScores = new Float64Array(2 * size + 1).fill(NaN);
  return chains.map((chain) =>
    chain.map((value) => {
      const below = countUpTo(ascending, value, false);
      const twiceRank =
        below + 1 + (ascending[below + 1] === value ? countUpTo(ascending, value, true) : below + 1);
      if (Number.isNaN(blomScores[twiceRank]))
        blomScores[twiceRank] = normalQuantile((twiceRank / 2 - 3 / 8) / (size + 1 / 4));
      return blomScores[twiceRank];
    }),
  );
}

function countUpTo(ascending: Float64Array, value: number, inclusive: boolean): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < value || (inclusive && ascending[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function scaleReduction(chains: Draws): number {
  const length = chains[0].length;
  return Math.sqrt(variance(chains.map(mean)) / mean(chains.map(variance)) + (length - 1) / length);
}

/** The autocovariance at any lag, averaged over the chains, with the chain's length as divisor. */
function autocovariance(chains: Draws): (lag: number) => number {
  const centred = chains.map((chain) => {
    const centre = mean(chain);
    return chain.map((value) => value - centre);
  });
  return (lag) => {
    let total = 0;
    for (const chain of centred) for (let i = lag; i < chain.length; i++) total += chain[i] * chain[i - lag];
    return total / (chains.length * chains[0].length);
  };
}

/** At lags 0 to `lags`. */
export function autocorrelations(chains: Draws, lags: number): Float64Array {
  const at = autocovariance(chains);
  const spread = at(0);
  return Float64Array.from({ length: lags + 1 }, (_, lag) => at(lag) / spread);
}

/** Autocorrelations are summed in pairs while these stay positive, and the pairs are made to decrease (Geyer 1992). */
function effectiveSize(chains: Draws): number {
  const length = chains[0].length;
  const at = autocovariance(chains);
  const within = (at(0) * length) / (length - 1);
  const overall = at(0) + variance(chains.map(mean));
  const correlation = (lag: number) => 1 - (within - at(lag)) / overall;
  let [time, even, pair, ceiling] = [-1, 1, 1 + correlation(1), Infinity];
  for (let lag = 2; lag < length - 3 && pair > 0; lag += 2) {
    ceiling = Math.min(ceiling, pair);
    time += 2 * ceiling;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  const total = length * chains.length;
  return overall > 0 ? total / Math.max(time + Math.max(even, 0), 1 / Math.log10(total)) : NaN;
}

/** NaN throughout for a quantity that never moved. */
export function assessMixing(chains: Draws): Mixing {
  const ascending = sorted(pooled(chains));
  const halves = split(chains);
  const centre = quantileOfSorted(ascending, 0.5);
  const scores = normalScores(halves);
  const folded = normalScores(halves.map((half) => half.map((value) => Math.abs(value - centre))));
  const tailSize = (p: number) => {
    const point = quantileOfSorted(ascending, p);
    return effectiveSize(halves.map((half) => half.map((value) => Number(value <= point))));
  };
  return {
    rhat: Math.max(scaleReduction(scores), scaleReduction(folded)),
    bulkSize: effectiveSize(scores),
    tailSize: Math.min(tailSize(0.05), tailSize(0.95)),
    monteCarloError: standardDeviation(ascending) / Math.sqrt(effectiveSize(halves)),
  };
}
