/** Centres of a cloud of points, each the minimum of a sum over the rows. */
import { type Matrix, columnAt, rowOf } from '../../numeric/matrix';
import { type SmoothObjective, maximizeNewton } from '../../numeric/newton';
import { indices, mean, median, standardDeviation, sum } from '../../numeric/summaries';

const MOST_STEPS = 5000;
/** In standard deviations: the last step of Weiszfeld's method, and the smoothings of |d| as √(d² + ε²). */
const LAST_STEP = 1e-11;
const SMOOTHINGS = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

export interface Centre {
  point: Float64Array;
  objective: number;
  converged: boolean;
}

const byColumn = (x: Matrix, of: (values: Float64Array) => number) =>
  Float64Array.from(indices(x.cols), (j) => of(columnAt(x, j)));

function centreAt(
  x: Matrix,
  point: Float64Array,
  loss: (gaps: Float64Array) => number,
  converged = true,
): Centre {
  return {
    point,
    converged,
    objective: sum(
      Float64Array.from(indices(x.rows), (i) =>
        loss(rowOf(x, i).map((value, j) => Math.abs(value - point[j]))),
      ),
    ),
  };
}

export const centroid = (x: Matrix) => centreAt(x, byColumn(x, mean), (gaps) => Math.hypot(...gaps) ** 2);
export const coordinateMedian = (x: Matrix) => centreAt(x, byColumn(x, median), sum);

/** Weiszfeld's iteration, with the step of Vardi and Zhang (2000) where it stands on a data point. */
export function spatialMedian(x: Matrix): Centre {
  const [point, pull, least] = [
    byColumn(x, median),
    new Float64Array(x.cols),
    LAST_STEP * Math.hypot(...byColumn(x, standardDeviation)),
  ];
  let moved = Infinity;
  for (let steps = 0; steps < MOST_STEPS && moved > least; steps++) {
    let [weight, here] = [0, 0];
    pull.fill(0);
    for (let i = 0, at = 0; i < x.rows; i++, at += x.cols) {
      let square = 0;
      for (let j = 0; j < x.cols; j++) square += (x.data[at + j] - point[j]) ** 2;
      const inverse = 1 / Math.sqrt(square);
      if (inverse * least >= 1) here++;
      else {
        weight += inverse;
        for (let j = 0; j < x.cols; j++) pull[j] += (x.data[at + j] - point[j]) * inverse;
      }
    }
    const length = Math.max(0, 1 - here / Math.hypot(...pull)) / weight || 0;
    for (let j = 0; j < x.cols; j++) point[j] += length * pull[j];
    moved = length * Math.hypot(...pull);
  }
  return centreAt(x, point, (gaps) => Math.hypot(...gaps), moved <= 1e4 * least);
}

/** Minimises Σ(Σ|x − μ|)². Coordinate descent can stall at a kink, so the kinks are smoothed less and less. */
export function l1Mean(x: Matrix): Centre {
  const [p, origin, unit] = [x.cols, byColumn(x, mean), sum(byColumn(x, standardDeviation))];
  const [signs, sizes] = [new Float64Array(p), new Float64Array(p)];
  const smoothed =
    (epsilon: number): SmoothObjective =>
    (shift, gradient, information) => {
      let total = 0;
      gradient?.fill(0);
      information?.data.fill(0);
      for (let i = 0; i < x.rows; i++) {
        let distance = 0;
        for (let j = 0; j < p; j++) {
          const gap = (x.data[i * p + j] - origin[j]) / unit - shift[j];
          distance += sizes[j] = Math.sqrt(gap * gap + epsilon * epsilon);
          signs[j] = gap / sizes[j];
        }
        total -= distance * distance;
        for (let j = 0; gradient && j < p; j++) gradient[j] += 2 * distance * signs[j];
        for (let j = 0; information && j < p; j++) {
          information.data[j * (p + 1)] += (2 * distance * epsilon * epsilon) / sizes[j] ** 3;
          for (let k = 0; k < p; k++) information.data[j * p + k] += 2 * signs[j] * signs[k];
        }
      }
      return total;
    };
  let [shift, converged]: [Float64Array, boolean] = [new Float64Array(p), false];
  for (const epsilon of SMOOTHINGS) {
    const fit = maximizeNewton(smoothed(epsilon), shift, { tolerance: 1e-13 * x.rows });
    shift = fit.estimate;
    // The sharpest smoothings can stall on rounding, by which time the answer has stopped moving.
    if (epsilon <= 1e-5) converged ||= fit.converged;
  }
  return centreAt(
    x,
    origin.map((value, j) => value + unit * shift[j]),
    (gaps) => sum(gaps) ** 2,
    converged,
  );
}
