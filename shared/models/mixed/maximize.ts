/** Direct maximisation of the linear model's likelihood. It reaches the estimate of the paper's ECM algorithm in far fewer steps. */
import {
  type Matrix,
  add,
  columnAt,
  crossProduct,
  entry,
  matrixOf,
  sandwich,
  transpose,
} from '../../numeric/matrix';
import { minimize } from '../../numeric/minimize';
import { mean } from '../../numeric/summaries';
import { Coordinates, principalAxes } from './coordinates';
import type { Likelihood } from './likelihood';
import { moments, subjectScores } from './moments';
import type { MixedParameters, MixedSettings } from './parameters';

/** After this many steps the coordinates are turned to D's present axes, in which a singular D is reached quickly. */
const STEPS_A_LEG = 50;
const MAX_LEGS = 12;
/** Variances, as shares of σ², that are tried in a direction which D has left out. */
const ESCAPE_VARIANCES = [1, 0.1, 0.01, 0.001];
/** A rise in ℓ below this is not worth another leg. */
const WORTHWHILE_GAIN = 1e-6;
/** Added to the first guess at the curvature, for the directions that few subjects leave flat. */
const RIDGE = { fixed: 1e-6, variance: 0.02 };

/** X'PX for β, and the scatter of the subjects' scores for the rest. */
function guessCurvature(likelihood: Likelihood, coordinates: Coordinates): Matrix {
  const { fixedBasis, origin } = coordinates;
  const fixed = sandwich(
    transpose(fixedBasis),
    moments(likelihood, coordinates.parameters(origin)).fixedInformation,
  );
  const scores = subjectScores(likelihood, coordinates);
  const [squares, centres] = [crossProduct(scores), origin.map((_, j) => mean(columnAt(scores, j)))];
  const p = fixed.rows;
  const largest = Math.max(1, ...origin.subarray(p, coordinates.varianceAt).map((value) => value * value));
  return matrixOf(origin.length, origin.length, (i, j) => {
    if (i < p || j < p) return i < p && j < p ? entry(fixed, i, j) * (i === j ? 1 + RIDGE.fixed : 1) : 0;
    const ridge = (RIDGE.variance * scores.rows) / (i < coordinates.varianceAt ? largest : 1);
    return entry(squares, i, j) - scores.rows * centres[i] * centres[j] + (i === j ? ridge : 0);
  });
}

/** A search that can be resumed on a slightly different likelihood, keeping what it has learnt of the curvature. */
export class Search {
  private leg?: { coordinates: Coordinates; theta: Float64Array; curvature: Matrix };
  logLikelihood = NaN;

  constructor(
    private readonly settings: MixedSettings,
    public parameters: MixedParameters,
  ) {}

  /**
   * A zero column of D's factor has zero gradient even where ℓ would rise with variance in that direction. At a true
   * maximum ∂ℓ/∂D has no positive eigenvalue; otherwise this steps along the largest one.
   */
  private leaveSaddle(likelihood: Likelihood): boolean {
    const { basis, rank } = new Coordinates(likelihood.data.mean, this.settings, this.parameters);
    if (rank === basis.rows) return false;
    const score = likelihood.emptyScore();
    likelihood.total(this.parameters, score);
    const { values, vectors } = principalAxes(
      sandwich(transpose(basis), { ...basis, data: score.d }),
      this.settings.diagonal,
    );
    const direction = sandwich(
      basis,
      matrixOf(basis.rows, basis.rows, (i, j) => entry(vectors, i, 0) * entry(vectors, j, 0)),
    );
    for (const variance of ESCAPE_VARIANCES.filter((size) => size * values[0] > WORTHWHILE_GAIN)) {
      const moved = { ...this.parameters, d: add(this.parameters.d, direction, variance) };
      if (!(likelihood.total(moved) > this.logLikelihood + WORTHWHILE_GAIN)) continue;
      this.parameters = moved;
      return true;
    }
    return false;
  }

  private runLeg(likelihood: Likelihood, tolerance: number) {
    if (!this.leg) {
      const coordinates = new Coordinates(likelihood.data.mean, this.settings, this.parameters);
      this.leg = {
        coordinates,
        theta: coordinates.origin,
        curvature: guessCurvature(likelihood, coordinates),
      };
    }
    const { coordinates, theta, curvature } = this.leg;
    const objective = (at: Float64Array, gradient: Float64Array) => {
      const score = likelihood.emptyScore();
      const value = likelihood.total(coordinates.parameters(at), score);
      coordinates
        .gradientAt(at)(score, gradient)
        .forEach((slope, j) => (gradient[j] = -slope));
      return -value;
    };
    const found = minimize(objective, theta, {
      lower: coordinates.lower,
      upper: coordinates.upper,
      curvature,
      tolerance,
      maxIterations: STEPS_A_LEG,
    });
    this.leg = { coordinates, theta: found.x, curvature: found.curvature };
    this.logLikelihood = -found.value;
    if (found.reason !== 'undefined') this.parameters = coordinates.parameters(found.x);
    return found;
  }

  /** Whether it converged. */
  climb(likelihood: Likelihood, tolerance: number): boolean {
    for (let leg = 0; leg < MAX_LEGS; leg++) {
      const { converged, reason } = this.runLeg(likelihood, tolerance);
      if (reason === 'undefined') return false;
      if (converged && !this.leaveSaddle(likelihood)) return true;
      this.leg = undefined;
    }
    return false;
  }
}
