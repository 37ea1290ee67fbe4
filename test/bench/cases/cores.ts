// Whole analyses whose resampling, refits or chains are shared between cores.
import { createHash } from 'node:crypto';
import { findAnalysis } from '../../../shared/analyses/catalogue';
import { runAnalysis } from '../../../shared/analyses/frame/run-analysis';
import { tableOf } from '../../../shared/data/table';
import { loadData } from '../../support/data';
import { skewedColumns } from '../../support/skewed';

function shared(task, analysis, table, options) {
  return {
    task,
    analysis,
    speedUp: 1.7,
    ogive(_, job) {
      const data = table();
      return async () => {
        const { tables } = await runAnalysis(findAnalysis(analysis), data, options, job);
        return createHash('sha256').update(JSON.stringify(tables)).digest();
      };
    },
  };
}

export const benchmarks = [
  shared(
    'Resampling: 10,000 pairs bootstraps, n = 2,000',
    'quantile-regression',
    () => tableOf(skewedColumns(2000, 5)),
    {
      outcome: 'y',
      predictors: ['x1', 'x2', 'x3', 'x4', 'x5'],
      tau: [0.5],
      inference: 'bootstrap',
      replicates: 10_000,
      diagnostics: false,
      plots: false,
    },
  ),
  shared('Resampling: 100,000 permutations, n = 189', 'qanova', () => loadData('birthwt.csv'), {
    outcome: 'bwt',
    factors: ['smoke', 'race'],
    pairs: 'none',
    permutations: 100_000,
  }),
  shared(
    'Refits: a t curve without each of 1,500 cases',
    'nonlinear-regression',
    () => tableOf(skewedColumns(1500, 1)),
    {
      outcome: 'y',
      curve: 'a + b * x1 + c * exp(x1 / 2)',
      start: { a: 1, b: 1, c: 0.1 },
      deletion: 'refit',
      compare: false,
      profiles: false,
    },
  ),
  shared(
    'Chains: a Bayesian t curve for 12 patients, 10,000 effective draws',
    'robust-nonlinear-mixed',
    () => loadData('theoph.csv'),
    {
      ...findAnalysis('robust-nonlinear-mixed').example.options,
      errors: 't',
      effectiveSize: 10_000,
    },
  ),
];
