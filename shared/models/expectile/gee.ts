/** Generalized expectile estimating equations (Barry 2019, chapter 2): Σ X'R⁻¹Ψr = 0, with a working correlation R. */
import { cholesky, choleskyInverse, invertPositiveDefinite } from '../../numeric/cholesky';
import { invert } from '../../numeric/decompositions';
import {
  type Matrix,
  crossProduct,
  dot,
  entry,
  matrixOf,
  multiply,
  sandwich,
  times,
  transpose,
  transposeTimes,
  zeros,
} from '../../numeric/matrix';
import { extent } from '../../numeric/summaries';
import { type ExpectileFit, type Panel, asymmetry, residualsAt, subjectScores } from './fit';

export type Working = 'independence' | 'exchangeable' | 'ar1' | 'unstructured';

const MOST_STEPS = 100;
/** In standard deviations of the residuals: a step that moves no fitted value by more is the last. */
const LAST_STEP = 1e-9;
/** α stays this share of the way to where R is singular, and an indefinite R is shrunk by it until it is definite. */
const INSIDE = 0.99;

export interface Correlation {
  /** NaN for independence and the unstructured form. */
  alpha: number;
  between(visit: number, other: number): number;
  /** Its estimate was out of range, and was pulled toward independence. */
  isShrunk: boolean;
}

function unstructured({ starts, visits }: Panel, u: Float64Array): Correlation {
  const size = extent(visits)[1] + 1;
  const [sums, counts] = [zeros(size, size), zeros(size, size)];
  for (let i = 0; i + 1 < starts.length; i++)
    for (let a = starts[i]; a < starts[i + 1]; a++)
      for (let b = starts[i]; b < starts[i + 1]; b++) {
        sums.data[visits[a] * size + visits[b]] += u[a] * u[b];
        counts.data[visits[a] * size + visits[b]]++;
      }
  const average = (s: number, t: number) => entry(sums, s, t) / entry(counts, s, t);
  for (let share = 1; ; share *= INSIDE) {
    const matrix = matrixOf(size, size, (s, t) =>
      s === t ? 1 : (share * average(s, t)) / Math.sqrt(average(s, s) * average(t, t)) || 0,
    );
    const margin = {
      ...matrix,
      data: matrix.data.map((value, at) => (at % (size + 1) === 0 ? INSIDE : value)),
    };
    if (cholesky(margin)) return { alpha: NaN, between: (s, t) => entry(matrix, s, t), isShrunk: share < 1 };
  }
}

function estimateCorrelation(panel: Panel, working: Working, u: Float64Array, variance: number): Correlation {
  if (working === 'independence') return { alpha: NaN, between: (s, t) => Number(s === t), isShrunk: false };
  if (working === 'unstructured') return unstructured(panel, u);
  const { starts, visits, x } = panel;
  let [products, pairs, most] = [0, 0, 2];
  for (let i = 0; i + 1 < starts.length; i++) {
    most = Math.max(most, starts[i + 1] - starts[i]);
    for (let row = starts[i] + 1, earlier = 0; row < starts[i + 1]; row++) {
      earlier += u[row - 1];
      const adjacent = Number(visits[row] === visits[row - 1] + 1);
      products += u[row] * (working === 'ar1' ? adjacent * u[row - 1] : earlier);
      pairs += working === 'ar1' ? adjacent : row - starts[i];
    }
  }
  const raw = products / (Math.max(1, pairs - x.cols) * variance) || 0;
  const alpha = Math.min(INSIDE, Math.max(raw, -INSIDE / (working === 'ar1' ? 1 : most - 1)));
  return {
    alpha,
    isShrunk: alpha !== raw,
    between: (s, t) => (s === t ? 1 : working === 'ar1' ? alpha ** Math.abs(s - t) : alpha),
  };
}

/** R⁻¹X, subject by subject. Subjects seen at the same visits share an inverse. */
function decorrelate({ x, starts, visits }: Panel, patterns: string[], { between }: Correlation): Matrix {
  const [out, inverses, p] = [zeros(x.rows, x.cols), new Map<string, Float64Array>(), x.cols];
  patterns.forEach((pattern, i) => {
    const [from, size] = [starts[i], starts[i + 1] - starts[i]];
    if (!inverses.has(pattern))
      inverses.set(
        pattern,
        choleskyInverse(
          cholesky(matrixOf(size, size, (a, b) => between(visits[from + a], visits[from + b])))!,
        ).data,
      );
    const inverse = inverses.get(pattern)!;
    for (let a = 0; a < size; a++)
      for (let b = 0; b < size; b++)
        for (let j = 0; j < p; j++)
          out.data[(from + a) * p + j] += inverse[a * size + b] * x.data[(from + b) * p + j];
  });
  return out;
}

/** A'WB. */
function weightedProduct(a: Matrix, weights: Float64Array, b: Matrix): Matrix {
  const [out, p] = [zeros(a.cols, a.cols), a.cols];
  for (let row = 0; row < a.rows; row++)
    for (let j = 0; j < p; j++) {
      const factor = weights[row] * a.data[row * p + j];
      for (let k = 0; k < p; k++) out.data[j * p + k] += factor * b.data[row * p + k];
    }
  return out;
}

export interface GeeFit extends ExpectileFit {
  working: Working;
  correlation: Correlation;
  variance: number;
  /** The penalty tr(ΩV) of QIC, and QIC as the thesis prints it. */
  cic: number;
  qic: number;
}

/** Null where the steps cycle or H is singular. H is not symmetric, so the sandwich is H⁻¹MH⁻ᵀ. */
export function fitGee(panel: Panel, tau: number, working: Working, start: Float64Array): GeeFit | null {
  const { x, starts, visits } = panel;
  const patterns = Array.from(starts.subarray(1), (end, i) =>
    working === 'ar1' || working === 'unstructured'
      ? visits.subarray(starts[i], end).join()
      : String(end - starts[i]),
  );
  let coefficients = start;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const residuals = residualsAt(panel, coefficients);
    const weights = asymmetry(residuals, tau);
    const u = residuals.map((r, i) => r * weights[i]);
    const variance = dot(u, u) / (x.rows - x.cols);
    const correlation = estimateCorrelation(panel, working, u, variance);
    const z = working === 'independence' ? x : decorrelate(panel, patterns, correlation);
    const inverse = invert(weightedProduct(z, weights, x));
    if (!inverse) return null;
    const step = times(inverse, transposeTimes(z, u));
    if (Math.max(...extent(times(x, step)).map(Math.abs)) <= LAST_STEP * Math.sqrt(variance)) {
      const influence = multiply(subjectScores(z, u, starts), transpose(inverse));
      const gram = invertPositiveDefinite(crossProduct(x));
      const cic = gram
        ? dot(sandwich(crossProduct(x, weights), gram).data, crossProduct(influence).data) / variance
        : NaN;
      return {
        tau,
        coefficients,
        residuals,
        influence,
        working,
        correlation,
        variance,
        cic,
        qic: dot(residuals, residuals) / (2 * variance) + 2 * cic,
      };
    }
    // Half steps break a cycle between two sets of signs.
    const length = steps < MOST_STEPS / 3 ? 1 : 0.5;
    coefficients = coefficients.map((value, j) => value + length * step[j]);
  }
  return null;
}
