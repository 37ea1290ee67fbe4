/**
 * The rows of the linear programme as the simplex sees them, and the exact search along a line.
 *
 * A move of length d changes residual i by at most d‖q_i‖. So rows are kept in rings by |r_i|/‖q_i‖ around an
 * anchor, and a search reads only the rings that it can reach. This is the preprocessing of Portnoy and Koenker
 * (1997) with a bound in place of their guess: the rows left out never need checking.
 */
import type { Whitened } from './whiten';

/** A ring is the top bits of a squared distance in single precision: its radius grows by about a fifth each time. */
const RING_SHIFT = 22;
const RINGS = 512;

/** Covers the rounding of distances to single precision. */
const RING_MARGIN = 1.0001;

/** Above this many rows they no longer fit in the cache, and the near ones are copied side by side. */
const PACK_FROM_ROWS = 50_000;
const PACKED_SHARE = 0.25;

export const ABOVE = 1;
export const BELOW = -1;
export const IN_BASIS = 0;

const single = new Float32Array(1);
const singleBits = new Uint32Array(single.buffer);

function ringOf(squaredDistance: number): number {
  single[0] = squaredDistance;
  return (singleBits[0] >>> RING_SHIFT) & (RINGS - 1);
}

export class Rows {
  readonly n: number;
  readonly k: number;
  readonly q: Float64Array;
  /** The working response: centred, scaled and with its ties broken. */
  readonly response: Float64Array;
  /** ABOVE or BELOW the fit, or IN_BASIS. */
  readonly side: Int8Array;
  /** Σψ_i q_i over the rows outside the basis, where ψ_i is the upper slope above the fit and the lower below. */
  readonly pull: Float64Array;
  /** Row indices, the nearest ring first. */
  readonly order: Int32Array;
  /** How far into `order` any search has read, and how many rows were read in all, since these were last reset. */
  reached = 0;
  work = 0;
  /** The step to the row that the last successful search stopped at. */
  step = 0;

  private readonly anchor: Float64Array;
  private readonly end: Float64Array;
  private readonly rings: Uint16Array;
  private readonly ringEnds = new Int32Array(RINGS);
  /** The rows that a trial step crosses, the step at which each does, and how much it adds to the slope. */
  private readonly crossed: Int32Array;
  private readonly steps: Float64Array;
  private readonly gains: Float64Array;
  private count = 0;
  /** q_i and the response of the first `packedCount` rows of `order`. */
  private readonly packed: Float64Array;
  private packedCount = 0;

  constructor(
    private readonly space: Whitened,
    readonly lower: Float64Array,
    readonly upper: Float64Array,
  ) {
    const { rows: n, cols: k, data } = space.q;
    this.n = n;
    this.k = k;
    this.q = data;
    this.response = new Float64Array(n);
    this.side = new Int8Array(n).fill(ABOVE);
    this.pull = new Float64Array(k);
    this.order = new Int32Array(n);
    this.anchor = new Float64Array(k);
    this.end = new Float64Array(k);
    this.rings = new Uint16Array(n);
    this.crossed = new Int32Array(n);
    this.steps = new Float64Array(n);
    this.gains = new Float64Array(n);
    this.packed = new Float64Array(n < PACK_FROM_ROWS ? 0 : Math.floor(PACKED_SHARE * n) * (k + 1));
  }

  /** q_i · v. */
  along(i: number, v: Float64Array): number {
    const { q, k } = this;
    let total = 0;
    for (let j = 0, at = i * k; j < k; j++) total += q[at + j] * v[j];
    return total;
  }

  slope(i: number): number {
    return this.side[i] === ABOVE ? this.upper[i] : this.side[i] === BELOW ? this.lower[i] : 0;
  }

  addToPull(i: number, amount: number): void {
    const { q, k, pull } = this;
    for (let j = 0, at = i * k; j < k; j++) pull[j] += amount * q[at + j];
  }

  setSide(i: number, side: number): void {
    const before = this.slope(i);
    this.side[i] = side;
    this.addToPull(i, this.slope(i) - before);
  }

  recomputePull(): void {
    const { n, k, q, side, lower, upper, pull } = this;
    pull.fill(0);
    for (let i = 0; i < n; i++) {
      const s = side[i];
      const slope = 0.5 * s * ((s + 1) * upper[i] + (s - 1) * lower[i]);
      for (let j = 0, at = i * k; j < k; j++) pull[j] += slope * q[at + j];
    }
  }

  /** Sorts the rows into rings around a point. With `findSides`, each also takes the side that it is on there. */
  focus(point: Float64Array, findSides: boolean): void {
    const { n, k, q, response, side, rings, ringEnds, order } = this;
    const { squaredLengths } = this.space;
    this.anchor.set(point);
    ringEnds.fill(0);
    for (let i = 0; i < n; i++) {
      let residual = response[i];
      for (let j = 0, at = i * k; j < k; j++) residual -= q[at + j] * point[j];
      if (findSides && side[i] !== IN_BASIS) side[i] = 2 * Number(residual >= 0) - 1;
      const ring = side[i] === IN_BASIS ? 0 : ringOf((residual * residual) / squaredLengths[i]);
      rings[i] = ring;
      ringEnds[ring]++;
    }
    for (let ring = 0, start = 0; ring < RINGS; ring++) {
      const size = ringEnds[ring];
      ringEnds[ring] = start;
      start += size;
    }
    for (let i = 0; i < n; i++) order[ringEnds[rings[i]]++] = i;
    this.reached = ringEnds[0];
    this.work = 0;
    this.packedCount = 0;
    if (findSides) this.recomputePull();
  }

