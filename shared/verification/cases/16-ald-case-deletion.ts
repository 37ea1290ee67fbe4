import type { Result } from '../../report/result';
import { type CaseContext, type Obtained, type Suite, rowsOf, valueAt } from '../suite';

const ID = 'quantile-regression';
const QUIET = { diagnostics: false, plots: false };
const ATHLETES = {
  outcome: 'BMI',
  predictors: ['LBM', 'sex'],
  tau: [0.1, 0.5, 0.9],
  reference: { sex: 'male' },
};
const ATHLETE_TERMS = { intercept: '(Intercept)', LBM: 'LBM', female: 'sex: female' };
const ENGEL = { outcome: 'foodexp', predictors: ['income'], ...QUIET };

async function athletesFit({ run }: CaseContext): Promise<Obtained> {
  const result = await run(ID, { ...ATHLETES, ...QUIET, inference: 'ald' });
  const values: Obtained = {};
  for (const tau of ATHLETES.tau) {
    const put = (what: string, table: string, column: string, term?: string) =>
      (values[`tau ${tau}: ${what}`] = valueAt(result, table, column, term ? { tau, term } : { tau }));
    for (const [name, term] of Object.entries(ATHLETE_TERMS)) {
      put(name, 'coefficients', 'estimate', term);
      put(`nid SE ${name}`, 'standardErrors', 'nid', term);
      put(`ALD empirical-information SE ${name}`, 'coefficients', 'se', term);
    }
    for (const end of ['lowest', 'highest'])
      put(`female, ${end} optimal value`, 'optimalRanges', end, ATHLETE_TERMS.female);
    put('sigma', 'fit', 'sigma');
    put('log-likelihood', 'fit', 'logLikelihood');
    put('ALD empirical-information SE sigma', 'fit', 'sigmaSe');
  }
  return values;
}

async function athletesDeletion({ run }: CaseContext): Promise<Obtained> {
  const result = await run(ID, ATHLETES);
  const values: Obtained = {};
  for (const { tau, row, gd, qd } of rowsOf(result, 'casesOneStep')) {
    values[`tau ${tau}: GD case ${row}`] = Number(gd);
    values[`tau ${tau}: QD case ${row}`] = Number(qd);
  }
  for (const tau of ATHLETES.tau) {
    values[`tau ${tau}: number of cases with GD > 8/202`] = rowsOf(result, 'casesOneStep', {
      tau,
      flagged: true,
    }).length;
  }
  return values;
}

async function engelInference({ run }: CaseContext): Promise<Obtained> {
  const levels = [0.25, 0.5, 0.9];
  const exact = await run(ID, { ...ENGEL, tau: levels, process: true });
  const interpolated = await run(ID, { ...ENGEL, tau: levels, rankLimits: 'interpolated' });
  const quartiles = await run(ID, ENGEL);
  const values: Obtained = {
    'number of distinct fits in the whole process': rowsOf(exact, 'process').length,
  };
  for (const tau of levels) {
    const put = (what: string, value: number) => (values[`tau ${tau}: ${what}`] = value);
    const income = { tau, term: 'income' };
    put('coefficient intercept', valueAt(exact, 'coefficients', 'estimate', { tau }));
    put('coefficient income', valueAt(exact, 'coefficients', 'estimate', income));
    for (const [what, column] of Object.entries({
      objective: 'objective',
      R1: 'r1',
      'AIC (k parameters)': 'aic',
    })) {
      put(what, valueAt(exact, 'fit', column, { tau }));
    }
    for (const [what, column] of Object.entries({ iid: 'iid', nid: 'nid', ker: 'kernel' })) {
      put(`${what} SE income`, valueAt(exact, 'standardErrors', column, income));
    }
    for (const [kind, result] of Object.entries({ exact, interpolated })) {
      for (const end of ['lower', 'upper'])
        put(`rank 95% ${kind} ${end} income`, valueAt(result, 'coefficients', end, income));
    }
  }
  for (const [what, column] of Object.entries({ F: 'f', 'numerator df': 'df1', 'denominator df': 'df2' })) {
    values[`equal slopes at tau 0.25, 0.5, 0.75 ${what}`] = valueAt(quartiles, 'equalSlopes', column);
  }
  for (const [what, bootstrap] of Object.entries({
    pairs: 'pairs',
    'exponential-weight': 'weights',
    'Parzen-Wei-Ying': 'pwy',
  })) {
    const result = await run(ID, {
      ...ENGEL,
      tau: [0.5],
      inference: 'bootstrap',
      bootstrap,
      replicates: 4000,
    });
    values[`${what} bootstrap SE income`] = valueAt(result, 'coefficients', 'se', { term: 'income' });
  }
  return values;
}

