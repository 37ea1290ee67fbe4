import type { Correlation } from '../../../models/mixed/parameters';
import { count, formatPercent, listOf } from '../../../report/words';
import { type Analysis, fitsOf } from './parts';

const ERRORS: Record<Correlation, string> = {
  none: 'independent',
  ar1: 'correlated as a continuous-time first-order autoregression',
  dec: 'correlated with a damped exponential structure',
  exchangeable: 'equally correlated within a patient',
};

function modelSentences({ structure, fit, options }: Analysis): string[] {
  const { model, outcome, randomNames, subjects, sample } = structure;
  const terms = options.predictors?.length
    ? `fixed effects of ${listOf(options.predictors, Infinity)}`
    : 'a constant mean';
  const shifted = listOf(
    (options.covariates ?? []).map(({ parameter, term }) => `${parameter} depending on ${term}`),
    Infinity,
  );
  const kind = model
    ? `a nonlinear mixed model with mean ${model.text}${shifted && `, with ${shifted}`}`
    : `a linear mixed model with ${terms}`;
  const varying = listOf(
    randomNames.map((name) => (name === '(Intercept)' ? 'the intercept' : name)),
    Infinity,
  );
  const covariance =
    randomNames.length > 1
      ? `, with ${fit.settings.diagonal ? 'a diagonal' : 'an unstructured'} covariance`
      : '';
  return [
    `The outcome ${outcome} (${count(sample.size, 'reading')} from ` +
      `${count(subjects.levels.length, 'patient')}) was analysed by ${kind} (Matos, Castro and Lachos 2016).`,
    varying && `Normal random effects by patient were placed on ${varying}${covariance}.`,
  ];
}

export function methodsParagraph(analysis: Analysis): string {
  const { structure, fit, candidates, options } = analysis;
  const censored = structure.data.sides.filter(Boolean).length;
  const compared = fitsOf(candidates).length;
  const information =
    options.standardErrors === 'full'
      ? 'the full observed information'
      : 'the observed information for the fixed effects';
  const basis =
    options.information === 'complete' ? 'the Q-function of the EM algorithm' : 'the observed likelihood';
  return [
    ...modelSentences(analysis),
    `Errors were normal and ${ERRORS[fit.settings.correlation]}` +
      `${compared > 1 ? `, the structure with the lowest AIC of the ${compared} compared` : ''}.`,
    censored > 0 &&
      `The ${count(censored, 'reading')} beyond a detection limit entered the likelihood as ` +
        'censored, through multivariate normal probabilities (Genz 1992).',
    `Estimation was by maximum likelihood${structure.model ? ' with iterated linearisation (Lindstrom and Bates 1990)' : ''}.`,
    `Wald tests and ${formatPercent(options.level, 5)} intervals used ${information}.`,
    options.diagnostics &&
      `The influence of each patient was assessed by generalised Cook distances and local influence (Cook 1986) on ${basis}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
