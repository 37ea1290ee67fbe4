/**
 * One row's log-likelihood and its derivatives, for errors with mean zero and unit scale (Garay, Labra, Lachos and
 * Ortega 2014; Garay, Lachos and Lin 2016). With c = (y − η)/σ, the mixture's own variable is z = c − bδ, where
 * δ = λ/√(1 + λ²) and b = −√(2/π) E[U^−½].
 */
import { integrate } from '../../numeric/quadrature';
import type { Random } from '../../numeric/random';
import { type Mixing, Posterior } from './mixing';

/** A range narrower than this many σ is a point: the difference of its two probabilities would be rounding error. */
const NARROWEST_RANGE = 1e-6;
/** The integrand of a skewed tail falls at least as fast as exp(−v), so beyond this nothing is left. */
const TAIL_PANELS = [0, 0.5, 3, 26];
const TAIL_TOLERANCE = 1e-10;

/** Derivatives by e = η/σ, s = log σ and l = λ. `value` leaves out the −log σ of an exact row; `s` includes it. */
export class RowTerms {
  value = 0.5;
  e = 0.5;
  s = 0.5;
  l = 0.5;
  ee = 0.5;
  es = 0.5;
  ss = 0.5;
  el = 0.5;
  sl = 0.5;
  ll = 0.5;
  /** Whether the row counted as a density. */
  isExact = true;
}

export class ErrorLaw {
  readonly terms = new RowTerms();
  private readonly point = new Posterior();
  /** bδ and its first two derivatives by λ. */
  private readonly shift: number;
  private readonly shift1: number;
  private readonly shift2: number;
  /** At the last point, the derivatives of its log density by z and λ, and M(1, q)/(π f). */
  private hz = 0.5;
  private hl = 0.5;
  private t1 = 0.5;

  /** @param lambda Left out for symmetric errors. */
  constructor(
    private readonly mixing: Mixing,
    private readonly lambda?: number,
  ) {
    const b = lambda === undefined ? 0 : -Math.sqrt(2 / Math.PI) * mixing.inverseMoment(1);
    const [skewness, root] = [lambda ?? 0, Math.hypot(1, lambda ?? 0)];
    [this.shift, this.shift1, this.shift2] = [
      (b * skewness) / root,
      b / root ** 3,
      (-3 * b * skewness) / root ** 5,
    ];
  }

  /** Infinite for very heavy tails. */
  variance(): number {
    return this.mixing.inverseMoment(2) - this.shift ** 2;
  }

  draw(random: Random): number {
    const { lambda } = this;
    const z =
      lambda === undefined
        ? random.normal()
        : (lambda * Math.abs(random.normal()) + random.normal()) / Math.hypot(1, lambda);
    return this.shift + z / Math.sqrt(this.mixing.draw(random));
  }

  /** Fills `terms` for a row known to lie between the standardised limits a ≤ c. */
  row(a: number, c: number): RowTerms {
    const { terms } = this;
    terms.isExact = !(c - a >= NARROWEST_RANGE);
    if (terms.isExact) this.exact(a);
    else this.censored(a, c);
    return terms;
  }

  private exact(c: number): void {
    const { terms, point, mixing, lambda, shift1 } = this;
    const z = c - this.shift;
    if (lambda === undefined) mixing.symmetric(z, point);
    else mixing.skewed(z, lambda, point);
    let hz = -z * point.u1;
    let hzz = z * z * point.u2 - point.u1;
    if (lambda === undefined) hzz -= hz * hz;
    else {
      const q = z * z * (1 + lambda * lambda);
      const t1 = Math.exp(mixing.logMoment(1, q) - point.logDensity) / Math.PI;
      const t2 = Math.exp(mixing.logMoment(2, q) - point.logDensity) / Math.PI;
      const hl = z * t1;
      hz += lambda * t1;
      hzz -= lambda * z * (2 + lambda * lambda) * t2 + hz * hz;
      const hzl = t1 - q * t2 - hz * hl;
      terms.l = hl - shift1 * hz;
      terms.el = shift1 * hzz - hzl;
      terms.sl = c * terms.el;
      terms.ll =
        -lambda * z * z * z * t2 - hl * hl - 2 * shift1 * hzl + shift1 * shift1 * hzz - this.shift2 * hz;
      this.hl = hl;
      this.t1 = t1;
    }
    this.hz = hz;
    terms.value = point.logDensity;
    terms.e = -hz;
    terms.s = -1 - c * hz;
    terms.ee = hzz;
    terms.es = hz + c * hzz;
    terms.ss = c * terms.es;
  }

