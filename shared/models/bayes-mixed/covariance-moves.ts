/**
 * Two updates of D = LL', interwoven as in Yu and Meng (2011). One holds the effects b fixed, and is quick where
 * the readings pin them down. The other holds z = L⁻¹b fixed, and is quick where D is nearly singular.
 */
import { cholesky, forwardSolve } from '../../numeric/cholesky';
import { type Matrix, zeros } from '../../numeric/matrix';
import { accepts } from '../../numeric/mcmc/metropolis';
import type { Random } from '../../numeric/random';
import type { Conditioning, LinearGuide } from './linear-guide';
import { type Priors, covarianceEntries } from './model';

/** Steps of the walk for each entry of L. They cost little beside one evaluation of the curve. */
const STEPS_PER_ENTRY = 4;
/** Step sizes are drawn over this range of logs, since either the prior or the likelihood may be the narrower. */
const STEP_RANGE = 3;
/** The best random-walk step in one dimension, in standard deviations (Gelman, Roberts and Gilks 1996). */
const BEST_STEP = 2.4;

export class CovarianceMoves {
  readonly entries: [number, number][];
  private readonly square: Matrix;
  private readonly bartlett: Matrix;
  private readonly column: Float64Array;
  private readonly curvature: Float64Array;
  private readonly slope: Float64Array;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;

  constructor(
    private readonly priors: Priors,
    private readonly random: Random,
  ) {
    const q = priors.randomScale.length;
    this.entries = covarianceEntries(q, priors.diagonal);
    this.rows = Int32Array.from(this.entries, ([row]) => row);
    this.columns = Int32Array.from(this.entries, ([, column]) => column);
    this.square = zeros(q, q);
    this.bartlett = zeros(q, q);
    this.column = new Float64Array(q);
    this.curvature = new Float64Array(this.entries.length ** 2);
    this.slope = new Float64Array(this.entries.length);
  }

  /** Overwrites L with a draw from D ~ inverse Wishart(M + Σ u_i b_i b_i', l + n), by Bartlett's decomposition. */
  drawGivenEffects(root: Matrix, effects: Float64Array[], weights: Float64Array): void {
    const { priors, random, square, bartlett, rows, columns } = this;
    const q = root.rows;
    const df = priors.randomDf + effects.length;
    square.data.fill(0);
    for (let a = 0; a < rows.length; a++) {
      let total = a < q ? priors.randomScale[a] : 0;
      for (let i = 0; i < effects.length; i++)
        total += weights[i] * effects[i][rows[a]] * effects[i][columns[a]];
      square.data[rows[a] * q + columns[a]] = total;
      bartlett.data[rows[a] * q + columns[a]] =
        a < q ? Math.sqrt(random.chiSquared(priors.diagonal ? df : df - (q - 1 - a))) : random.normal();
    }
    if (!cholesky(square, square)) return;
    // With T lower triangular and T'T Wishart, L = S T⁻¹ for S the Cholesky factor of the scale.
    for (let k = 0; k < q; k++) {
      for (let l = k; l >= 0; l--) {
        let rest = square.data[k * q + l];
        for (let m = l + 1; m <= k; m++) rest -= root.data[k * q + m] * bartlett.data[m * q + l];
        root.data[k * q + l] = rest / bartlett.data[l * q + l];
      }
    }
  }

  /** tr(MD⁻¹). */
  priorTrace(root: Matrix): number {
    const { column, priors } = this;
    let total = 0;
    for (let k = 0; k < column.length; k++) {
      for (let l = 0; l < column.length; l++) column[l] = l === k ? 1 : 0;
      forwardSolve(root, column);
      for (let l = k; l < column.length; l++) total += priors.randomScale[k] * column[l] * column[l];
    }
    return total;
  }

  /** The guide's log-likelihood is quadratic in L's entries: this finds its curvature, and its slope at L. */
  private expand(
    root: Matrix,
    z: Float64Array[],
    guide: LinearGuide,
    delta: Float64Array,
    { precisions }: Conditioning,
  ): void {
    const { curvature, slope, rows, columns, column: pull } = this;
    const { p, q, width, grams } = guide;
    const size = slope.length;
    curvature.fill(0);
    slope.fill(0);
    for (let i = 0; i < z.length; i++) {
      const gram = i * width * width;
      const own = z[i];
      for (let k = 0; k < q; k++) {
        pull[k] = grams[gram + (q + p) * width + k];
        for (let j = 0; j < p; j++) pull[k] -= grams[gram + (q + j) * width + k] * delta[j];
      }
      for (let a = 0; a < size; a++) {
        const factor = precisions[i] * own[columns[a]];
        slope[a] += factor * pull[rows[a]];
        for (let c = 0; c <= a; c++) {
          const at = rows[a] > rows[c] ? rows[a] * width + rows[c] : rows[c] * width + rows[a];
          curvature[a * size + c] += factor * own[columns[c]] * grams[gram + at];
        }
      }
    }
    for (let a = 0; a < size; a++)
      for (let c = 0; c < a; c++) curvature[c * size + a] = curvature[a * size + c];
    for (let a = 0; a < size; a++)
      for (let c = 0; c < size; c++)
        slope[a] -= curvature[a * size + c] * root.data[rows[c] * q + columns[c]];
  }

  /**
   * Overwrites L with the end of a random-scan Metropolis walk on the guide's posterior given z. The walk is
   * reversible, so it can be accepted as a whole on the ratio of the true to the guide's likelihood (Liu 2001, 9.4).
   * @param reach Up to 1: shortens the walk where the guide is poor.
   */
  walkGivenScores(
    root: Matrix,
    z: Float64Array[],
    guide: LinearGuide,
    delta: Float64Array,
    conditioning: Conditioning,
    reach: number,
  ): void {
    this.expand(root, z, guide, delta, conditioning);
    const { priors, random, curvature, slope, rows, columns } = this;
    const [q, size] = [root.rows, slope.length];
    let trace = this.priorTrace(root);
    for (let step = Math.ceil(STEPS_PER_ENTRY * size * reach); step > 0; step--) {
      const a = random.integer(size);
      const at = rows[a] * q + columns[a];
      const before = root.data[at];
      const move = random.normal() * Math.exp(-STEP_RANGE * random.uniform());
      root.data[at] =
        a < q ? before * Math.exp(move) : before + (BEST_STEP * move) / Math.sqrt(curvature[a * size + a]);
      const change = root.data[at] - before;
      const nextTrace = this.priorTrace(root);
      // The prior's power of a diagonal entry, with the Jacobians of D → L and of the log.
      const power = a >= q ? 0 : -priors.randomDf - (priors.diagonal ? 0 : a);
      const gain = change * (slope[a] - (change * curvature[a * size + a]) / 2);
      if (accepts(random, gain + power * move - (nextTrace - trace) / 2)) {
        trace = nextTrace;
        for (let c = 0; c < size; c++) slope[c] -= change * curvature[a * size + c];
      } else root.data[at] = before;
    }
  }
}
