/** Schoonhoven (2011), chapter 2. */
import { ESTIMATORS } from '../../analyses/monitoring/sd-control-chart/definition';
import { performance } from '../../models/monitoring/chart-design';
import type { Result } from '../../report/result';
import { type Obtained, type Suite, column, valueAt } from '../suite';

const PITCH = { outcome: 'diameter', group: 'sample' };

function limits(result: Result): Obtained {
  const names = {
    sigma: 'sigma',
    U: 'upperFactor',
    L: 'lowerFactor',
    'upper limit': 'upper',
    'lower limit': 'lower',
  };
  return Object.fromEntries(
    Object.entries(names).flatMap(([name, id]) => [
      [name, valueAt(result, 'limits', id)],
      ...Object.entries(ESTIMATORS).map(([key, estimator]) => [
        `${name}, ${key}`,
        valueAt(result, 'limits', id, { estimator }),
      ]),
    ]),
  );
}

export const suite: Suite = {
  async 'chart-pitch-estimators'({ run }) {
    const result = await run('sd-control-chart', PITCH);
    return {
      ...limits(result),
      'raw Tatum statistic': valueAt(result, 'constants', 'raw', { estimator: ESTIMATORS.tatum }),
      'S/c4, sample 9': valueAt(result, 'runs', 'spread', { run: '9' }),
    };
  },
  async 'chart-pitch-screening'({ run }) {
    const result = await run('sd-control-chart', PITCH);
    const [final, sigma, upper] = [
      limits(result),
      column(result, 'screening', 'sigma'),
      column(result, 'screening', 'upper'),
    ];
    return {
      'round 1 sigma': sigma[0],
      'round 2 sigma': sigma[1],
      'round 1 upper limit': upper[0],
      'round 2 upper limit': upper[1],
      'samples removed': valueAt(result, 'screening', 'removed'),
      'final sigma': final.sigma,
      U: final.U,
      'Phase II upper limit': final['upper limit'],
      'Phase II lower limit': final['lower limit'],
    };
  },
  async 'chart-pitch-limits'({ run }) {
    const values = limits(await run('sd-control-chart', PITCH));
    return { ...values, 'lower limit, mean-sd (misprinted 0.112)': values['lower limit, mean-sd'] };
  },
  async 'chart-pitch-trimmed'({ run }) {
    const result = await run('sd-control-chart', { ...PITCH, estimator: 'trimmed-subgroups' });
    const of = (id: string) =>
      valueAt(result, 'constants', id, { estimator: ESTIMATORS['trimmed-subgroups'] });
    return { ...limits(result), 'raw statistic': of('raw'), divisor: of('divisor') };
  },
  async 'chart-run-length'({ run }) {
    const result = await run('sd-control-chart', { ...PITCH, estimator: 'pooled' });
    const thirty = performance(30 * 4, 5, 0.0027);
    return {
      ...Object.fromEntries(
        [0.5, 1, 1.5, 2].flatMap((multiple) => [
          [`k = 20: ARL, lambda ${multiple}`, valueAt(result, 'performance', 'runLength', { multiple })],
          [`k = 30: ARL, lambda ${multiple}`, thirty(multiple).runLength],
          [`k = 30: p, lambda ${multiple}`, thirty(multiple).chance],
        ]),
      ),
      'k = 30: ARL at the 2.5% point of the estimate, lambda 1': thirty(1).atLow,
      'k = 30: ARL at the 97.5% point, lambda 1': thirty(1).atHigh,
    };
  },
};
