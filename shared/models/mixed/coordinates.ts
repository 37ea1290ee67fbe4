/**
 * The vector θ that is searched and differentiated: β in whitened units, a triangular factor of D, log σ², log decay and the
 * shape. The factor's diagonal is free, not a logarithm, because a singular D is a common answer.
 */
import { cholesky } from '../../numeric/cholesky';
import { invert, symmetricEigen } from '../../numeric/decompositions';
import {
  type Matrix,
  crossProduct,
  diagonal,
  entry,
  identity,
  matrixOf,
  multiply,
  sandwich,
  scaled,
  submatrix,
  times,
  transpose,
  transposeTimes,
  zeros,
} from '../../numeric/matrix';
import { triangularFactor } from '../../numeric/qr';
import { indices, order } from '../../numeric/summaries';
import type { LinearMean } from './data';
import type { Score } from './likelihood';
import type { MixedParameters, MixedSettings } from './parameters';

/** A direction of D with less variance than this, as a share of σ², has none. */
const NO_VARIANCE = 1e-6;
/** Between successive visits these are correlations of 0.99999 and e⁻¹⁴⁸. */
const LOG_DECAY_RANGE = [-12, 5];
/** Past 2, E need not be a correlation matrix. */
export const SHAPE_RANGE = [0, 2];

/** T with (ZT)'(ZT)/N = I; or with unit diagonal only, for a diagonal D or a Z of low rank. */
export function whitening(z: Matrix, isDiagonal: boolean): Matrix {
  const squares = scaled(crossProduct(z), 1 / z.rows);
  const factor = isDiagonal || z.cols === 0 ? null : cholesky(squares);
  return (
    (factor && invert(transpose(factor))) ??
    matrixOf(z.cols, z.cols, (i, j) => (i === j ? 1 / (Math.sqrt(entry(squares, i, i)) || 1) : 0))
  );
}

/** Eigenvalues and eigenvectors, the largest first. A diagonal model keeps its axes. */
export function principalAxes(a: Matrix, isDiagonal: boolean): { values: Float64Array; vectors: Matrix } {
  if (!isDiagonal && a.rows > 0) return symmetricEigen(a);
  const by = order(diagonal(a).map((value) => -value));
  return {
    values: Float64Array.from(by, (j) => entry(a, j, j)),
    vectors: submatrix(identity(a.rows), null, by),
  };
}

/** D = T diag(variances) T', where each variance is what its direction adds to a typical reading, as a share of σ². */
function varianceAxes(
  z: Matrix,
  { d, sigma2 }: MixedParameters,
  isDiagonal: boolean,
): { basis: Matrix; variances: Float64Array } {
  if (z.cols === 0) return { basis: d, variances: new Float64Array(0) };
  const white = scaled(whitening(z, isDiagonal), Math.sqrt(sigma2));
  const { values, vectors } = principalAxes(sandwich(invert(white) ?? scaled(white, NaN), d), isDiagonal);
  return {
    basis: multiply(white, vectors),
    variances: values.map((value) => (value < NO_VARIANCE ? 0 : value)),
  };
}

export interface Held {
  /** Leaves out the directions in which D has no variance. */
  singular?: boolean;
  decay?: boolean;
  shape?: boolean;
}

export class Coordinates {
  /** θ at the parameters that it was made from. */
  readonly origin: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** β = β₀ + fixedBasis·θ, in the first p coordinates. */
  readonly fixedBasis: Matrix;
  /** D = (basis·L)(basis·L)', and the row and column of each entry of L in θ. */
  readonly basis: Matrix;
  readonly entries: [number, number][] = [];
  readonly rank: number;
  /** Positions in θ; −1 for a parameter that is not in it. */
  readonly varianceAt: number;
  readonly decayAt: number;
  readonly shapeAt: number;

  constructor(
    { x, z }: LinearMean,
    { correlation, diagonal: isDiagonal }: MixedSettings,
    private readonly centre: MixedParameters,
    held: Held = {},
  ) {
    const [p, q] = [x.cols, z.cols];
    const root = submatrix(triangularFactor(x), indices(p), indices(p));
    this.fixedBasis = scaled(invert(root) ?? scaled(root, NaN), Math.sqrt(centre.sigma2));
    const { basis, variances } = varianceAxes(z, centre, isDiagonal);
    this.basis = basis;
    this.rank = variances.filter((variance) => variance > 0).length;
    for (let j = 0; j < (held.singular ? this.rank : q); j++)
      for (let i = j; i < (isDiagonal ? j + 1 : q); i++) this.entries.push([i, j]);
    const values = [
      ...new Float64Array(p),
      ...this.entries.map(([i, j]) => (i === j ? Math.sqrt(variances[i]) : 0)),
    ];
    this.varianceAt = values.push(Math.log(centre.sigma2)) - 1;
    this.decayAt = correlation === 'none' || held.decay ? -1 : values.push(Math.log(centre.decay)) - 1;
    this.shapeAt = correlation !== 'dec' || held.shape ? -1 : values.push(centre.shape) - 1;
    this.origin = Float64Array.from(values);
    const bound = (side: number, open: number) =>
      this.origin.map((_, j) =>
        j === this.decayAt ? LOG_DECAY_RANGE[side] : j === this.shapeAt ? SHAPE_RANGE[side] : open,
      );
    [this.lower, this.upper] = [bound(0, -Infinity), bound(1, Infinity)];
  }

  private factor(theta: Float64Array): Matrix {
    const l = zeros(this.basis.rows, this.basis.rows);
    this.entries.forEach(([i, j], at) => (l.data[i * l.cols + j] = theta[this.fixedBasis.rows + at]));
    return multiply(this.basis, l);
  }

  parameters(theta: Float64Array): MixedParameters {
    const { centre, decayAt, shapeAt } = this;
    const factor = this.factor(theta);
    return {
      beta: times(this.fixedBasis, theta).map((move, j) => centre.beta[j] + move),
      d: multiply(factor, transpose(factor)),
      sigma2: Math.exp(theta[this.varianceAt]),
      decay: decayAt < 0 ? centre.decay : Math.exp(theta[decayAt]),
      shape: shapeAt < 0 ? centre.shape : theta[shapeAt],
      gap: centre.gap,
    };
  }

  /** The chain rule at θ: returns a function that writes ∂ℓ/∂θ for a score. With D = FF' and F = TL, ∂ℓ/∂L = 2T'(∂ℓ/∂D)F. */
  gradientAt(theta: Float64Array): (score: Score, out: Float64Array) => Float64Array {
    const { fixedBasis, basis, entries } = this;
    const [p, q, factor] = [fixedBasis.rows, basis.rows, this.factor(theta)];
    return (score, out) => {
      transposeTimes(fixedBasis, score.beta, out);
      for (let at = 0; at < entries.length; at++) {
        const [i, j] = entries[at];
        for (let a = 0; a < q; a++)
          for (let b = 0; b < q; b++)
            out[p + at] += 2 * basis.data[a * q + i] * score.d[a * q + b] * factor.data[b * q + j];
      }
      out[this.varianceAt] = score.logVariance;
      if (this.decayAt >= 0) out[this.decayAt] = score.logDecay;
      if (this.shapeAt >= 0) out[this.shapeAt] = score.shape;
      return out;
    };
  }
}
