/** Summaries of a sample. None changes its argument unless it says so. */

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** A second pass corrects the rounding of the first, so equal values have exactly that mean. */
export function mean(values: ArrayLike<number>): number {
  const first = sum(values) / values.length;
  if (!Number.isFinite(first)) return first;
  let excess = 0;
  for (let i = 0; i < values.length; i++) excess += values[i] - first;
  return first + excess / values.length;
}

/** With divisor n − 1. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return squares / (values.length - 1);
}

export function standardDeviation(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values));
}

/** The least and greatest finite values. */
export function extent(values: ArrayLike<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

export function sorted(values: ArrayLike<number>): Float64Array {
  return new Float64Array(values).sort();
}

/** The indices that put the values in increasing order; ties keep their order. */
export function order(values: ArrayLike<number>): Int32Array {
  const n = values.length;
  const ascending = n < 200 ? undefined : new Float64Array(values).sort();
  if (!ascending || Number.isNaN(ascending[n - 1]))
    return indices(n).sort((a, b) => values[a] - values[b] || a - b);
  // The native sort and a search for each value's place are several times quicker than a sort with a comparator.
  const [result, taken] = [new Int32Array(n), new Int32Array(n)];
  for (let i = 0; i < n; i++) {
    const value = values[i];
    let first = 0;
    for (let last = n - 1; first < last;) {
      const middle = (first + last) >> 1;
      if (ascending[middle] < value) first = middle + 1;
      else last = middle;
    }
    result[first + taken[first]++] = i;
  }
  return result;
}

/** Ranks from 1, with ties given their mean rank. */
export function ranks(values: ArrayLike<number>): Float64Array {
  const by = order(values);
  const result = new Float64Array(by.length);
  for (let from = 0, to = 1; from < by.length; from = to++) {
    while (to < by.length && values[by[to]] === values[by[from]]) to++;
    for (let i = from; i < to; i++) result[by[i]] = (from + to + 1) / 2;
  }
  return result;
}

/** Type 7 of Hyndman and Fan (1996), R's default. */
export function quantileOfSorted(ascending: ArrayLike<number>, p: number): number {
  const position = (ascending.length - 1) * p;
  const below = Math.floor(position);
  if (below === position || ascending[below] === ascending[below + 1]) return ascending[below];
  return ascending[below] + (position - below) * (ascending[below + 1] - ascending[below]);
}

/** The value of rank k (from 0) in linear time (Hoare 1961). Reorders `values` so that none before k is larger. */
export function selectInPlace(values: Float64Array, k: number): number {
  for (let left = 0, right = values.length - 1; left < right;) {
    const pivot = values[k];
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < k) left = i;
    if (k < i) right = j;
  }
  return values[k];
}

/** As `quantileOfSorted`, for values in any order. */
export function quantile(values: ArrayLike<number>, p: number): number {
  const copy = new Float64Array(values);
  const position = (copy.length - 1) * p;
  const below = Math.floor(position);
  const low = selectInPlace(copy, below);
  if (below === position) return low;
  let high = Infinity;
  for (let i = below + 1; i < copy.length; i++) if (copy[i] < high) high = copy[i];
  return quantileOfSorted([low, high], position - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** 0, 1, …, count − 1. */
export function indices(count: number): Int32Array {
  const result = new Int32Array(count);
  for (let i = 0; i < count; i++) result[i] = i;
  return result;
}

/** `count` equally spaced values, both ends included. */
export function grid(from: number, to: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) =>
    i === count - 1 ? to : from + ((to - from) * i) / (count - 1),
  );
}

export function pick(values: ArrayLike<number>, at: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(at.length);
  for (let i = 0; i < at.length; i++) picked[i] = values[at[i]];
  return picked;
}

/** Pearson's. NaN where either is constant. */
export function correlation(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const [meanA, meanB] = [mean(a), mean(b)];
  let products = 0;
  for (let i = 0; i < a.length; i++) products += (a[i] - meanA) * (b[i] - meanB);
  return products / (a.length - 1) / Math.sqrt(variance(a) * variance(b));
}
