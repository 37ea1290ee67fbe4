/** Names and sentences that several parts of the results share. */
import type { Fit } from '../../../models/nonlinear/climb';
import { layoutOf } from '../../../models/nonlinear/likelihood';
import { formatNumber, formatPercent, listOf } from '../../../report/words';
import { ERROR_NAMES } from './fields';
import type { Fitted } from './fitting';
import { residualDf } from './inference';
import type { Setup } from './setup';

export const TAIL_NAMES = [
  { id: 'nu', symbol: 'ν' },
  { id: 'gamma', symbol: 'γ' },
];

/** "skew-t", "contaminated normal". */
export function errorsName({ problem: { family, skew } }: Pick<Fit, 'problem'>): string {
  if (family === 't') return skew ? 'skew-t' : 'Student t';
  return (skew ? (family === 'contaminated' ? 'skew ' : 'skew-') : '') + ERROR_NAMES[family].toLowerCase();
}

export function tailsPhrase({ tails }: Fit): string {
  return listOf(tails.map((tail, j) => `${TAIL_NAMES[j].symbol} = ${formatNumber(tail)}`));
}

/** With the heaviest tails the errors have no mean. */
export function centreName({ problem, tails }: Fit): string {
  return (problem.family === 't' && tails[0] <= 1) || (problem.family === 'slash' && tails[0] <= 0.5)
    ? 'median'
    : 'mean';
}

/** A name for each entry of θ. */
export function thetaNames({ names, scale }: Setup, { problem }: Fit): string[] {
  const { scale: at, skew } = layoutOf(problem);
  const slopes = (scale?.names ?? []).slice(0, skew - at - 1).map((name) => `ρ (${name})`);
  return [...names, 'σ²', ...slopes, ...(problem.skew ? ['λ'] : [])];
}

export function intervalNote(fitted: Fitted): string {
  if (fitted.options.interval === 'wald') return 'Intervals are the estimate ± z standard errors.';
  return `Intervals allow for the sample size (t with ${residualDf(fitted)} degrees of freedom).`;
}

const STANDARD_ERRORS = {
  observed: 'the observed information',
  'outer-product': 'the outer product of the scores',
  sandwich: 'the sandwich estimator',
};

export function modelSentences(setup: Setup, fit: Fit): string[] {
  const { options, model, limits, sample, scale } = setup;
  const what = model
    ? `The curve ${options.outcome} = ${model.text}${model.library ? `, "${model.library.title}",` : ''}`
    : `A linear regression of ${options.outcome} on ${listOf(options.predictors, 30) || 'a constant'}`;
  const tails = fit.tails.map(
    (tail, j) =>
      `${TAIL_NAMES[j].symbol} ${fit.freeTails.includes(j) ? 'estimated as' : 'fixed at'} ${formatNumber(tail)}`,
  );
  const source = fit.problem.skew ? 'Garay, Labra, Lachos and Ortega 2014' : 'Garay, Lachos and Lin 2016';
  const grouped = [
    ...new Set(model?.parameters.flatMap(({ base, level }) => (level === undefined ? [] : base))),
  ];
  const fixed = Object.entries(options.fixed).map(([name, value]) => `${name} was fixed at ${value}`);
  const varying = options.covariates.map(
    ({ parameter, term }) => `${parameter} depended linearly on ${term}`,
  );
  const parts = [
    ...(grouped.length > 0 ? [`${listOf(grouped, 20)} differed by ${options.group}`] : []),
    ...fixed,
    ...varying,
  ];
  return [
    `${what} was fitted to ${sample.size} rows by maximum likelihood, with ${errorsName(fit)} errors (${[...tails, source].join('; ')}).`,
    parts.length > 0 && `In it, ${listOf(parts, 20)}.`,
    limits.censoredCount > 0 &&
      `The ${limits.censoredCount} censored values entered the likelihood as the probability of their range.`,
    fit.problem.scale.cols > 0 &&
      `The logarithm of the squared scale was linear in ${listOf(scale!.names, 20)}.`,
    fit.problem.penalized && 'The skewness was penalised as in Azzalini and Arellano-Valle (2013).',
  ].filter((sentence) => typeof sentence === 'string');
}

export function inferenceSentence({ options, customary }: Fitted): string {
  const adjustment =
    options.interval === 'adjusted'
      ? ', widened by √(n/(n − p)) and referred to t with n − p degrees of freedom'
      : '';
  return (
    `Standard errors are from ${STANDARD_ERRORS[options.standardErrors]}; ` +
    `${formatPercent(options.level, 5)} intervals are Wald intervals${adjustment}.` +
    `${customary ? ` They were extended to take in those of the fit with ${tailsPhrase(customary.fit)}.` : ''}`
  );
}
