/** The marginal likelihood of all subjects in the search's coordinates. Its gradient allows for the nodes moving. */
import {
  type Matrix,
  add,
  dot,
  multiply,
  rowOf,
  scaled,
  transpose,
  transposeTimes,
  zeros,
} from '../../numeric/matrix';
import type { Objective } from '../../numeric/minimize';
import { type MixedData, subjectCount } from '../mixed/data';
import { type Coordinates, betaAt, coordinateCount, loadingsAt, sigmaAt } from './coordinates';
import { type Guide, type Moments, centreSlope, makeGuides, place } from './placement';
import { SubjectIntegral, outerLogVolume } from './subject-integral';

/** For central differences of the small matrices that depend on D's coordinates. */
const STEP = 1e-4;
/** A share of the old spread is kept in the new, so that nodes which missed the posterior do not collapse onto one point. */
const KEPT_SPREAD = 0.05;

export class QuantileLikelihood {
  /** Of the point last evaluated: each subject's gradient, and the posterior of their z. */
  readonly scores: Matrix;
  moments: Moments[];
  private guides: Guide[] = [];
  private readonly integral: SubjectIntegral;

  constructor(
    private readonly data: MixedData,
    private readonly tau: number,
    private readonly coordinates: Coordinates,
    fineness: number,
    moments: Moments[],
  ) {
    this.scores = zeros(subjectCount(data), coordinateCount(coordinates));
    this.integral = new SubjectIntegral(data, tau, coordinates.isStraight, fineness);
    this.moments = [...moments];
  }

  /** Centres the nodes on the posteriors at x, and returns the log-likelihood there. */
  settle(x: Float64Array, rounds: number): number {
    const { data, tau, coordinates } = this;
    const loadings = loadingsAt(coordinates, x);
    let value = NaN;
    for (let round = 0; loadings && round < rounds; round++) {
      const curvature = (tau * (1 - tau)) / sigmaAt(coordinates, x) ** 2;
      this.guides = makeGuides(data, betaAt(coordinates, x), loadings, curvature, this.moments);
      value = this.evaluate(x);
      if (!Number.isFinite(value)) break;
    }
    return value;
  }

  evaluate(x: Float64Array): number {
    const { coordinates, integral, scores } = this;
    const [beta, loadings] = [betaAt(coordinates, x), loadingsAt(coordinates, x)];
    const p = beta.length;
    const nudged = Array.from(x.subarray(p + 1)).flatMap((_, a) =>
      [-STEP, STEP].map((step) =>
        loadingsAt(
          coordinates,
          x.map((value, j) => (j === p + 1 + a ? value + step : value)),
        ),
      ),
    );
    if (!loadings || nudged.includes(null)) return NaN;
    const parameters = { beta, loadings, sigma: sigmaAt(coordinates, x) };
    const hasNodes = loadings.rows > 1;
    let total = 0;
    for (const [i, guide] of this.guides.entries()) {
      const placement = place(guide, beta, loadings);
      total += placement ? integral.evaluate(i, parameters, placement) : NaN;
      if (!placement || !Number.isFinite(total)) return NaN;
      const { slopes, moments } = integral;
      const carried = hasNodes && centreSlope(guide, loadings, slopes.centre);
      const score = rowOf(scores, i);
      transposeTimes(
        coordinates.betaRoot,
        carried ? carried.map((slope, j) => slope + slopes.beta[j]) : slopes.beta,
        score.subarray(0, p),
      );
      score[p] = coordinates.units[0] * slopes.logSigma;
      const linearised = nudged.map((other) => {
        const moved = hasNodes && place(guide, beta, other!);
        const throughNodes = moved
          ? dot(slopes.centre, moved.centre) +
            dot(slopes.spread, moved.spread.data) +
            outerLogVolume(moved.spread)
          : 0;
        return dot(slopes.loadings, other!.data) + throughNodes;
      });
      for (let a = 0; 2 * a < nudged.length; a++)
        score[p + 1 + a] = (linearised[2 * a + 1] - linearised[2 * a]) / (2 * STEP);
      const before = multiply(placement.spread, transpose(placement.spread));
      this.moments[i] = {
        mean: moments.mean,
        covariance: add(scaled(moments.covariance, 1 - KEPT_SPREAD), before, KEPT_SPREAD),
      };
    }
    return total;
  }

  /** Of the negative log-likelihood, at the point last evaluated. */
  gradient(into: Float64Array = new Float64Array(this.scores.cols)): Float64Array {
    return transposeTimes(this.scores, new Float64Array(this.scores.rows).fill(-1), into);
  }

  readonly objective: Objective = (x, gradient) => {
    const value = -this.evaluate(x);
    this.gradient(gradient);
    return Number.isFinite(value + dot(gradient, gradient)) ? value : NaN;
  };
}
