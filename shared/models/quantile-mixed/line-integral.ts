/**
 * One subject's likelihood integrated over a standard normal t, along which the scaled residuals e_j(t) are linear
 * between "anchors". A curve that is linear in t needs two anchors, at 0 and 1. With no censored row the integral is
 * then a sum of normal probabilities between the kinks; otherwise it is Gauss-Legendre on panels split at the kinks.
 */
import { LOG_ROOT_TWO_PI } from '../../numeric/distributions';
import { gaussLegendre } from '../../numeric/quadrature';
import { scaledErfc } from '../../numeric/special';

export const MOST_ANCHORS = 96;
/** The integrand is dropped where its log is this far below the peak: for the closed form, and for panels. */
const NEGLIGIBLE = { closed: 30, panels: 13 };
/** Each panel is this much wider than the last, since the tails are smooth. */
const WIDENING = 1.2;
/** A product of probabilities is moved into the exponent well before it could underflow. */
const LEAST_FACTOR = 1e-100;
const { nodes: NODES, weights: WEIGHTS } = gaussLegendre(3);

/** Mills's ratio: the normal tail over the density. */
const mills = (x: number) => Math.sqrt(Math.PI / 2) * scaledErfc(x * Math.SQRT1_2);

export class LineIntegral {
  /** The anchors' t, and e at each: anchor a, row j at a·size + j. */
  readonly positions = new Float64Array(MOST_ANCHORS);
  readonly residuals: Float64Array;
  /** Laid out alike: the posterior mean of the row's score times the anchor's share in the interpolation. */
  readonly scores: Float64Array;
  anchors = 0;
  /** E t and E t². */
  first = NaN;
  second = NaN;
  private factor = NaN;
  private readonly kinks: Float64Array;
  private readonly kinkRows: Int32Array;
  /** For each segment between kinks: the log-integrand A + Bt − t²/2, and the running ∫ g and ∫ t g. */
  private readonly segments: Float64Array;
  private readonly nodeScores: Float64Array;

  constructor(
    private readonly size: number,
    private readonly tau: number,
  ) {
    this.residuals = new Float64Array(MOST_ANCHORS * size);
    this.scores = new Float64Array(MOST_ANCHORS * size);
    this.kinks = new Float64Array(size + 1);
    this.kinkRows = new Int32Array(size);
    this.segments = new Float64Array(4 * (size + 1));
    this.nodeScores = new Float64Array(size);
  }

  /** Lists in order the zeros, between `low` and `high`, of the lines through anchors a and b. */
  private findKinks(rows: number, a: number, b: number, low: number, high: number): number {
    const { residuals, positions, kinks, kinkRows, size } = this;
    let count = 0;
    for (let j = 0; j < rows; j++) {
      const e = residuals[a * size + j];
      const kink = positions[a] + ((positions[b] - positions[a]) * e) / (e - residuals[b * size + j]);
      if (!(kink > low && kink < high)) continue;
      let at = count++;
      for (; at > 0 && kinks[at - 1] > kink; at--) {
        kinks[at] = kinks[at - 1];
        kinkRows[at] = kinkRows[at - 1];
      }
      kinks[at] = kink;
      kinkRows[at] = j;
    }
    kinks[count] = high;
    return count;
  }

  /** The log of the integral, for measured rows on a straight line. */
  closedForm(rows: number): number {
    const { residuals, scores, kinks, kinkRows, segments, size, tau } = this;
    const count = this.findKinks(rows, 0, 1, -Infinity, Infinity);
    let [a, b, peak] = [0, 0, -Infinity];
    for (let j = 0; j < rows; j++) {
      const slope = residuals[j] - residuals[size + j];
      scores[j] = (slope || residuals[j]) > 0 ? tau : tau - 1;
      a -= scores[j] * residuals[j];
      b += scores[j] * slope;
    }
    for (let s = 0; s <= count; s++) {
      segments[4 * s] = a;
      segments[4 * s + 1] = b;
      const top = Math.min(kinks[s], s > 0 ? Math.max(kinks[s - 1], b) : b);
      peak = Math.max(peak, a + top * (b - top / 2));
      if (s === count) break;
      const slope = residuals[kinkRows[s]] - residuals[size + kinkRows[s]];
      a += Math.sign(slope) * residuals[kinkRows[s]];
      b -= Math.abs(slope);
    }
    let [mass, moment, square, left, leftHeight] = [0, 0, 0, 0, 0];
    for (let s = 0; s <= count; s++) {
      a = segments[4 * s] - peak;
      b = segments[4 * s + 1];
      const right = s < count ? kinks[s] : 0;
      const logHeight = s < count ? a + right * (b - right / 2) : -Infinity;
      const rightHeight = logHeight > -NEGLIGIBLE.closed ? Math.exp(logHeight) : 0;
      const [falls, rises] = [s > 0 && left >= b, s < count && right <= b];
      let own = falls || rises ? 0 : Math.exp(a + (b * b) / 2 + LOG_ROOT_TWO_PI);
      if (leftHeight > 0) own += (falls ? leftHeight : -leftHeight) * mills(Math.abs(left - b));
      if (rightHeight > 0) own += (rises ? rightHeight : -rightHeight) * mills(Math.abs(right - b));
      const ownMoment = b * own + leftHeight - rightHeight;
      square += own + b * ownMoment + left * leftHeight - right * rightHeight;
      segments[4 * s + 2] = mass += own;
      segments[4 * s + 3] = moment += ownMoment;
      left = right;
      leftHeight = rightHeight;
    }
    this.first = moment / mass;
    this.second = square / mass;
    // A row's score keeps its first value up to its kink, and then jumps by 1.
    for (let j = 0; j < rows; j++) scores[size + j] = scores[j] * this.first;
    for (let s = 0; s < count; s++) {
      const j = kinkRows[s];
      const jump = scores[j] > 0 ? -1 : 1;
      scores[j] += jump * (1 - segments[4 * s + 2] / mass);
      scores[size + j] += (jump * (moment - segments[4 * s + 3])) / mass;
    }
    for (let j = 0; j < rows; j++) scores[j] -= scores[size + j];
    return peak + Math.log(mass) - LOG_ROOT_TWO_PI;
  }

