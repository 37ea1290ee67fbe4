/**
 * Intervals for x'β(τ) read from the fits at shifted levels τ ± c (Zhou and Portnoy 1996). The model has an intercept.
 * Throughout, g(x) = x'(X'X)⁻¹x.
 */
import { chiSquaredQuantile, criticalValue } from '../../numeric/distributions';
import { dot, quadraticForm, times } from '../../numeric/matrix';
import { bridgeQuantile } from './bridge';
import { type BandwidthRule, type LocalDensities, bandwidth } from './covariance';
import type { QuantileData } from './model';
import { LevelWalk, columnSums } from './process';

/** β(τ) is a step function. Reading it this far outward takes the wider limit at a breakpoint. */
const PAST_BREAKPOINT = 1e-9;

/** Two fitted values that differ by less than this share of their terms are equal. */
const ROUNDING = 1e-12;

export type Scope = 'pointwise' | 'listed-rows' | 'all-x' | 'all-tau' | 'all-x-and-tau';
export type Form = 'direct' | 'parallel' | 'studentized';
export type Correction = 'k/n' | 'paper' | 'none';

export interface Limits {
  lower: number;
  upper: number;
  /** The levels that the limits were read at. One outside (0, 1) leaves that side open. */
  lowerLevel: number;
  upperLevel: number;
  /** The direct limits failed to enclose the estimate, so these are their stand-ins. */
  isReplaced: boolean;
}

/** For each level, the shift c over √g. `rows` counts the listed rows. */
export function shiftFactor(scope: Scope, level: number, k: number, rows = 1): (tau: number) => number {
  if (scope === 'all-tau' || scope === 'all-x-and-tau') {
    const critical = bridgeQuantile(level, scope === 'all-tau' ? 1 : k);
    return () => critical;
  }
  const critical =
    scope === 'all-x'
      ? Math.sqrt(chiSquaredQuantile(level, k))
      : criticalValue(scope === 'listed-rows' ? 1 - (1 - level) / rows : level);
  return (tau) => critical * Math.sqrt(tau * (1 - tau));
}

/** The tail share a of an equal-tailed prediction interval for `cases` new cases at once, and its correction δ. */
export function predictionTail(level: number, cases: number, correction: Correction, n: number, k: number) {
  const each = level ** (1 / cases);
  const tail = (1 - each) / 2;
  const corrections = {
    'k/n': ((0.5 - tail) * k) / n,
    paper: (criticalValue(each) * Math.sqrt(tail * (1 - tail))) / n,
    none: 0,
  };
  return { tail, shift: corrections[correction] };
}

export class Bands {
  private readonly means: Float64Array;
  /** One walk for each side, so that each stays near its last level. */
  private readonly walks: [LevelWalk, LevelWalk];
  private readonly fits = new Map<number, Float64Array>();

  /** @param known Fits to use at their levels, where the best fit may not be unique. */
  constructor(
    private readonly data: QuantileData,
    known: { tau: number; coefficients: Float64Array }[] = [],
  ) {
    this.means = columnSums(data.space).map((total) => total / data.y.length);
    this.walks = [new LevelWalk(data), new LevelWalk(data)];
    for (const { tau, coefficients } of known) this.fits.set(tau, coefficients);
  }

  get converged(): boolean {
    return this.walks.every(({ converged }) => converged);
  }

  /** β(τ), remembered. */
  fit(tau: number): Float64Array {
    if (!this.fits.has(tau)) this.fits.set(tau, this.walks[0].at(tau));
    return this.fits.get(tau)!;
  }

  /** g(x). */
  leverage(x: Float64Array): number {
    return quadraticForm(this.data.gramInverse, times(this.data.space.transform, x));
  }

  /** x'β at a shifted level, on the lower (−1) or upper (1) side. */
  private read(x: Float64Array, level: number, side: -1 | 1): number {
    if (level <= 0 || level >= 1) return side * Infinity;
    return dot(x, this.walks[Number(side > 0)].at(level + side * PAST_BREAKPOINT));
  }

