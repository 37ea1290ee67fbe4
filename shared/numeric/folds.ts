import type { Random } from './random';
import { indices } from './summaries';

export interface Split {
  train: Int32Array;
  test: Int32Array;
}

/** `units` dealt at random into at most `count` folds. Listing them in an order of their own makes the folds independent of the sheet's. */
export function folds(units: Int32Array, count: number, random: Random): Split[] {
  const [shuffled, used] = [random.shuffle(units.slice()), Math.min(count, units.length)];
  return Array.from(indices(used), (fold) => ({
    train: shuffled.filter((_, at) => at % used !== fold),
    test: shuffled.filter((_, at) => at % used === fold),
  }));
}