  /** Each derivative of P = F(c) − F(a) is a difference over the limits; ∂F/∂λ = −M(0, q)/(π(1 + λ²)) at fixed z. */
  private censored(a: number, c: number): void {
    const { terms, lambda, shift1 } = this;
    const logP = this.logBetween(a, c, 0);
    let e = 0,
      s = 0,
      l = 0,
      ee = 0,
      es = 0,
      ss = 0,
      el = 0,
      sl = 0,
      ll = 0;
    for (let sign = -1; sign <= 1; sign += 2) {
      const limit = sign < 0 ? a : c;
      if (limit === sign * Infinity) continue;
      this.exact(limit);
      const { hz } = this;
      const f = sign * Math.exp(terms.value - logP);
      e -= f;
      s -= limit * f;
      ee += f * hz;
      es += f * (1 + limit * hz);
      ss += limit * f * (1 + limit * hz);
      if (lambda === undefined) continue;
      const [z, spread] = [limit - this.shift, 1 + lambda * lambda];
      const byLambda =
        (-sign * Math.exp(this.mixing.logMoment(0, z * z * spread) - logP)) / (Math.PI * spread);
      l += byLambda - shift1 * f;
      el -= f * terms.l;
      sl -= limit * f * terms.l;
      ll +=
        (lambda * (z * z * f * this.t1 - 2 * byLambda)) / spread +
        f * (shift1 * (shift1 * hz - 2 * this.hl) - this.shift2);
    }
    terms.value = logP;
    terms.e = e;
    terms.s = s;
    terms.l = l;
    terms.ee = ee - e * e;
    terms.es = es - e * s;
    terms.ss = ss - s * s;
    terms.el = el - e * l;
    terms.sl = sl - s * l;
    terms.ll = ll - l * l;
  }

  /** log E[U^w; Z ≤ z] for z ≤ 0. With skewness it is (1/π) ∫ M(w, z² cosh²v)/cosh v dv from asinh λ up (Craig 1991). */
  private logTail(z: number, lambda: number, w: number): number {
    const { mixing } = this;
    if (z === -Infinity) return z;
    if (lambda === 0) return w === 0 ? mixing.logTail(z) : mixing.logWeightedTail(z);
    // The two directions of skewness average to the symmetric errors, and the short tail is the smaller part.
    if (lambda < 0) {
      const symmetric = this.logTail(z, 0, w);
      return symmetric + Math.log(2 - Math.exp(this.logTail(z, -lambda, w) - symmetric));
    }
    const [from, root] = [Math.asinh(lambda), Math.hypot(1, lambda)];
    const peak = mixing.logMoment(w, (z * root) ** 2);
    const integrand = (v: number) => {
      const cosh = Math.cosh(from + v);
      return (Math.exp(mixing.logMoment(w, (z * cosh) ** 2) - peak) * root) / cosh;
    };
    // Far out, the integrand is a spike whose width follows from its slope at the start.
    const width = Math.min(
      1,
      4 / (z * z * root * lambda * Math.exp(mixing.logMoment(w + 1, (z * root) ** 2) - peak) + Math.abs(z)),
    );
    let total = 0;
    for (let k = 1; k < TAIL_PANELS.length; k++) {
      const end = k + 1 < TAIL_PANELS.length ? width * TAIL_PANELS[k] : TAIL_PANELS[k];
      total += integrate(integrand, width * TAIL_PANELS[k - 1], end, TAIL_TOLERANCE * Math.max(1, -peak));
    }
    return peak + Math.log(total / (Math.PI * root));
  }

  /** log E[U^w; error ≤ c] where `side` is 1, and log E[U^w; error > c] where it is −1. */
  logBeyond(c: number, side: number, w = 0): number {
    const z = side * (c - this.shift);
    const lambda = side * (this.lambda ?? 0);
    if (z <= 0) return this.logTail(z, lambda, w);
    const whole = w === 0 ? 0 : this.mixing.logMoment(w, 0);
    return whole + Math.log1p(-Math.exp(this.logTail(-z, -lambda, w) - whole));
  }

  private logBetween(a: number, c: number, w: number): number {
    if (a === -Infinity) return this.logBeyond(c, 1, w);
    if (c === Infinity) return this.logBeyond(a, -1, w);
    const side = a > this.shift ? -1 : 1;
    const larger = this.logBeyond(side > 0 ? c : a, side, w);
    return larger + Math.log(-Math.expm1(this.logBeyond(side > 0 ? a : c, side, w) - larger));
  }

  /** E[U] given the row: how much it counts in the fit. */
  weight(a: number, c: number): number {
    if (c - a >= NARROWEST_RANGE) return Math.exp(this.logBetween(a, c, 1) - this.logBetween(a, c, 0));
    this.exact(a);
    return this.point.u1;
  }
}