async function barroNested({ run, table }: CaseContext): Promise<Obtained> {
  const predictors = table.columns.slice(2).map(({ name }) => name);
  const test = ['fse2', 'fhe2', 'mhe2', 'gedy2'];
  const result = await run(ID, {
    outcome: 'y.net',
    predictors,
    tau: [0.5],
    test,
    scores: ['tau', 'wilcoxon'],
    ...QUIET,
  });
  const values: Obtained = {
    'objective, full': valueAt(result, 'nested', 'objective'),
    'objective, reduced': valueAt(result, 'nested', 'reducedObjective'),
  };
  const tests = {
    'Wald (nid)': 'Wald',
    'rank test, tau score': 'Rank score',
    'rank test, Wilcoxon score': 'Rank, Wilcoxon scores',
  };
  for (const [what, name] of Object.entries(tests)) {
    values[`${what} F`] = valueAt(result, 'nested', 'f', { test: name });
    values[`${what} p`] = valueAt(result, 'nested', 'p', { test: name });
  }
  for (const term of predictors)
    values[`full model: ${term}`] = valueAt(result, 'coefficients', 'estimate', { term });
  return values;
}

function localValues(result: Result, scheme: string, table: string): Obtained {
  const { row, curvature, curvatureBeta, conformal } = rowsOf(result, table).reduce((best, other) =>
    Number(other.curvature) > Number(best.curvature) ? other : best,
  );
  return {
    [`${scheme} scheme: C of case ${row} (the largest)`]: Number(curvature),
    [`${scheme} scheme: C(beta) of case ${row}`]: Number(curvatureBeta),
    [`${scheme} scheme: M of case ${row}`]: Number(conformal),
  };
}

async function influence({ run }: CaseContext, outcome: string, predictor: string): Promise<Obtained> {
  const perturbations = ['case-weight', 'scale', 'response', 'covariate'];
  const result = await run(ID, { outcome, predictors: [predictor], tau: [0.5], perturbations });
  const smoothing = (quantity: string) => valueAt(result, 'smoothing', 'value', { quantity });
  const values: Obtained = {
    sigma: valueAt(result, 'fit', 'sigma'),
    'smoothing bandwidth h': smoothing('Bandwidth'),
    'smoothed coefficient 1': smoothing('Smoothed (Intercept)'),
    'smoothed coefficient 2': smoothing(`Smoothed ${predictor}`),
    'smoothed sigma': smoothing('Smoothed σ'),
    'case-weight scheme: Cmax': smoothing('Cmax, case weights'),
    ...localValues(result, 'case-weight', 'casesLocalCaseWeight'),
    ...localValues(result, 'scale', 'casesLocalScale'),
    ...localValues(result, 'response', 'casesLocalResponse'),
    ...localValues(result, `covariate (${predictor})`, 'casesLocalCovariate'),
  };
  const measures = [
    ['GD', 'casesOneStep', 'gd'],
    ['QD', 'casesOneStep', 'qd'],
    ['exact LD', 'cases', 'ld'],
    ['exact LD(beta)', 'cases', 'ldBeta'],
    ['coefficient 1 without', 'casesDeleted', 'coefficient1'],
    ['coefficient 2 without', 'casesDeleted', 'coefficient2'],
  ];
  for (const [what, table, column] of measures) {
    for (const row of rowsOf(result, table)) values[`${what} case ${row.row}`] = Number(row[column]);
  }
  return values;
}

export const suite: Suite = {
  'ald-ais-fit': athletesFit,
  'ald-ais-case-deletion': athletesDeletion,
  'qr-engel-inference': engelInference,
  'qr-barro-nested': barroNested,
  'influence-engel': (context) => influence(context, 'foodexp', 'income'),
  'influence-stars-leverage': (context) => influence(context, 'log.light', 'log.Te'),
};