  private rowsWithinReach(point: Float64Array): number {
    let squares = 0;
    for (let j = 0; j < this.k; j++) squares += (point[j] - this.anchor[j]) ** 2;
    return this.ringEnds[ringOf(RING_MARGIN * squares)];
  }

  private record(i: number, point: Float64Array, direction: Float64Array): number {
    const { q, k } = this;
    let rate = 0;
    let residual = this.response[i];
    for (let j = 0, at = i * k; j < k; j++) {
      rate += q[at + j] * direction[j];
      residual -= q[at + j] * point[j];
    }
    if (!(this.side[i] * rate > 0)) return 0;
    const gain = (this.upper[i] - this.lower[i]) * Math.abs(rate);
    this.crossed[this.count] = i;
    this.steps[this.count] = residual / rate;
    this.gains[this.count++] = gain;
    return gain;
  }

  /** Copies the first `wanted` rows of `order`, as far as there is room, and returns how many that is. */
  private pack(wanted: number): number {
    const { q, k, response, order, packed } = this;
    const count = Math.min(wanted, packed.length / (k + 1));
    for (let at = this.packedCount * (k + 1); this.packedCount < count;) {
      const i = order[this.packedCount++];
      for (let j = 0; j < k; j++) packed[at++] = q[i * k + j];
      packed[at++] = response[i];
    }
    return count;
  }

  /** Records the rows at these places of `order` that have changed sides at `end`, adding to `total`. Four at a time. */
  private scan(
    from: number,
    to: number,
    point: Float64Array,
    direction: Float64Array,
    total: number,
  ): number {
    const { q, k, response, side, order, end } = this;
    for (let position = from; position < to; position += 4) {
      const i0 = order[position];
      const i1 = order[Math.min(position + 1, to - 1)];
      const i2 = order[Math.min(position + 2, to - 1)];
      const i3 = order[Math.min(position + 3, to - 1)];
      let r0 = response[i0];
      let r1 = response[i1];
      let r2 = response[i2];
      let r3 = response[i3];
      for (let j = 0; j < k; j++) {
        const factor = end[j];
        r0 -= q[i0 * k + j] * factor;
        r1 -= q[i1 * k + j] * factor;
        r2 -= q[i2 * k + j] * factor;
        r3 -= q[i3 * k + j] * factor;
      }
      if (side[i0] * r0 < 0) total += this.record(i0, point, direction);
      if (side[i1] * r1 < 0 && i1 !== i0) total += this.record(i1, point, direction);
      if (side[i2] * r2 < 0 && i2 !== i1) total += this.record(i2, point, direction);
      if (side[i3] * r3 < 0 && i3 !== i2) total += this.record(i3, point, direction);
    }
    return total;
  }

  /** Lists the rows crossed by a step of `trial` (which may be infinite), and returns the slope that they add. */
  collect(point: Float64Array, direction: Float64Array, trial: number): number {
    const { k, side, order, end, packed } = this;
    let total = 0;
    let within = this.n;
    this.count = 0;
    if (trial === Infinity) {
      for (let i = 0; i < within; i++) total += this.record(i, point, direction);
    } else {
      for (let j = 0; j < k; j++) end[j] = point[j] + trial * direction[j];
      within = Math.max(this.rowsWithinReach(point), this.rowsWithinReach(end));
      const near = this.pack(within);
      for (let position = 0, at = 0; position < near; position++, at += k + 1) {
        let residual = packed[at + k];
        for (let j = 0; j < k; j++) residual -= packed[at + j] * end[j];
        if (side[order[position]] * residual < 0) total += this.record(order[position], point, direction);
      }
      total = this.scan(near, within, point, direction, total);
    }
    this.reached = Math.max(this.reached, within);
    this.work += within;
    return total;
  }

  private swap(a: number, b: number): void {
    const { crossed, steps, gains } = this;
    const row = crossed[a];
    const step = steps[a];
    const gain = gains[a];
    crossed[a] = crossed[b];
    steps[a] = steps[b];
    gains[a] = gains[b];
    crossed[b] = row;
    steps[b] = step;
    gains[b] = gain;
  }

  /**
   * The weighted median of the listed crossings (Barrodale and Roberts 1973), by selection: the first row at which
   * the slope has risen by `need`. Rows passed on the way change sides.
   */
  advance(need: number): number {
    const { crossed, steps, gains } = this;
    let left = 0;
    for (let right = this.count - 1, remaining = need; left < right;) {
      this.swap((left + right) >> 1, right);
      const pivot = steps[right];
      let split = left;
      let before = 0;
      for (let at = left; at < right; at++) {
        if (steps[at] > pivot || (steps[at] === pivot && at & 1)) continue;
        before += gains[at];
        this.swap(at, split++);
      }
      this.swap(split, right);
      if (before >= remaining) right = split - 1;
      else if (before + gains[split] >= remaining || split === right) left = right = split;
      else {
        remaining -= before + gains[split];
        left = split + 1;
      }
    }
    for (let at = 0; at < left; at++) this.setSide(crossed[at], -this.side[crossed[at]]);
    this.step = steps[left];
    return crossed[left];
  }
}
