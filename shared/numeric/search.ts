/** Roots and minima of functions of one variable. */

const MAX_STEPS = 300;

/** A root between a and b, or NaN where f has the same sign at both. Chandrupatla (1997). */
export function findRoot(f: (x: number) => number, a: number, b: number, tolerance = 1e-12): number {
  let fa = f(a);
  let fb = f(b);
  if (fa === 0 || fb === 0) return fa === 0 ? a : b;
  if (!(Math.sign(fa) * Math.sign(fb) < 0)) return NaN;
  let share = 0.5;
  for (let step = 0; step < MAX_STEPS; step++) {
    const x = a + share * (b - a);
    const fx = f(x);
    const sameSide = Math.sign(fx) === Math.sign(fa);
    const c = sameSide ? a : b;
    const fc = sameSide ? fa : fb;
    if (!sameSide) [b, fb] = [a, fa];
    [a, fa] = [x, fx];
    const best = Math.abs(fa) < Math.abs(fb) ? a : b;
    const least = (2 * Number.EPSILON * Math.abs(best) + tolerance / 2) / Math.abs(b - a);
    if (fx === 0 || least > 0.5) return best;
    const xi = (a - b) / (c - b);
    const phi = (fa - fb) / (fc - fb);
    const canInterpolate = phi * phi < xi && (1 - phi) ** 2 < 1 - xi;
    share = canInterpolate
      ? (fa / (fb - fa)) * (fc / (fb - fc)) + ((c - a) / (b - a)) * (fa / (fc - fa)) * (fb / (fc - fb))
      : 0.5;
    share = Math.min(1 - least, Math.max(least, share));
  }
  return a;
}

const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** A local minimum between low and high, by golden sections and parabolas. Brent (1973). */
export function minimizeScalar(
  f: (x: number) => number,
  low: number,
  high: number,
  tolerance = 1e-8,
): { x: number; value: number } {
  const probe = (x: number) => ({ x, value: f(x) });
  let best = probe(low + GOLDEN * (high - low));
  let [second, third] = [best, best];
  let [move, earlierMove] = [0, 0];
  for (let step = 0; step < MAX_STEPS; step++) {
    const middle = (low + high) / 2;
    const least = 1.5e-8 * Math.abs(best.x) + tolerance / 3;
    if (Math.abs(best.x - middle) <= 2 * least - (high - low) / 2) break;
    const r = (best.x - second.x) * (best.value - third.value);
    const q = (best.x - third.x) * (best.value - second.value);
    const vertex = ((best.x - second.x) * r - (best.x - third.x) * q) / (2 * (q - r));
    const isInside = best.x + vertex > low + 2 * least && best.x + vertex < high - 2 * least;
    if (Math.abs(earlierMove) > least && Math.abs(vertex) < Math.abs(earlierMove) / 2 && isInside) {
      [earlierMove, move] = [move, vertex];
    } else {
      earlierMove = (best.x < middle ? high : low) - best.x;
      move = GOLDEN * earlierMove;
    }
    const next = probe(best.x + (Math.abs(move) >= least ? move : move < 0 ? -least : least));
    if (next.value <= best.value) {
      if (next.x < best.x) high = best.x;
      else low = best.x;
      [third, second, best] = [second, best, next];
    } else {
      if (next.x < best.x) low = next.x;
      else high = next.x;
      if (next.value <= second.value || second === best) [third, second] = [second, next];
      else if (next.value <= third.value || third === best || third === second) third = next;
    }
  }
  return best;
}

/**
 * The k-th smallest (from 1) of many values between `low` and `high` that are too many to list.
 * @param count How many are at most the cut, and the nearest on each side of it, so that the search lands on actual values.
 */
export function selectByCounting(
  low: number,
  high: number,
  k: number,
  count: (cut: number) => { atMost: number; below: number; above: number },
): number {
  while (low < high) {
    const halfway = low + (high - low) / 2;
    const { atMost, below, above } = count(halfway < high ? halfway : low);
    if (atMost >= k) high = below;
    else low = above;
  }
  return low;
}
