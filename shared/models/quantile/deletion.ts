/** Case deletion for a regression quantile: exact, by pivoting from the full fit, and in one step. */
import { type Job, defineTask } from '../../job';
import { type Matrix, rowOf, zeros } from '../../numeric/matrix';
import { check, residualAt } from './loss';
import { type QuantileModel, fitModel, quantileData } from './model';
import { whiten } from './whiten';

/** Deletions take microseconds, so they go to the cores in batches. */
const BATCH = 1000;

/** A loss below this share of the full data's is rounding error: the other cases fit perfectly. */
const NO_LOSS = 1e-14;

/**
 * R(β) − R(β̂) at the solver's vertex. It is Σ[ρ(r_i) − ψ̂_i r_i], since X'ψ̂ = 0, and only rows that a search
 * has reached can have changed sides.
 */
function lossIncrease({ simplex, duals, tau }: QuantileModel): number {
  const { rows, point, scale } = simplex;
  let total = 0;
  for (let at = 0; at < rows.reached; at++) {
    const i = rows.order[at];
    if (rows.side[i] === 0 || rows.slope(i) === duals[i]) continue;
    const residual = rows.response[i] - rows.along(i, point);
    total += check(residual, tau) - duals[i] * residual;
  }
  return total * scale;
}

/** Fills `out` with the change in each coefficient, the increase in the loss of all the cases, and the case's new loss. */
function deleteCase(model: QuantileModel, i: number, out: Float64Array): void {
  const { simplex, space, y, tau, basis } = model;
  const k = space.x.cols;
  const { pivots } = simplex;
  simplex.setSlopes(i, 0, 0);
  const status = simplex.solve();
  simplex.setSlopes(i, tau - 1, tau);
  out[k + 1] = check(model.residuals[i], tau);
  if (status !== 'optimal') out.fill(NaN);
  else if (simplex.pivots > pivots) {
    const coefficients = simplex.coefficients();
    // With ties, another basis can be the same fit.
    if (basis.some((row) => residualAt(space.x, y, coefficients, row) !== 0)) {
      for (let j = 0; j < k; j++) out[j] = coefficients[j] - model.coefficients[j];
      out[k] = lossIncrease(model);
      out[k + 1] = check(residualAt(space.x, y, coefficients, i), tau);
    }
  }
  simplex.restore();
}

interface DeletionInput {
  x: Matrix;
  y: Float64Array;
  tau: number;
  start: { coefficients: Float64Array; basis: Int32Array };
  cases: Int32Array;
}

const deletionTask = defineTask('quantile-deletion', ({ x, y, tau, start, cases }: DeletionInput) => {
  const model = fitModel(quantileData(whiten(x)!, y), tau, { start });
  return (batch: number) => {
    const chosen = cases.subarray(batch * BATCH, (batch + 1) * BATCH);
    const results = zeros(chosen.length, x.cols + 2);
    chosen.forEach((i, at) => deleteCase(model, i, rowOf(results, at)));
    return results;
  };
});

/** Each has an entry for each case asked for. */
export interface Deletions {
  /** β without the case, minus β̂. The fit stays at its vertex if that is still optimal. */
  changes: Matrix;
  /** LD = 2[n log(σ_[i]/σ) + R(β_[i])/σ_[i] − n], with R over all n cases and σ_[i] the mean loss of the others. */
  displacement: Float64Array;
  /** LD(β) = 2n log(R(β_[i])/R(β̂)), with σ profiled out. */
  coefficientDisplacement: Float64Array;
}

export async function exactDeletion(model: QuantileModel, cases: Int32Array, job: Job): Promise<Deletions> {
  const { space, y, tau, coefficients, basis, objective, residuals } = model;
  const { rows: n, cols: k } = space.x;
  const input = { x: space.x, y, tau, start: { coefficients, basis }, cases };
  const batches = await job.map(
    deletionTask,
    input,
    Math.ceil(cases.length / BATCH),
    'Refitting without each case',
  );
  const changes = zeros(cases.length, k);
  const [displacement, coefficientDisplacement] = [
    new Float64Array(cases.length),
    new Float64Array(cases.length),
  ];
  for (let at = 0; at < cases.length; at++) {
    const result = rowOf(batches[Math.floor(at / BATCH)], at % BATCH);
    changes.data.set(result.subarray(0, k), at * k);
    const loss = objective + result[k];
    const others = loss - result[k + 1];
    const sigma = others / (n - 1);
    const isPerfect = others <= NO_LOSS * check(residuals[cases[at]], tau);
    displacement[at] = isPerfect ? Infinity : 2 * (n * Math.log((n * sigma) / objective) + loss / sigma - n);
    coefficientDisplacement[at] = 2 * n * Math.log1p(result[k] / objective);
  }
  return { changes, displacement, coefficientDisplacement };
}

/**
 * The one-step measures of Benites, Lachos and Vilca (equations 21 and 22) at the exact fit, from W = ρ(r)/σ.
 * There the information about β is infinite, so GD(β) is zero and only σ moves, by the factor t.
 */
export function oneStepDeletion(w: number, n: number): { cookDistance: number; qDistance: number } {
  const step = (-2 * (w - 1)) / (3 * n);
  return {
    cookDistance: (2 * (w - 1) ** 2) / (3 * n),
    qDistance: 3 * n * (Math.log1p(step) - step / (1 + step)),
  };
}
