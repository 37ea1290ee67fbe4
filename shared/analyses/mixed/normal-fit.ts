/** The normal mixed model with independent errors, from which the heavy-tailed and quantile models start. */
import { type MixedFit, fitMixed } from '../../models/mixed/fit';
import { cholesky } from '../../numeric/cholesky';
import type { Findings } from '../../report/result';
import { failure } from './censored-mixed/checks';
import { profileFigure } from './profiles';
import { type MixedStructure, pooledStart } from './structure';

/** The whole result where there is no fit: the reason, and the data. */
export function failedFindings(structure: MixedStructure, message: string): Findings {
  return {
    summary: [],
    checks: [{ level: 'error', message }, ...structure.checks],
    tables: [],
    figures: [profileFigure(structure, { id: 'profiles', title: 'Patients’ readings over time' })],
    methods: 'The mixed model gave no usable fit.',
  };
}

/** The fit, or why there is none. */
export function normalFit(
  structure: MixedStructure,
  diagonal: boolean,
  start?: Record<string, number>,
): MixedFit | string {
  const beta = pooledStart(structure, start);
  let fit = fitMixed(structure.data, { correlation: 'none', diagonal }, beta);
  if (!fit.converged && !diagonal)
    fit = fitMixed(structure.data, { correlation: 'none', diagonal: true }, beta);
  const unidentified =
    'The fit did not converge: the data cannot tell the parameters apart. Hold one fixed, or choose a simpler model.';
  return failure(structure, fit) ?? (cholesky(fit.covariance) ? fit : unidentified);
}
