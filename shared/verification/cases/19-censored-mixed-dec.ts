/** Matos, Castro and Lachos (2016). The analyses get days and CD4 counts as they are; results are converted to the cases' units. */
import { takeSample } from '../../analyses/frame/take-sample';
import { findAnalysis } from '../../analyses/catalogue';
import { parseOptions } from '../../analyses/frame/options';
import { buildStructure } from '../../analyses/mixed/structure';
import type { Table } from '../../data/table';
import { fitAtParameters } from '../../models/mixed/converge';
import { diagonal } from '../../numeric/matrix';
import type { Result } from '../../report/result';
import { type Suite, column, numbered, rowsOf, valueAt, valuesOf, withColumns } from '../suite';

const logLikelihood = (result: Result, correlation?: string) =>
  valueAt(result, 'correlations', 'logLikelihood', correlation ? { correlation } : {});

function variance(result: Result, pattern: RegExp, id = 'variance'): number {
  return Number(rowsOf(result, 'variances').find(({ parameter }) => pattern.test(String(parameter)))?.[id]);
}

const sigma2 = (result: Result) => variance(result, /σ/);
const phi1 = (result: Result) => variance(result, /φ1/, 'estimate');
const phi2 = (result: Result) => variance(result, /φ2/, 'estimate');
const between = (result: Result, name = '') => variance(result, new RegExp(`^SD between patients: ${name}`));

const ACTG = { outcome: 'log10rna_limit', censored: 'cens', subject: 'id', diagnostics: false };
const BIPHASIC = {
  ...ACTG,
  time: 'day',
  curve: 'viral-decay',
  covariates: [{ parameter: 'slowRate', term: 'cd4' }],
};
/** From days and cells to hundreds of each. */
const PAPER_UNITS = [1, 100, 1, 100, 1e4];
const inPaperUnits = (values: ArrayLike<number>) => Array.from(values, (value, j) => value * PAPER_UNITS[j]);

function inWeeks(table: Table): Table {
  const day = valuesOf(table, 'day');
  return withColumns(table, {
    week: day.map((value) => value / 7),
    early: day.map((value) => Math.min(value, 14) / 7),
    late: day.map((value) => Math.max(value - 14, 0) / 7),
    hundreds: valuesOf(table, 'cd4').map((value) => value / 100),
  });
}
const TWO_SLOPES = { ...ACTG, time: 'week', predictors: ['early', 'late', 'hundreds'], correlation: 'ar1' };

const UTI = {
  outcome: 'log10rna',
  subject: 'id',
  time: 'month',
  predictors: ['factor(month)'],
  intercept: false,
  censored: 'below',
  correlation: 'none',
  holdOut: 0,
};
const UTI_MONTHS = [0, 1, 3, 6, 9, 12, 18, 24];
const withFlag = (table: Table) =>
  withColumns(table, { below: valuesOf(table, 'cens').map((code) => Number(code === 1)) });

