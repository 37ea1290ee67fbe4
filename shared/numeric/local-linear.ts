import { extent, grid, sorted } from './summaries';

const GRID_POINTS = 41;
/** The window reaches this much past its last neighbour, so that tied values there keep some weight. */
const OVERREACH = 1.25;
/** An x that varies less than this within the window, relative to its width, gives no slope. */
const NO_SPREAD = 1e-10;

/** The distance from `at` within which `count` of the ascending values lie. */
function reach(ascending: Float64Array, at: number, count: number): number {
  let least = Infinity;
  for (let i = 0; i + count <= ascending.length; i++)
    least = Math.min(least, Math.max(at - ascending[i], ascending[i + count - 1] - at));
  return least;
}

/** A smooth of y on a grid of x: a straight line through the nearest share `span` of the points, with tricube weights (Cleveland 1979). */
export function localLinear(
  x: Float64Array,
  y: Float64Array,
  span = 0.4,
): { x: Float64Array; y: Float64Array } {
  const ascending = sorted(x);
  const distinct = ascending.filter((value, i) => value !== ascending[i - 1]);
  const points = distinct.length <= GRID_POINTS ? distinct : grid(...extent(x), GRID_POINTS);
  const smooth = points.map((at) => {
    const width = OVERREACH * reach(ascending, at, Math.ceil(span * x.length)) || Number.MIN_VALUE;
    let [total, sumU, sumUU, sumY, sumUY] = [0, 0, 0, 0, 0];
    for (let i = 0; i < x.length; i++) {
      const u = (x[i] - at) / width;
      if (Math.abs(u) >= 1) continue;
      const nearness = 1 - Math.abs(u * u * u);
      const weight = nearness * nearness * nearness;
      total += weight;
      sumU += weight * u;
      sumUU += weight * u * u;
      sumY += weight * y[i];
      sumUY += weight * u * y[i];
    }
    const spread = total * sumUU - sumU * sumU;
    return spread > NO_SPREAD * total * total ? (sumUU * sumY - sumU * sumUY) / spread : sumY / total;
  });
  return { x: points, y: smooth };
}