  private direct(x: Float64Array, lowerLevel: number, upperLevel: number): Limits {
    const [lower, upper] = [this.read(x, lowerLevel, -1), this.read(x, upperLevel, 1)];
    return { lower, upper, lowerLevel, upperLevel, isReplaced: false };
  }

  /** The direct limits at the mean row, carried to x by the slopes of the fits at `from` and `to`. */
  private parallel(x: Float64Array, from: number, to: number, shift: number): Limits {
    const central = this.direct(this.means, from - shift, to + shift);
    const carry = (tau: number) => dot(x, this.fit(tau)) - dot(this.means, this.fit(tau));
    return { ...central, lower: central.lower + carry(from), upper: central.upper + carry(to) };
  }

  /** Fits keep their order only at the mean row. Elsewhere they can cross, or meet in a case that they all pass through. */
  private encloses({ lower, upper }: Limits, x: Float64Array, tau: number): boolean {
    const coefficients = this.fit(tau);
    const estimate = dot(x, coefficients);
    const margin = ROUNDING * x.reduce((total, value, j) => total + Math.abs(value * coefficients[j]), 0);
    return lower <= estimate + margin && upper >= estimate - margin && upper - lower > margin;
  }

  /** 1/f at the mean row, by a difference quotient that is cut at 0 and 1. */
  sparsity(tau: number, rule: BandwidthRule, level: number): number {
    const b = bandwidth(this.data.y.length, tau, rule, level);
    const [from, to] = [Math.max(0, tau - b), Math.min(1, tau + b)];
    return (dot(this.means, this.fit(to)) - dot(this.means, this.fit(from))) / (to - from);
  }

  /** For constant spread. The studentized form needs the `sparsity`. */
  interval(x: Float64Array, tau: number, shift: number, form: Form, sparsity = NaN): Limits {
    if (form === 'studentized') {
      const [estimate, margin] = [dot(x, this.fit(tau)), sparsity > 0 ? sparsity * shift : NaN];
      const levels = { lowerLevel: tau - shift, upperLevel: tau + shift };
      return { lower: estimate - margin, upper: estimate + margin, ...levels, isReplaced: false };
    }
    const direct = form === 'direct' && this.direct(x, tau - shift, tau + shift);
    if (direct && this.encloses(direct, x, tau)) return direct;
    return { ...this.parallel(x, tau, tau, shift), isReplaced: form === 'direct' };
  }

  /**
   * Pointwise, where the spread may change with x: c = z·√(x'Vx)·f(x). Parallel limits would take it as constant,
   * so the stand-in here is the estimate ± z·√(x'Vx). There is no interval where the density is not positive.
   */
  varyingInterval(x: Float64Array, tau: number, level: number, { sandwich, slope }: LocalDensities): Limits {
    const margin = sandwich ? criticalValue(level) * Math.sqrt(quadraticForm(sandwich.covariance, x)) : NaN;
    const shift = margin / dot(x, slope);
    if (!(shift > 0 && shift < Infinity))
      return { lower: NaN, upper: NaN, lowerLevel: NaN, upperLevel: NaN, isReplaced: false };
    const direct = this.direct(x, tau - shift, tau + shift);
    if (this.encloses(direct, x, tau)) return direct;
    const estimate = dot(x, this.fit(tau));
    return { ...direct, lower: estimate - margin, upper: estimate + margin, isReplaced: true };
  }

  /** For new cases at x. Where the two fits cross there, the mean row's limits are carried along the median's slopes. */
  prediction(x: Float64Array, { tail, shift }: { tail: number; shift: number }, form: Form): Limits {
    const limits =
      form === 'direct'
        ? this.direct(x, tail - shift, 1 - tail + shift)
        : this.parallel(x, tail, 1 - tail, shift);
    if (limits.lower < limits.upper) return limits;
    return { ...this.parallel(x, 0.5, 0.5, 0.5 - tail + shift), isReplaced: true };
  }
}
