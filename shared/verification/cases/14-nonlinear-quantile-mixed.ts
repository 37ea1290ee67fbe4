/** Geraci (2019). */
import type { Result } from '../../report/result';
import { type Obtained, type Suite, column, named, numbered, valueAt } from '../suite';

export const SOYBEAN = {
  outcome: 'weight',
  subject: 'plot',
  time: 'time',
  curve: 'logistic-3',
  random: ['asymptote'],
  covariates: [
    ...['factor(year)', 'variety', 'factor(year):variety'].map((term) => ({ parameter: 'asymptote', term })),
    ...['factor(year)', 'variety'].map((term) => ({ parameter: 'midpoint', term })),
    { parameter: 'scale', term: 'factor(year)' },
  ],
  diagnostics: false,
};
const SOYBEAN_TERMS = [
  ...['intercept', '1989', '1990', 'P', '1989 x P', '1990 x P'].map((term) => `asymptote: ${term}`),
  ...['intercept', '1989', '1990', 'P'].map((term) => `midpoint: ${term}`),
  ...['intercept', '1989', '1990'].map((term) => `scale: ${term}`),
];
const INDOMETH = {
  outcome: 'conc',
  subject: 'subject',
  time: 'time',
  curve: 'biexponential',
  random: ['fast', 'logFastRate', 'slow'],
  diagnostics: false,
};
const VARIANCES = ['var u1', 'var u2', 'var u3'];

/** The coefficients and D's entries under the given names, with σ and the log-likelihood. */
export function fittedValues(result: Result, terms: string[], variances: string[]): Obtained {
  return {
    ...named(terms, column(result, 'coefficients', 'estimate')),
    ...named([...variances, 'sigma'], column(result, 'variances', 'estimate')),
    'log-likelihood': valueAt(result, 'fit', 'logLikelihood'),
  };
}

const soybean =
  (tau: number): Suite[string] =>
  async ({ run }) => {
    const result = await run('quantile-mixed', { ...SOYBEAN, tau: [tau] });
    return {
      ...fittedValues(result, SOYBEAN_TERMS, ['random-effect variance']),
      'posterior mean of u, plot 1988F1': valueAt(result, 'subjects-effects', `effect1-${tau}`, {
        subject: '1988F1',
      }),
      'share of negative level-1 residuals, using posterior means': valueAt(result, 'fit', 'negativeShare'),
    };
  };

const indometh =
  (tau: number): Suite[string] =>
  async ({ run }) =>
    fittedValues(
      await run('quantile-mixed', { ...INDOMETH, tau: [tau] }),
      ['b1', 'b2', 'b3', 'b4'],
      VARIANCES,
    );

export const suite: Suite = {
  'qmixed-soybean-low': soybean(0.05),
  'qmixed-soybean-high': soybean(0.95),
  'qmixed-indometh-median': indometh(0.5),
  'qmixed-indometh-high': indometh(0.9),
  async 'qmixed-logistic-tail'({ run }) {
    const options = {
      outcome: 'y',
      subject: 'id',
      time: 'x',
      curve: 'logistic-4',
      random: ['right', 'midpoint'],
    };
    const result = await run('quantile-mixed', {
      ...options,
      covariance: 'unstructured',
      tau: [0.1],
      diagnostics: false,
    });
    return {
      ...fittedValues(result, ['lower', 'upper', 'midpoint', 'scale'], ['var u1', 'var u2', 'cov u1 u2']),
      'midpoint, ignoring id': valueAt(result, 'comparison', 'pooled', { term: 'midpoint' }),
    };
  },
  async 'qmixed-normal-comparators'({ run }) {
    const result = await run('quantile-mixed', { ...INDOMETH, tau: [0.5] });
    return {
      ...numbered('b', column(result, 'comparison', 'normal')),
      ...named(VARIANCES, column(result, 'normal-variances', 'estimate')),
    };
  },
};
