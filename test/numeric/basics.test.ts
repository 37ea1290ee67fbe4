import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cholesky, choleskyInverse, logDeterminant } from '../../shared/numeric/cholesky';
import { invert, singularValues, symmetricEigen } from '../../shared/numeric/decompositions';
import { chiSquaredCdf, normalCdf, tCdf } from '../../shared/numeric/distributions';
import {
  crossProduct,
  dot,
  fromRows,
  identity,
  matrixOf,
  multiply,
  transpose,
} from '../../shared/numeric/matrix';
import { findAliased, leastSquares } from '../../shared/numeric/qr';
import { gaussHermite, integrate } from '../../shared/numeric/quadrature';
import { Random } from '../../shared/numeric/random';
import { findRoot, minimizeScalar } from '../../shared/numeric/search';
import { quantile, quantileOfSorted, ranks, sorted } from '../../shared/numeric/summaries';

const expectClose = (a, b) => a.forEach((value, i) => expect(value).toBeCloseTo(b[i], 9));

test('decompositions of X′X agree with one another', () => {
  const random = new Random(3);
  const x = matrixOf(301, 5, () => random.normal());
  const product = crossProduct(x);
  expectClose(product.data, multiply(transpose(x), x).data);
  const inverse = choleskyInverse(cholesky(product));
  expectClose(multiply(product, inverse).data, identity(5).data);
  expectClose(invert(product).data, inverse.data);
  expectClose(leastSquares(x, new Float64Array(301)).unscaledCovariance.data, inverse.data);
  const { values } = symmetricEigen(product);
  expectClose(
    singularValues(x).values.map((value) => value ** 2),
    values,
  );
  expect(logDeterminant(cholesky(product))).toBeCloseTo(
    values.reduce((sum, value) => sum + Math.log(value), 0),
    9,
  );
});

test('an indefinite matrix has no Cholesky factor', () => {
  expect(
    cholesky(
      fromRows([
        [1, 2],
        [2, 1],
      ]),
    ),
  ).toBeNull();
});

test('an aliased column is traced to the columns it is made of, in any units', () => {
  const random = new Random(4);
  const rows = Array.from({ length: 400 }, () => [
    1,
    1e6 * random.normal(),
    random.normal(),
    1e-6 * random.normal(),
  ]);
  expect(findAliased(fromRows(rows))).toBeNull();
  expect(findAliased(fromRows(rows.map((row) => [...row, 1e-6 * row[1] - 3e6 * row[3]])))).toEqual({
    column: 4,
    madeFrom: [1, 3],
  });
});

test('selection gives the quantile that sorting does, ties included', () => {
  const values = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1, maxLength: 60 });
  const agrees = fc.property(values, fc.integer({ min: 0, max: 20 }), (x, p) => {
    expect(quantile(x, p / 20)).toBeCloseTo(quantileOfSorted(sorted(x), p / 20), 12);
  });
  fc.assert(agrees, { seed: 1 });
});

test('tied values share their mean rank', () => {
  expect([...ranks([7, 2, 7, 7, 1])]).toEqual([4, 2, 4, 4, 1]);
});

test('roots, minima and integrals match their closed forms', () => {
  expect(findRoot((x) => x ** 3 - 2, 0, 100)).toBeCloseTo(Math.cbrt(2), 11);
  expect(findRoot((x) => x * x + 1, -1, 1)).toBeNaN();
  expect(minimizeScalar((x) => x - 3 * Math.log(x), 0.01, 50).x).toBeCloseTo(3, 6);
  expect(integrate(Math.sqrt, 0, 1)).toBeCloseTo(2 / 3, 9);
  const { nodes, weights } = gaussHermite(12);
  expect(
    dot(
      weights,
      nodes.map((z) => z ** 6),
    ),
  ).toBeCloseTo(15, 9);
});

test.each([
  ['uniform', (random) => random.uniform(), (x) => x],
  ['normal', (random) => random.normal(), normalCdf],
  ['chi-squared', (random) => random.chiSquared(0.8), (x) => chiSquaredCdf(x, 0.8)],
  ['t', (random) => random.t(3), (x) => tCdf(x, 3)],
])('%s draws pass Kolmogorov’s test at 0.1%%, within a stream and across streams', (_, draw, cdf) => {
  const [n, one] = [20_000, new Random(1)];
  for (const next of [() => draw(one), (_, stream) => draw(new Random(1, stream))]) {
    const distance = sorted(Array.from({ length: n }, next)).reduce(
      (most, x, i) => Math.max(most, Math.abs(cdf(x) - (i + 0.5) / n)),
      0,
    );
    expect(distance * Math.sqrt(n)).toBeLessThan(1.95);
  }
});