export const suite: Suite = {
  'actg-biphasic-at-published'({ table }) {
    const definition = findAnalysis('censored-nonlinear-mixed');
    const { data } = buildStructure(
      takeSample(definition, table, parseOptions(definition, BIPHASIC)).sample,
      BIPHASIC,
    );
    const d = [
      0.184, -0.969, 0.078, -0.602, -0.969, 8.568, 0.287, 5.589, 0.078, 0.287, 0.412, 0.752, -0.602, 5.589,
      0.752, 5.845,
    ];
    const fit = fitAtParameters(
      data,
      { correlation: 'dec', diagonal: false },
      {
        beta: Float64Array.from([11.555, 31.598, 6.865, -0.99, 0.616], (value, j) => value / PAPER_UNITS[j]),
        d: {
          rows: 4,
          cols: 4,
          data: Float64Array.from(d, (value, at) => value / PAPER_UNITS[at >> 2] / PAPER_UNITS[at % 4]),
        },
        sigma2: 0.397,
        decay: -Math.log(0.183),
        shape: 0.644,
        gap: 100,
      },
    );
    return {
      ...numbered('SE beta', inPaperUnits(diagonal(fit.covariance).map(Math.sqrt))),
      'log-likelihood': fit.logLikelihood,
    };
  },

  async 'actg-biphasic-fits'({ run }) {
    const fit = (options: object) => run('censored-nonlinear-mixed', { ...BIPHASIC, ...options });
    const [dec, ar1, none] = [
      await fit({ diagnostics: true, holdOut: 0 }),
      await fit({ correlation: 'ar1' }),
      await fit({ correlation: 'none' }),
    ];
    const common = (name: string, result: Result) => ({
      ...numbered(`${name} beta`, inPaperUnits(column(result, 'coefficients', 'estimate'))),
      [`${name} sigma2`]: sigma2(result),
    });
    const without = (subject: string) =>
      inPaperUnits(column(dec, 'deletions', 'estimateWithout', { subject }))[4];
    return {
      ...common('DEC', dec),
      ...common('AR1', ar1),
      ...common('UNC', none),
      ...numbered('DEC SE beta', inPaperUnits(column(dec, 'coefficients', 'se'))),
      'DEC log-likelihood': logLikelihood(dec, 'Damped exponential'),
      'AR1 log-likelihood': logLikelihood(dec, 'AR(1)'),
      'UNC log-likelihood': logLikelihood(dec, 'Independent'),
      'DEC AIC (18 parameters)': valueAt(dec, 'correlations', 'aic', { note: 'Used' }),
      'DEC phi1': phi1(dec) ** (100 ** phi2(dec)),
      'DEC phi2': phi2(dec),
      'DEC D44': 1e4 * between(dec, 'slowRate'),
      'AR1 phi1': phi1(ar1) ** 100,
      'DEC beta5 without subject 40': without('40'),
      'DEC beta5 without subject 17': without('17'),
    };
  },

  async 'uti-left-unc'({ run, table }) {
    const fit = (options: object) =>
      run('censored-mixed', { ...UTI, diagnostics: false, ...options }, withFlag(table));
    const above = Int8Array.from(valuesOf(table, 'cens'), (code) => Number(code === 2));
    const columns = withFlag(table).columns.map((given) =>
      given.name === UTI.outcome ? { ...given, censoring: above } : given,
    );
    const [left, dec] = [await fit({}), await fit({ correlation: 'dec' })];
    const both = await run('censored-mixed', { ...UTI, diagnostics: false }, { ...table, columns });
    const [means, errors] = [column(left, 'coefficients', 'estimate'), column(left, 'coefficients', 'se')];
    return {
      ...Object.fromEntries(
        UTI_MONTHS.flatMap((month, j) => [
          [`mean month ${month}`, means[j]],
          [`SE month ${month}`, errors[j]],
        ]),
      ),
      'log-likelihood': logLikelihood(left),
      D: between(left),
      sigma2: sigma2(left),
      'both sides censored: log-likelihood': logLikelihood(both),
      'both sides censored: mean month 9': column(both, 'coefficients', 'estimate')[UTI_MONTHS.indexOf(9)],
      'both sides censored: sigma2': sigma2(both),
      'left only, DEC: log-likelihood': logLikelihood(dec),
    };
  },

  async 'uti-influence'({ run, table }) {
    const result = await run('censored-mixed', UTI, withFlag(table));
    const complete = await run(
      'censored-mixed',
      { ...UTI, information: 'complete', deletion: 'none' },
      withFlag(table),
    );
    const of = (subject: string, id: string, tableId = 'subjects') =>
      valueAt(result, tableId, id, { subject });
    const without = (subject: string, term: string) =>
      valueAt(result, 'deletions', 'estimateWithout', { subject, term });
    const scheme = (name: string, id: string) => valueAt(result, 'local-influence', id, { scheme: name });
    return {
      'one-step GD SD4': of('SD4', 'cook'),
      'one-step GD LA10': of('LA10', 'cook'),
      'one-step GD SD3': of('SD3', 'cook'),
      'one-step GD for the beta block, SD4': of('SD4', 'cookCoefficients'),
      'Q-function GD SD4': valueAt(complete, 'subjects', 'cook', { subject: 'SD4' }),
      'refit LD SD4': of('SD4', 'displacement'),
      'refit LD LA10': of('LA10', 'displacement'),
      'sigma2 without SD4': without('SD4', 'Variance of the errors'),
      'D without LA10': without('LA10', 'Variance between patients: level'),
      'case weight M0 SD4': of('SD4', 'caseWeight', 'subjects-local'),
      'case weight cut-off': scheme('case weights', 'benchmark'),
      'case weight Cmax': scheme('case weights', 'cMax'),
      'error variance M0 SD4': of('SD4', 'scale', 'subjects-local'),
      'random-effect scale M0 LA10': of('LA10', 'randomEffects', 'subjects-local'),
      'response M0 LA10': of('LA10', 'response', 'subjects-local'),
      'response Cmax': scheme('outcome values', 'cMax'),
    };
  },

  async 'actg-linear-ar1'({ run, table }) {
    const fit = (options: object) => run('censored-mixed', { ...TWO_SLOPES, ...options }, inWeeks(table));
    const predict = [16, 24].map((week) => ({ id: 1, week, early: 2, late: week - 2, hundreds: 2.5 }));
    const [ar1, full, best] = [
      await fit({ diagnostics: true, holdOut: 0, predict }),
      await fit({ standardErrors: 'full' }),
      await fit({ correlation: 'best' }),
    ];
    const [forecasts, spreads] = [column(ar1, 'forecasts', 'estimate'), column(ar1, 'forecasts', 'sd')];
    return {
      ...numbered('beta', column(ar1, 'coefficients', 'estimate')),
      ...numbered('SE beta', column(ar1, 'coefficients', 'se')),
      'log-likelihood': logLikelihood(ar1),
      'SE beta3 from the full information': column(full, 'coefficients', 'se')[2],
      D: between(ar1),
      sigma2: sigma2(ar1),
      phi1: phi1(ar1),
      'UNC log-likelihood': logLikelihood(best, 'Independent'),
      'DEC log-likelihood (D = 0)': logLikelihood(best, 'Damped exponential'),
      'DEC phi1': phi1(best),
      'DEC phi2': phi2(best),
      'subject 1 expected value at day 91': valueAt(ar1, 'cases', 'expected', { subject: '1', time: 13 }),
      'subject 1 random intercept': valueAt(ar1, 'subjects-effects', 'effect1', { subject: '1' }),
      'forecast day 112': forecasts[0],
      'forecast day 168': forecasts[1],
      'forecast SD day 112': spreads[0],
      'forecast SD day 168': spreads[1],
      'one-step GD subject 17 (largest)': valueAt(ar1, 'subjects', 'cook', { subject: '17' }),
      'refit LD subject 17': valueAt(ar1, 'subjects', 'displacement', { subject: '17' }),
    };
  },

  async 'uncensored-limits'({ run }) {
    const result = await run('censored-nonlinear-mixed', {
      ...findAnalysis('censored-nonlinear-mixed').example.options,
      correlation: 'none',
      diagnostics: false,
    });
    const terms = Object.entries({ 'log ka': 'logKa', 'log Cl': 'logCl', 'log ke': 'logKe' }).flatMap(
      ([name, term]) => [
        [name, valueAt(result, 'coefficients', 'estimate', { term })],
        [`SE ${name}`, valueAt(result, 'coefficients', 'se', { term })],
      ],
    );
    return {
      ...Object.fromEntries(terms),
      'log-likelihood': logLikelihood(result),
      D11: between(result, 'logKa'),
      D22: between(result, 'logCl'),
      sigma2: sigma2(result),
    };
  },

  async 'uncensored-limits-actg'({ run, table }) {
    const result = await run(
      'censored-mixed',
      { ...TWO_SLOPES, outcome: 'log10rna', censored: undefined },
      inWeeks(table),
    );
    return {
      'ACTG log-likelihood': logLikelihood(result),
      'ACTG beta2': column(result, 'coefficients', 'estimate')[1],
      'ACTG D': between(result),
      'ACTG sigma2': sigma2(result),
      'ACTG phi1': phi1(result),
    };
  },
};
