import { matrixOf, times } from '../../../shared/numeric/matrix';
import { Random } from '../../../shared/numeric/random';

/** Simulated designs and outcomes that are awkward in different ways. */
export const KINDS = [
  'normal',
  'cauchy',
  'discrete',
  'zeros',
  'duplicates',
  'units',
  'outlier',
  'years',
  'rare',
];

export function awkwardProblem(kind, n, k, seed) {
  const random = new Random(seed);
  const coarse = ['discrete', 'zeros', 'duplicates'].includes(kind);
  const x = matrixOf(n, k, (i, j) => {
    if (j === 0) return 1;
    if (coarse) return i < k ? Number(i === j) : random.integer(kind === 'duplicates' ? 2 : 4);
    if (kind === 'units') return random.normal() * 10 ** (j % 2 ? 9 : -9);
    if (kind === 'years') return 2000 + 5 * random.normal();
    if (kind === 'rare' && j === 1) return Number(i === 3 || i === 5);
    return kind === 'cauchy' ? random.t(1) : random.normal();
  });
  const slopes = Array.from({ length: k }, (_, j) => (kind === 'units' && j ? 10 ** (j % 2 ? -9 : 9) : 1));
  const y = times(x, slopes).map((mean, i) => {
    if (kind === 'zeros') return random.uniform() < 0.7 && i > 0 ? 0 : 1 + random.integer(5);
    if (coarse) return mean + random.integer(3);
    if (kind === 'units') return 1e-12 * (mean + random.normal());
    if (kind === 'outlier' && i === 2) return 1e13;
    return mean + (kind === 'cauchy' ? random.t(1) : random.normal());
  });
  const weights = y.map(() => (coarse ? 1 + random.integer(3) : random.exponential()));
  return { x, y, weights };
}
