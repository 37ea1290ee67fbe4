/** How slowly a series forgets: the Hurst index H of its residuals from a lowess trend, by Whittle's criterion for fractional noise. */
import { minimizeScalar } from '../../numeric/search';
import { mean, median } from '../../numeric/summaries';

const SPAN = 2 / 3;
const ROBUSTNESS_PASSES = 3;
const LARGEST_D = 0.49;

/** Cleveland (1979), for equally spaced values. */
export function lowessTrend(y: Float64Array): Float64Array {
  const n = y.length;
  const size = Math.max(2, Math.floor(SPAN * n + 1e-7));
  let robustness = y.map(() => 1);
  for (let pass = 0; ; pass++) {
    const weights = robustness;
    const fitted = y.map((own, i) => {
      const from = Math.max(0, Math.min(n - size, i - (size >> 1)));
      const reach = Math.max(i - from, from + size - 1 - i);
      let [w, wx, wy, wxx, wxy] = [0, 0, 0, 0, 0];
      for (let j = from; j < from + size; j++) {
        const [x, share] = [j - i, Math.abs(j - i) / reach];
        const near = 1 - share * share * share;
        const weight = weights[j] * near * near * near;
        w += weight;
        wx += weight * x;
        wy += weight * y[j];
        wxx += weight * x * x;
        wxy += weight * x * y[j];
      }
      const spread = w * wxx - wx * wx;
      return spread > 1e-6 * w * w ? (wxx * wy - wx * wxy) / spread : w > 0 ? wy / w : own;
    });
    const sizes = fitted.map((value, i) => Math.abs(y[i] - value));
    const cut = 6 * median(sizes);
    if (pass === ROBUSTNESS_PASSES || cut < 1e-7 * mean(sizes)) return fitted;
    robustness = sizes.map((value) => Math.max(0, 1 - (value / cut) ** 2) ** 2);
  }
}

export interface Memory {
  hurst: number;
  residuals: Float64Array;
  /** The periodogram at the Fourier frequencies. */
  frequencies: Float64Array;
  power: Float64Array;
}

export function estimateMemory(y: Float64Array): Memory {
  const [n, residuals] = [y.length, lowessTrend(y).map((value, i) => y[i] - value)];
  const [cosines, sines] = [Math.cos, Math.sin].map((wave) => y.map((_, at) => wave((2 * Math.PI * at) / n)));
  const frequencies = Float64Array.from({ length: (n - 1) >> 1 }, (_, j) => (2 * Math.PI * (j + 1)) / n);
  const power = frequencies.map((_, j) => {
    let [real, imaginary] = [0, 0];
    for (let t = 0, at = 0; t < n; t++, at = (at + j + 1) % n) {
      real += residuals[t] * cosines[at];
      imaginary += residuals[t] * sines[at];
    }
    return (real * real + imaginary * imaginary) / (2 * Math.PI * n);
  });
  const g = frequencies.map((frequency) => Math.log(2 * Math.sin(frequency / 2)));
  const criterion = (d: number) =>
    Math.log(mean(power.map((value, j) => value * Math.exp(2 * d * g[j])))) - 2 * d * mean(g);
  const found = minimizeScalar(criterion, 0, LARGEST_D);
  return {
    residuals,
    frequencies,
    power,
    hurst: 0.5 + (criterion(0) <= found.value || !Number.isFinite(found.value) ? 0 : found.x),
  };
}
