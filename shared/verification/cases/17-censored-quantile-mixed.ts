/** Lachos, Chen, Abanto-Valle and Azevedo (2015). In the data, `cens` is 1 below a limit and 2 above one. */
import type { Table } from '../../data/table';
import type { Result } from '../../report/result';
import { type CaseContext, type Suite, column, named, rowsWhere, valueAt, valuesOf } from '../suite';
import { fittedValues } from './14-nonlinear-quantile-mixed';

const MONTHS = [0, 1, 3, 6, 9, 12, 18, 24].map((month) => `month ${month}`);
const UTI = {
  outcome: 'log10rna',
  subject: 'id',
  time: 'month',
  predictors: ['factor(month)'],
  intercept: false,
  diagnostics: false,
};
const [TERMS, ENTRIES] = [
  ['b1', 'b2', 'b3', 'b4'],
  ['D11', 'D22', 'D12'],
];

function withLimits(table: Table, above: number): Table {
  const censoring = Int8Array.from(valuesOf(table, 'cens'), (code) => [0, -1, above][code]);
  return {
    ...table,
    columns: table.columns.map((each) => (each.name === 'log10rna' ? { ...each, censoring } : each)),
  };
}

function posterior(result: Result, model: string, names: string[]) {
  const of = (prefix: string, id: string) =>
    named(
      names.map((name) => `${prefix}, ${name}`),
      column(result, 'posterior', id, { model }),
    );
  return {
    ...of('posterior mean', 'estimate'),
    ...of('posterior SD', 'sd'),
    ...of('2.5% point', 'lower'),
    ...of('97.5% point', 'upper'),
  };
}

const utiBayes =
  (tau: number, model: string, scale = 'sigma'): Suite[string] =>
  async ({ run, table }) =>
    posterior(
      await run('quantile-mixed', { ...UTI, method: 'bayes', tau: [tau] }, withLimits(table, 0)),
      model,
      [...MONTHS, scale, 'random-intercept variance'],
    );

const actg = ({ run, table }: CaseContext, method: string) =>
  run('quantile-mixed', {
    outcome: 'log10rna_limit',
    censored: 'cens',
    subject: 'id',
    time: 'day',
    curve: 'viral-decay',
    random: ['logFast', 'logSlow'],
    covariance: 'unstructured',
    tau: [0.5],
    exclude: rowsWhere(table, 'day', (day) => day > 91),
    diagnostics: false,
    method,
  });

export const suite: Suite = {
  'cqmixed-uti-bayes-median': utiBayes(0.5, 'Median'),
  'cqmixed-uti-bayes-quartile': utiBayes(0.25, '25th percentile'),
  'cqmixed-uti-normal': utiBayes(0.5, 'Normal errors', 'error variance'),
  async 'cqmixed-uti-exact'({ run, table }) {
    const data = withLimits(table, 1);
    const levels = await run('quantile-mixed', { ...UTI, tau: [0.5] }, data);
    const changes = await run('quantile-mixed', { ...UTI, tau: [0.5], intercept: true }, data);
    const term = String(changes.tables[0].rows[1].term);
    return {
      ...fittedValues(levels, MONTHS, ['random-intercept variance']),
      'month 1 minus month 0': valueAt(changes, 'coefficients', 'estimate', { term }),
      'its model-based SE': valueAt(changes, 'comparison', 'modelSe', { term }),
      'its sandwich SE': valueAt(changes, 'coefficients', 'se', { term }),
    };
  },
  'cqmixed-actg-bayes': async (context) =>
    posterior(await actg(context, 'bayes'), 'Median', [...TERMS, 'sigma', ...ENTRIES]),
  'cqmixed-actg-exact': async (context) => fittedValues(await actg(context, 'exact'), TERMS, ENTRIES),
};