  /**
   * The integrand at t, on the lines through anchors a and b, is `factor` times exp of what this returns: censored rows
   * go into the factor, which saves their logarithms. It leaves each row's score, the derivative of its log-likelihood
   * by the fitted value times σ, in `nodeScores`.
   */
  private exponent(sides: Int8Array, a: number, b: number, t: number): number {
    const { residuals, positions, nodeScores, size, tau } = this;
    const share = a === b ? 0 : (t - positions[a]) / (positions[b] - positions[a]);
    let total = (-t * t) / 2;
    let factor = 1;
    for (let j = 0; j < sides.length; j++) {
      const e = residuals[a * size + j] * (1 - share) + residuals[b * size + j] * share;
      const side = sides[j];
      // Above a limit is below it for −e and 1 − τ.
      const level = side < 0 ? tau : 1 - tau;
      if (side === 0) total -= e * (nodeScores[j] = e < 0 ? tau - 1 : tau);
      else if (side * e >= 0) {
        total -= e * (nodeScores[j] = side * (1 - level));
        factor *= level;
      } else {
        const tail = (1 - level) * Math.exp(level * side * e);
        nodeScores[j] = (side * level * tail) / (1 - tail);
        factor *= 1 - tail;
      }
      if (factor > LEAST_FACTOR) continue;
      total += Math.log(factor);
      factor = 1;
    }
    this.factor = factor;
    return total;
  }

  /** The log-integrand. */
  private height(sides: Int8Array, a: number, b: number, t: number): number {
    return this.exponent(sides, a, b, t) + Math.log(this.factor);
  }

  /** Adds a panel to the running sums, and returns its mass. */
  private addPanel(
    sides: Int8Array,
    a: number,
    b: number,
    low: number,
    high: number,
    offset: number,
  ): number {
    const { kinks, positions, scores, nodeScores, size } = this;
    const count = this.findKinks(sides.length, a, b, low, high);
    let mass = 0;
    for (let s = 0, from = low; s <= count; from = kinks[s++]) {
      const half = (kinks[s] - from) / 2;
      for (let k = 0; k < NODES.length; k++) {
        const t = from + half * (1 + NODES[k]);
        const weight = half * WEIGHTS[k] * Math.exp(this.exponent(sides, a, b, t) - offset) * this.factor;
        const toB = (weight * (t - positions[a])) / (positions[b] - positions[a]);
        for (let j = 0; j < sides.length; j++) {
          scores[a * size + j] += (weight - toB) * nodeScores[j];
          scores[b * size + j] += toB * nodeScores[j];
        }
        mass += weight;
        this.first += weight * t;
        this.second += weight * t * t;
      }
    }
    return mass;
  }

  /**
   * The log of the integral, by panels that spread from `centre` until the integrand has faded.
   * @param addAnchor For a bent curve: evaluates it at t as a new anchor. Without it the two anchors given are used.
   */
  byPanels(sides: Int8Array, centre: number, firstWidth: number, addAnchor?: (t: number) => void): number {
    const { scores, size } = this;
    addAnchor?.(centre);
    scores.fill(0, 0, this.anchors * size);
    this.first = this.second = 0;
    let offset = this.height(sides, 0, addAnchor ? 0 : 1, centre);
    let mass = 0;
    for (let direction = -1; direction <= 1 && Number.isFinite(offset); direction += 2) {
      let [a, t, width] = [0, centre, firstWidth];
      for (let panel = 1; panel < MOST_ANCHORS / 2; panel++, width *= WIDENING) {
        const next = t + direction * width;
        addAnchor?.(next);
        const b = this.anchors - 1;
        if (addAnchor) scores.fill(0, b * size, (b + 1) * size);
        const edge = this.height(sides, a, b, next);
        if (!Number.isFinite(edge)) {
          if (addAnchor) this.anchors--;
          break;
        }
        if (edge > offset) {
          const shrink = Math.exp(offset - edge);
          for (let at = 0; at < this.anchors * size; at++) scores[at] *= shrink;
          mass *= shrink;
          this.first *= shrink;
          this.second *= shrink;
          offset = edge;
        }
        mass += this.addPanel(sides, a, b, Math.min(t, next), Math.max(t, next), offset);
        if (edge < offset - NEGLIGIBLE.panels) break;
        t = next;
        if (addAnchor) a = b;
      }
    }
    for (let at = 0; at < this.anchors * size; at++) scores[at] /= mass;
    this.first /= mass;
    this.second /= mass;
    return offset + Math.log(mass) - LOG_ROOT_TWO_PI;
  }
}
