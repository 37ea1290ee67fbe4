/** Ridge, shrunken and principal-component estimators (Thiart 1994, Table 2.1). Each multiplies least squares' components by a filter. */
import { singularValues } from '../../numeric/decompositions';
import { type Matrix, columnAt, dot, matrixOf, submatrix, times, transposeTimes } from '../../numeric/matrix';
import { indices, mean, sum } from '../../numeric/summaries';
import type { LinearFit } from './fit';

/** An iterated rule ends once no filter moves by more than this. */
const SETTLED = 1e-9;
const MOST_ROUNDS = 500;

/** Least squares on the principal components of the centred predictors of unit length. */
export interface Canonical {
  /** λ from the largest down, and δ. */
  eigenvalues: Float64Array;
  components: Float64Array;
  /** Turns components into slopes in the predictors' own units. */
  loadings: Matrix;
  lengths: Float64Array;
  centres: Float64Array;
  fit: LinearFit;
}

/** The fit's first column must be the intercept: the rest of its R is then that of the centred predictors. */
export function canonicalForm(fit: LinearFit): Canonical {
  const slopes = indices(fit.x.cols).subarray(1);
  const [r, m] = [submatrix(fit.triangle, slopes, slopes), slopes.length];
  const lengths = Float64Array.from(indices(m), (j) => Math.hypot(...columnAt(r, j)));
  const { values, v } = singularValues(matrixOf(m, m, (i, j) => r.data[i * m + j] / lengths[j]));
  return {
    fit,
    lengths,
    eigenvalues: values.map((value) => value * value),
    components: transposeTimes(
      v,
      lengths.map((length, j) => length * fit.coefficients[j + 1]),
    ),
    loadings: matrixOf(m, m, (j, c) => v.data[j * m + c] / lengths[j]),
    centres: Float64Array.from(slopes, (j) => mean(columnAt(fit.x, j))),
  };
}

export interface Filter {
  factors: Float64Array;
  /** Ridge's k, or the common shrinkage factor. */
  constant?: number;
  settled?: boolean;
}

export const ridgeFilter = ({ eigenvalues }: Canonical, k: number): Filter => ({
  constant: k,
  factors: eigenvalues.map((value) => value / (value + k)),
});

export const componentFilter = ({ eigenvalues }: Canonical, dropped: number): Filter => ({
  factors: eigenvalues.map((_, j) => Number(j < eigenvalues.length - dropped)),
});

const residualVariance = ({ fit, eigenvalues, components }: Canonical, factors: Float64Array) =>
  (fit.sumOfSquares + sum(factors.map((f, j) => eigenvalues[j] * ((1 - f) * components[j]) ** 2))) / fit.df;

/** One step from a principal-component fit, or steps until the filter settles. */
function fractional(form: Canonical, dropped: number, isRidge: boolean, iterate: boolean): Filter {
  const { eigenvalues, components } = form;
  let filter = componentFilter(form, dropped);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = filter.factors;
    const [a, w] = [components.map((value, j) => value * before[j]), residualVariance(form, before)];
    filter = isRidge
      ? ridgeFilter(form, (a.length * w) / dot(a, a))
      : { factors: eigenvalues.map((value, j) => (value * a[j] ** 2) / (value * a[j] ** 2 + w)) };
    if (!iterate || filter.factors.every((f, j) => Math.abs(f - before[j]) < SETTLED)) return filter;
  }
  return { ...filter, settled: false };
}

/** Those that drop every component are left out. */
export function namedFilters(form: Canonical, iterate: boolean): Record<string, Filter> {
  const { eigenvalues, components, fit } = form;
  const [m, s2, squares] = [eigenvalues.length, fit.variance, dot(components, components)];
  const f = eigenvalues.map((value, j) => (value * components[j] ** 2) / s2);
  const jackknifed = ridgeFilter(
    form,
    (m * s2) / sum(components.map((value, j) => value ** 2 / (1 + Math.sqrt(1 + f[j])))),
  );
  const common = squares / (squares + s2 * sum(eigenvalues.map((value) => 1 / value)));
  const byComponents = [1, 2]
    .filter((dropped) => dropped < m)
    .flatMap((dropped) => [
      [`PC${dropped}`, componentFilter(form, dropped)],
      [`FPCG${dropped}`, fractional(form, dropped, false, iterate)],
      [`FPCR${dropped}`, fractional(form, dropped, true, iterate)],
    ]);
  return {
    OLS: componentFilter(form, 0),
    RHK: ridgeFilter(form, (m * s2) / squares),
    RLW: ridgeFilter(form, m / sum(f)),
    GRHK: { factors: f.map((value) => value / (value + 1)) },
    GRT: { factors: f.map((value) => (value + 1) / (value + 2)) },
    JGRS: { factors: f.map((value) => 1 - 1 / (value + 1) ** 2) },
    JRO: { ...jackknifed, factors: jackknifed.factors.map((value) => 1 - (1 - value) ** 2) },
    SH: { constant: common, factors: f.map(() => common) },
    ...Object.fromEntries(byComponents),
  };
}

export interface Filtered extends Filter {
  /** The intercept first. */
  coefficients: Float64Array;
  /** Of the slopes. They ignore the bias, and that the filter was estimated. */
  errors: Float64Array;
  effectiveDf: number;
  /** The plug-in total mean squared error, on the unit-length scale. */
  totalError: number;
  residualSd: number;
}

export function applyFilter(form: Canonical, filter: Filter): Filtered {
  const { eigenvalues, components, loadings, centres, fit } = form;
  const { factors } = filter;
  const slopes = times(
    loadings,
    components.map((value, j) => value * factors[j]),
  );
  const variances = factors.map((f, j) => (fit.variance * f * f) / eigenvalues[j]);
  return {
    ...filter,
    coefficients: Float64Array.from([mean(fit.y) - dot(slopes, centres), ...slopes]),
    errors: times({ ...loadings, data: loadings.data.map((value) => value * value) }, variances).map(
      Math.sqrt,
    ),
    effectiveDf: sum(factors),
    totalError: sum(variances) + sum(factors.map((f, j) => ((1 - f) * components[j]) ** 2)),
    residualSd: Math.sqrt(residualVariance(form, factors)),
  };
}
