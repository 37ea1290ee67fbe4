/** Shao (2010). */
import { selfNormalizedQuantile, selfNormalizedUpper } from '../../models/serial/law';
import type { Result } from '../../report/result';
import { type CaseContext, type Obtained, type Suite, column, prefixed, valueAt } from '../suite';

function interval(result: Result, label: string, row = 0): Obtained {
  const of = (id: string) => column(result, 'estimates', id)[row];
  return prefixed(`${label} `, {
    estimate: of('estimate'),
    lower: of('lower'),
    upper: of('upper'),
    W: column(result, 'details', 'normalizer')[row],
  });
}

const hormone = ({ run }: CaseContext, options: object) =>
  run('serial-interval', { outcome: 'lh', ...options });

async function tested(
  { run }: CaseContext,
  method: string,
  labels: (lags: number) => [statistic: string, p: string],
): Promise<Obtained> {
  const values: Obtained = {};
  for (const lags of [1, 3]) {
    const result = await run('serial-correlation-test', { outcome: 'lh', method, lags });
    ['statistic', 'p'].forEach((id, at) => (values[labels(lags)[at]] = valueAt(result, 'tests', id)));
  }
  return values;
}

export const suite: Suite = {
  'sn-critical-values': ({ reference }) =>
    Object.fromEntries(
      reference.expect.map(({ what }) => {
        const [q, at] = what.match(/[\d.]+/g)!.map(Number);
        return [what, what.includes('quantile') ? selfNormalizedQuantile(at, q) : selfNormalizedUpper(at, q)];
      }),
    ),
  async 'sn-hormone-location'(context) {
    const mean = await hormone(context, { nullValue: 2 });
    return {
      ...interval(mean, 'mean'),
      ...interval(await hormone(context, { statistic: 'median' }), 'median'),
      'p for mean = 2': valueAt(mean, 'estimates', 'p'),
    };
  },
  async 'sn-hormone-dependence'(context) {
    const labels = {
      autocovariance: 'autocovariance(1)',
      autocorrelation: 'autocorrelation(1)',
      spectrum: 'F(pi/2)',
      'spectral-share': 'F(pi/2)/F(pi)',
    };
    const values = {};
    for (const [statistic, label] of Object.entries(labels))
      Object.assign(values, interval(await hormone(context, { statistic }), label));
    return values;
  },
  'sn-hormone-uncorrelated': async (context) => ({
    ...(await tested(context, 'recursive', (lags) => [
      `recursive statistic, K = ${lags}`,
      `recursive p, K = ${lags}`,
    ])),
    ...(await tested(context, 'lobato', (lags) => [
      `Lobato statistic, K = ${lags}`,
      `Lobato p, K = ${lags}`,
    ])),
  }),
  async 'sn-lad-ar2'({ run }) {
    const result = await run('serial-interval', {
      outcome: 'x',
      statistic: 'autoregression',
      order: 2,
      intercept: false,
      nullCoefficients: [0.6, 0.35],
    });
    const of = (id: string) => valueAt(result, 'joint', id);
    return {
      ...interval(result, 'phi1'),
      ...interval(result, 'phi2', 1),
      'W[1,2]': of('crossTerm'),
      'joint statistic at (0.6, 0.35)': of('statistic'),
      'joint p': of('p'),
    };
  },
  async 'sn-hormone-comparators'(context) {
    const [covariance, correlation] = [
      await hormone(context, { statistic: 'autocovariance', method: 'kernel' }),
      await hormone(context, { statistic: 'autocorrelation', method: 'kernel' }),
    ];
    return {
      ...(await tested(context, 'kernel', (lags) => [`kernel test Q, K = ${lags}`, `its p, K = ${lags}`])),
      'kernel lag for lag-1 intervals': valueAt(covariance, 'details', 'tuning'),
      'kernel SE of autocovariance(1)': valueAt(covariance, 'estimates', 'se'),
      'kernel SE of autocorrelation(1)': valueAt(correlation, 'estimates', 'se'),
      'block bootstrap SE of the mean': valueAt(
        await hormone(context, { method: 'normal-bootstrap' }),
        'estimates',
        'se',
      ),
      'bootstrap 95% quantile of the self-normalized statistic': valueAt(
        await hormone(context, { method: 'normalized-bootstrap' }),
        'details',
        'critical',
      ),
    };
  },
};
