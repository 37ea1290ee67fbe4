/** Refits that are spread over the cores: without each case, and on data simulated from the fit. */
import { likelihoodDisplacement } from '../../influence/deletion';
import type { InfluenceModel } from '../../influence/model';
import { defineTask } from '../../job';
import { type Matrix, entry, matrixOf } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { type Scheme, perturbationMatrix, residualsOf } from './cases';
import { type Fit, climb, hasRunawaySkewness } from './climb';
import { freeParameters } from './covariance';
import { Likelihood, lawAt, layoutOf } from './likelihood';

/** A warm refit takes about five steps; one that needs this many is running away. */
const REFIT_STEPS = 60;

/** The parameters that influence is measured in: those not on a bound, with σ² in place of its logarithm. */
function naturalScale(fit: Fit) {
  const free = freeParameters(fit);
  const at = layoutOf(fit.problem).scale;
  return {
    free,
    slopes: free.map((j) => (j === at ? Math.exp(-fit.theta[at]) : 1)),
    to: (theta: Float64Array) => Float64Array.from(free, (j) => (j === at ? Math.exp(theta[j]) : theta[j])),
    from: (natural: Float64Array) =>
      fit.theta.map((value, j) =>
        j === at ? Math.log(natural[free.indexOf(j)]) : (natural[free.indexOf(j)] ?? value),
      ),
  };
}

/** The estimates, and the log-likelihood, on that scale. */
function naturalLikelihood(likelihood: Likelihood, fit: Fit) {
  const { to, from } = naturalScale(fit);
  return {
    estimate: to(fit.theta),
    logLikelihood: (natural: Float64Array) => likelihood.evaluate(from(natural), fit.tails),
  };
}

/** The tail parameters stay at their values from all the data. */
export function influenceModel(
  likelihood: Likelihood,
  fit: Fit,
): InfluenceModel & { delta(scheme: Scheme): Matrix } {
  const { free, slopes } = naturalScale(fit);
  function delta(scheme: Scheme): Matrix {
    const whole = perturbationMatrix(likelihood, fit, scheme);
    return matrixOf(whole.rows, free.length, (i, j) => entry(whole, i, free[j]) * slopes[j]);
  }
  return {
    ...naturalLikelihood(likelihood, fit),
    information: matrixOf(
      free.length,
      free.length,
      (j, l) => entry(fit.information, free[j], free[l]) * slopes[j] * slopes[l],
    ),
    scores: delta('case-weight'),
    delta,
  };
}

/** The estimates of `influenceModel` without each of the cases; null where that refit diverges. */
export const deletionTask = defineTask(
  'nonlinear-deletion',
  ({ fit, cases }: { fit: Fit; cases: ArrayLike<number> }) => {
    const likelihood = new Likelihood(fit.problem);
    const { to } = naturalScale(fit);
    const held = fit.atBound.filter((j) => j < fit.theta.length);
    return (index) => {
      likelihood.omitted = cases[index];
      const refit = climb(likelihood, fit, { held, maxSteps: REFIT_STEPS });
      return refit.converged && refit.definite && !hasRunawaySkewness(refit) ? to(refit.theta) : null;
    };
  },
);

/** The likelihood displacement of each row of changes to the estimates of `influenceModel`. */
export const displacementTask = defineTask(
  'nonlinear-displacement',
  ({ fit, changes }: { fit: Fit; changes: Matrix }) =>
    likelihoodDisplacement(naturalLikelihood(new Likelihood(fit.problem), fit), changes),
);

export interface Simulation {
  fit: Fit;
  seed: number;
  /** The assay's limits, infinite where there is none. A censored row also keeps its own range. */
  assay: [number, number];
}

/** The sorted residuals of a refit to simulated data; null where the refit has no finite likelihood. */
export const envelopeTask = defineTask(
  'nonlinear-envelope',
  ({ fit, seed, assay: [least, most] }: Simulation) => {
    const { problem } = fit;
    const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
    const likelihood = new Likelihood({ ...problem, lower, upper });
    const { fitted, scales } = residualsOf(likelihood, fit);
    const law = lawAt(problem, fit.theta, fit.tails);
    return (index) => {
      const random = new Random(seed, index);
      for (let i = 0; i < lower.length; i++) {
        const y = fitted[i] + scales[i] * law.draw(random);
        if (y >= problem.lower[i] && y <= problem.upper[i])
          [lower[i], upper[i]] = [problem.lower[i], problem.upper[i]];
        else [lower[i], upper[i]] = y <= least ? [-Infinity, least] : y >= most ? [most, Infinity] : [y, y];
      }
      const refit = climb(likelihood, fit, { maxSteps: REFIT_STEPS });
      if (!Number.isFinite(refit.value)) return null;
      const { quantile, martingale } = residualsOf(likelihood, refit);
      return { quantile: quantile.sort(), martingale: martingale.sort() };
    };
  },
);

/** The fit after one row's outcome, or both its limits, is moved. */
export function fitWithShift(fit: Fit, row: number, shift: number): Fit {
  const moved = (limits: Float64Array) => limits.map((value, i) => (i === row ? value + shift : value));
  return climb(
    new Likelihood({ ...fit.problem, lower: moved(fit.problem.lower), upper: moved(fit.problem.upper) }),
    fit,
  );
}
