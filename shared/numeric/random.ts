/** Seeded random streams: xoshiro128** (Blackman and Vigna 2021). */

/** A 32-bit avalanche mix, so that neighbouring seeds give unrelated states. */
function mix(value: number): number {
  let z = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
  return z ^ (z >>> 15);
}

const rotate = (x: number, by: number) => (x << by) | (x >>> (32 - by));

export class Random {
  private readonly state = new Int32Array(4);
  private spareNormal = NaN;

  /** Each replicate or chain takes its own `stream`. */
  constructor(seed: number, stream = 0) {
    for (let i = 0; i < 4; i++) {
      const salt = Math.imul(i + 1, 0x9e3779b9);
      this.state[i] = mix(mix(seed + salt) + Math.imul(mix(stream ^ salt), 2 * i + 1));
    }
    for (let i = 0; i < 4; i++) this.bits();
  }

  /** 32 random bits. */
  bits(): number {
    const s = this.state;
    const result = Math.imul(rotate(Math.imul(s[1], 5), 7), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return result >>> 0;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) / 2 ** 52;
  }

  /** A whole number from 0 to n − 1; the bias is below n / 2³². */
  integer(n: number): number {
    return Math.floor((this.bits() / 2 ** 32) * n);
  }

  /** Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.spareNormal = v * factor;
      return u * factor;
    }
  }

  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** With unit rate. Marsaglia and Tsang (2000). */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const z = this.normal();
      const root = 1 + c * z;
      if (root <= 0) continue;
      const v = root * root * root;
      const u = this.uniform();
      if (u < 1 - 0.0331 * z * z * z * z || Math.log(u) < 0.5 * z * z + d * (1 - v + Math.log(v)))
        return d * v;
    }
  }

  chiSquared(df: number): number {
    return 2 * this.gamma(df / 2);
  }

  beta(a: number, b: number): number {
    const x = this.gamma(a);
    return x / (x + this.gamma(b));
  }

  t(df: number): number {
    return this.normal() / Math.sqrt(this.chiSquared(df) / df);
  }

  /** In place (Fisher and Yates). */
  shuffle<List extends { length: number; [index: number]: unknown }>(list: List): List {
    for (let i = list.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      const held = list[i];
      list[i] = list[j];
      list[j] = held;
    }
    return list;
  }
}
