// The expected values are ml-matrix's plain products.
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { compileKernels } from '../../scripts/simd';
import { matrixOf } from '../../shared/numeric/matrix';
import { triangularFactor } from '../../shared/numeric/qr';
import { Random } from '../../shared/numeric/random';
import binary from '../../shared/numeric/simd/binary.json';
import { kernelsFor } from '../../shared/numeric/simd/kernels';
import { transformRows } from '../../shared/numeric/transform-rows';

const plain = ({ rows, cols, data }) => Matrix.from1DArray(rows, cols, data);
const farthest = (ours, theirs) => Matrix.sub(ours, theirs).abs().max() / theirs.clone().abs().max();

/** Either side of the size at which the kernels take over, and of a block's edge. */
const shapes = fc.tuple(
  fc.constantFrom(13, 999, 1000, 1024, 1025, 1151),
  fc.integer({ min: 1, max: 12 }),
  fc.nat(),
);
const settings = { seed: 1, numRuns: 60, examples: [[[1001, 255, 1]], [[1001, 256, 1]], [[1001, 257, 1]]] };

test('the kernels in the repository are those of their source, and run here', async () => {
  expect(await compileKernels()).toEqual(binary);
  expect(kernelsFor({ rows: 1000, cols: 256 })).not.toBeNull();
});

test('a triangular factor gives back the weighted cross-product, and outlives the next', () => {
  const holds = ([n, k, seed]) => {
    const random = new Random(seed);
    const both = matrixOf(n, k + 1, () => random.normal());
    const x = matrixOf(n, k, (i, j) => both.data[i * (k + 1) + j]);
    const weights = Array.from({ length: n }, (_, i) => (i % 7 === 0 ? 0 : random.uniform()));
    const r = triangularFactor(x, plain(both).getColumn(k), weights);
    triangularFactor(x);
    const expected = plain(both).transpose().mulRowVector(weights).mmul(plain(both));
    expect(farthest(plain(r).transpose().mmul(plain(r)), expected)).toBeLessThan(1e-13);
  };
  fc.assert(fc.property(shapes, holds), settings);
});

test.each(['lower', 'upper'])('rows times a triangle (%s) are the plain product', (side) => {
  const holds = ([n, k, seed]) => {
    const random = new Random(seed);
    const x = matrixOf(n, k, () => random.normal());
    const t = matrixOf(k, k, (i, j) => ((side === 'lower' ? j <= i : j >= i) ? random.normal() : 0));
    const expected = plain(x).mmul(plain(t).transpose());
    const [data, lengths] = [side === 'upper' ? x.data : new Float64Array(n * k), new Float64Array(n)];
    transformRows(x, { ...t, side }, data, lengths);
    expect(farthest(plain({ ...x, data }), expected)).toBeLessThan(1e-13);
    const squares = Matrix.mul(expected, expected).sum('row');
    expect(farthest(Matrix.columnVector(lengths), Matrix.columnVector(squares))).toBeLessThan(1e-13);
  };
  fc.assert(fc.property(shapes, holds), settings);
});
