/** The residual-based measures of Benites, Lachos and Vilca, for the listed cases. */
import { oneStepDeletion } from '../../../models/quantile/deletion';
import { check } from '../../../models/quantile/loss';
import { pick } from '../../../numeric/summaries';
import type { Assessment } from './assess';

export function residualMeasures({ model, sigma, cases }: Assessment) {
  const { tau } = model;
  const { rows: n, cols: k } = model.space.x;
  const residuals = pick(model.residuals, cases);
  const scaledLoss = residuals.map((r) => check(r, tau) / sigma);
  return {
    scaledLoss,
    distance: residuals.map((r) => Math.abs(r) / sigma),
    /** E(1/U) of the EM algorithm: infinite where the fit passes through a case. */
    weight: residuals.map((r) => 1 / (tau * (1 - tau) * Math.abs(r))),
    cookDistance: scaledLoss.map((w) => oneStepDeletion(w, n).cookDistance),
    qDistance: scaledLoss.map((w) => oneStepDeletion(w, n).qDistance),
    oneStepBenchmark: (2 * (k + 1)) / n,
  };
}
