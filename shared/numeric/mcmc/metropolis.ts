/** The Metropolis rule, and step sizes that tune themselves during the warm-up. */
import type { Random } from '../random';

/** A ratio that is not a number, from a proposal outside the model's domain, is refused. */
export function accepts(random: Random, logRatio: number): boolean {
  return logRatio >= 0 || random.uniform() < Math.exp(logRatio);
}

/** Early steps may change a size by a third; late ones by a few per cent, so that it settles. */
const GAIN = { first: 0.5, last: 0.04 };
const SMALLEST_STEP = 1e-3;

/** One step of Robbins and Monro (1951) toward an acceptance rate. After the warm-up the size is returned as it is. */
export function tuned(
  size: number,
  accepted: boolean,
  rate: number,
  warmUp: number | undefined,
  largest = Infinity,
): number {
  if (warmUp === undefined) return size;
  const gain = GAIN.first * (GAIN.last / GAIN.first) ** warmUp;
  return Math.min(largest, Math.max(SMALLEST_STEP, size * Math.exp(gain * (Number(accepted) - rate))));
}
