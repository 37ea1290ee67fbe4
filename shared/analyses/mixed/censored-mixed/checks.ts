/** Whether the fit can be trusted. */
import { boundaries } from '../../../models/mixed/information';
import type { MixedFit } from '../../../models/mixed/fit';
import { variance } from '../../../numeric/summaries';
import type { Check } from '../../../report/result';
import { count, formatNumber } from '../../../report/words';
import type { MixedStructure } from '../structure';
import { divergingColumn } from '../diverging';
import type { Analysis } from './parts';

/** Below this, Wald intervals cover noticeably less than they claim: see the simulation in the manual. */
const FEW_SUBJECTS = 30;
/** σ² below this share of the outcome's variance is rounding error. */
const NO_SCATTER = 1e-9;
/** A gap in ℓ of this size could change which correlation has the lowest AIC. */
const ROUGH_INTEGRAL = 1;

/** Why there is no result, if there is none. */
export function failure(
  { data, model, fixedNames, outcome }: MixedStructure,
  fit: MixedFit,
): string | undefined {
  if (fit.parameters.sigma2 < NO_SCATTER * variance(data.y)) {
    return (
      `The fit did not converge: the model leaves no scatter in ${outcome} within patients. ` +
      `Check that ${outcome} changes between visits, and let fewer effects vary by patient.`
    );
  }
  const diverging =
    model && fit.working.mean.x.data.every(Number.isFinite)
      ? divergingColumn(fit.working.mean.x, data.sides)
      : undefined;
  if (diverging !== undefined) {
    return (
      `The fit did not converge: no measured reading tells ${fixedNames[diverging]} apart from the ` +
      'other parameters. Hold it fixed, or choose a simpler curve.'
    );
  }
  if (fit.converged) return undefined;
  const cure = model
    ? 'Let fewer parameters vary between patients, give starting values, or choose a simpler curve'
    : 'Let fewer effects vary between patients, or choose a simpler correlation';
  return `The fit did not converge, so no estimates are shown. ${cure}.`;
}

function boundaryChecks({ fit, assessment, structure }: Analysis): Check[] {
  const q = structure.randomNames.length;
  const held = boundaries(fit);
  const standing = 'The coefficients remain valid.';
  const messages = [
    fit.rank === 0 &&
      q > 0 &&
      'The variance between patients is estimated as zero (a singular fit): ' +
        `the errors account for how alike a patient’s readings are. It has no interval. ${standing}`,
    fit.rank > 0 &&
      fit.rank < q &&
      `The covariance of the ${q} effects that vary between patients is singular (rank ${fit.rank}): ` +
        'one has no variance, or follows from the others. ' +
        `Their SDs and correlations have no intervals. ${standing} Fewer such effects may do.`,
    held.decay &&
      'The correlation between visits is at the edge of its range, where it adds nothing to independent errors. It has no interval.',
    held.shape &&
      !held.decay &&
      `The damping φ2 is at the edge of its range (${formatNumber(fit.parameters.shape)}), so it has no interval.`,
  ];
  const checks = messages.flatMap((message): Check[] => (message ? [{ level: 'info', message }] : []));
  if (assessment.identified) return checks;
  const message =
    'These data cannot tell the variances and correlations apart: other values fit as well as those shown. ' +
    `${standing} Let fewer effects vary, or choose a simpler correlation.`;
  return [...checks, { level: 'warning', message }];
}

export function fitChecks(analysis: Analysis): Check[] {
  const { structure, fit, options } = analysis;
  const subjects = structure.subjects.levels.length;
  const checks: Check[] = [
    {
      level: 'ok',
      message: `The fit converged, on ${count(structure.sample.size, 'reading')} from ${count(subjects, 'patient')}.`,
    },
    ...structure.checks,
    ...boundaryChecks(analysis),
  ];
  const add = (level: Check['level'], message: string) => checks.push({ level, message });
  if (subjects < FEW_SUBJECTS)
    add(
      'warning',
      `With only ${subjects} patients the intervals are somewhat too narrow and the P values too small. Treat borderline results with caution.`,
    );
  if (fit.integrationGap > ROUGH_INTEGRAL) {
    add(
      'warning',
      'Long runs of censored readings make the log-likelihood uncertain by up to ' +
        `${formatNumber(fit.integrationGap, 2)}. Do not rely on small differences in AIC.`,
    );
  }
  if (structure.model) {
    add(
      'info',
      'The curve is fitted by linearisation, so the log-likelihood and AIC are approximate. ' +
        'Estimates are biased where patients’ curves shift by about their own width.',
    );
  } else if (
    options.time !== undefined &&
    !structure.design?.variables.some(({ name }) => name === options.time)
  ) {
    add(
      'info',
      `${options.time} is not among the predictors, so it sets no trend of its own. Add it to estimate the change over time.`,
    );
  }
  return checks;
}
