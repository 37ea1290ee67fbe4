import { describe, expect, test } from 'vitest';
import { fitQuantile } from '../../../shared/models/quantile/fit';
import { columnAt, dot, fromRows, matrixOf } from '../../../shared/numeric/matrix';
import { KINDS, awkwardProblem } from './problems';

/** Linear programming duality: feasible duals that agree with the residuals' signs prove a fit optimal. */
function expectOptimal(fit, x, weights) {
  expect(fit.converged).toBe(true);
  const { tau, duals, residuals } = fit;
  const wrong = residuals.filter((r, i) => {
    const share = duals[i] / (weights?.[i] ?? 1);
    if (share < tau - 1 - 1e-7 || share > tau + 1e-7) return true;
    return r !== 0 && Math.abs(share - tau + Number(r < 0)) > 1e-12;
  });
  expect(wrong).toHaveLength(0);
  for (let j = 0; j < x.cols; j++) {
    const column = columnAt(x, j);
    expect(Math.abs(dot(column, duals))).toBeLessThan(1e-8 * Math.sqrt(dot(column, column)));
  }
}

describe('regression quantiles', () => {
  test.each(KINDS)('every algorithm proves its fit optimal on %s data', (kind) => {
    for (let seed = 0; seed < 36; seed++) {
      const { x, y, weights: all } = awkwardProblem(kind, [9, 40, 200, 1500][seed % 4], 1 + (seed % 7), seed);
      const weights = seed % 5 < 2 ? all : undefined;
      const tau = [0.5, 0.25, 0.9, 0.001, 0.999][(seed >> 1) % 5];
      const algorithm = ['simplex', 'interior-point', 'preprocessing'][seed % 3];
      expectOptimal(fitQuantile(x, y, tau, { weights, algorithm }), x, weights);
    }
  });

  test('a warm start at the solution needs no pivot', () => {
    const { x, y } = awkwardProblem('discrete', 300, 4, 1);
    const start = fitQuantile(x, y, 0.3);
    expect(fitQuantile(x, y, 0.3, { start })).toMatchObject({ pivots: 0, basis: start.basis });
  });

  test('rows with zero weight are left out', () => {
    const ones = matrixOf(5, 1, () => 1);
    expect(fitQuantile(ones, [1, 2, 3, 50, 60], 0.5, { weights: [1, 1, 1, 0, 0] }).coefficients[0]).toBe(2);
  });

  test('a perfect fit has zero loss', () => {
    const x = matrixOf(30, 2, (i, j) => (j ? i / 10 : 1));
    const y = columnAt(x, 1).map((value) => 3 * value);
    expect(fitQuantile(x, y, 0.7)).toMatchObject({ objective: 0, converged: true });
  });

  test('aliased columns are reported, also where only the weights make them so', () => {
    const x = fromRows([0, 0, 0, 1].map((value) => [1, value]));
    expect(fitQuantile(x, [1, 2, 3, 4], 0.5, { weights: [1, 1, 1, 0] }).converged).toBe(false);
    const twice = matrixOf(4, 2, () => 1);
    expect(fitQuantile(twice, [1, 2, 3, 4], 0.5).converged).toBe(false);
  });
});
