/** The reference cases of linear regression. */
import { INTERCEPT } from '../formula/design';
import type { Cell, Result } from '../report/result';
import { type Obtained, type Suite, rowsOf, valueAt } from './suite';

export const STACKLOSS = { outcome: 'stack_loss', predictors: ['air_flow', 'water_temp', 'acid_conc'] };
export const HALD = { outcome: 'y', predictors: ['x1', 'x2', 'x3', 'x4'] };
const LONGLEY = {
  outcome: 'employed',
  predictors: ['deflator', 'gnp', 'unemployed', 'armed_forces', 'population', 'year'],
};

/** One column of a table with a row a term, named as in "<prefix>intercept" and "<prefix>x1". */
export function byTerm(
  result: Result,
  prefix: string,
  column = 'estimate',
  table = 'coefficients',
): Obtained {
  return Object.fromEntries(
    rowsOf(result, table).map((row) => [
      `${prefix}${row.term === INTERCEPT ? 'intercept' : String(row.term)}`,
      Number(row[column]),
    ]),
  );
}

const reader = (result: Result, table: string, where?: Record<string, Cell>) => (column: string) =>
  valueAt(result, table, column, where);

function localValues(result: Result, name: string, table: string, position: number): Obtained {
  const row = reader(result, `casesLocal${table}`, { row: 21 });
  return {
    [`${name}: Cmax`]: Number(rowsOf(result, 'localInfluence')[position].maximum),
    [`${name}: largest |lmax| (row 21)`]: Math.abs(row('direction')),
    [`${name}: largest B_i (row 21)`]: row('conformal'),
  };
}

export const leastSquaresCases: Suite = {
  async 'ols-longley-nist'({ run }) {
    const result = await run('linear-regression', LONGLEY);
    return {
      ...byTerm(result, 'coefficient '),
      ...byTerm(result, 'standard error ', 'se'),
      'residual SD': valueAt(result, 'fit', 'residualSd'),
      'R squared': valueAt(result, 'fit', 'rSquared'),
    };
  },

  async 'collinearity-longley'({ run }) {
    const result = await run('linear-regression', LONGLEY);
    const uncentred = rowsOf(result, 'conditionIndicesUncentred').map((row, j) => [
      `uncentred condition index ${j + 1}`,
      row.conditionIndex,
    ]);
    return {
      ...byTerm(result, 'VIF ', 'vif', 'vif'),
      'largest eigenvalue of the correlation matrix': valueAt(result, 'conditionIndices', 'eigenvalue'),
      'smallest eigenvalue of the correlation matrix': valueAt(result, 'conditionIndices', 'eigenvalue', {
        component: 6,
      }),
      'centred condition index (square root of the eigenvalue ratio)': valueAt(
        result,
        'collinearity',
        'conditionNumber',
      ),
      'determinant of the correlation matrix': valueAt(result, 'collinearity', 'determinant'),
      ...Object.fromEntries(uncentred),
      ...byTerm(
        result,
        'variance proportion on the smallest singular value, ',
        'component7',
        'varianceProportionsUncentred',
      ),
    };
  },

  async 'ols-stackloss-deletion'({ run }) {
    const result = await run('linear-regression', { ...STACKLOSS, shiftRows: [1, 3, 4, 21] });
    const [main, more, pulls] = ['cases', 'casesDeletion', 'casesDfbetas'].map((table) =>
      reader(result, table, { row: 21 }),
    );
    const error = reader(result, 'standardErrors', { term: 'air_flow' });
    return {
      ...byTerm(result, 'coefficient '),
      'row 21 leverage': main('leverage'),
      'row 21 standardised residual': more('standardized'),
      'row 21 studentised residual': main('studentized'),
      "row 21 Cook's D": main('cook'),
      'row 21 DFFITS': more('dffits'),
      'row 21 COVRATIO': more('covratio'),
      'row 21 DFBETAS air_flow': pulls('dfbetas1'),
      'row 21 likelihood distance': more('likelihoodDistance'),
      'row 21 Andrews-Pregibon ratio': more('andrewsPregibon'),
      'row 21 Bonferroni outlier p': main('outlierP'),
      PRESS: valueAt(result, 'criteria', 'press'),
      'mean-shift sum of squares, rows 1, 3, 4, 21': valueAt(result, 'meanShift', 'sumOfSquares'),
      'mean-shift F(4, 13)': valueAt(result, 'meanShift', 'f'),
      'air_flow standard error, HC0': error('hc0'),
      'air_flow standard error, HC1 (weighted jackknife)': error('hc1'),
      'air_flow standard error, HC3': error('hc3'),
      'air_flow standard error, ordinary jackknife': error('jackknife'),
      'air_flow ordinary jackknife estimate': error('jackknifeEstimate'),
    };
  },

  async 'ols-stackloss-local-influence'({ run }) {
    const joint = await run('linear-regression', {
      ...STACKLOSS,
      schemes: ['case-weight', 'scale', 'response', 'covariate'],
    });
    const partial = await run('linear-regression', { ...STACKLOSS, influenceOn: 'coefficients' });
    return {
      ...localValues(joint, 'weight', 'CaseWeight', 0),
      ...localValues(joint, 'variance', 'Scale', 1),
      ...localValues(joint, 'response', 'Response', 2),
      ...localValues(joint, 'predictor', 'Covariate', 3),
      ...localValues(partial, 'weight, coefficients only', 'CaseWeight', 0),
    };
  },

  async 'subsets-hald'({ run }) {
    const search = (options: object) => run('linear-regression', { ...HALD, ...options });
    const byCp = await search({ selection: 'subsets' });
    const byFit = await search({ selection: 'subsets', criterion: 'adjustedRSquared' });
    const steps = await search({ selection: 'stepwise' });
    const step = (action: string, term: string) => valueAt(steps, 'steps', 'f', { action, term });
    return {
      'Cp of x1+x2 (lowest)': valueAt(byCp, 'subsets', 'cp'),
      'Cp of x1+x2+x4': valueAt(byCp, 'subsets', 'cp', { terms: 'x1 + x2 + x4' }),
      'adjusted R squared of x1+x2+x4 (highest)': valueAt(byFit, 'subsets', 'adjustedRSquared'),
      'F to enter x4': step('Add', 'x4'),
      'F to enter x1 given x4': step('Add', 'x1'),
      'F to enter x2 given x1, x4': step('Add', 'x2'),
      'F to remove x4 given x1, x2': step('Drop', 'x4'),
    };
  },

  async 'restricted-hald'({ run }) {
    const restricted = (options: object) => run('linear-regression', { ...HALD, ...options });
    const exact = await restricted({ restrictions: ['x1 - x2 + x3 = 0'] });
    const stochastic = await restricted({
      priors: ['x3 = 0.5', 'x4 = 0.5'].map((statement) => ({ statement, sd: 0.2 })),
    });
    return {
      ...byTerm(exact, 'exact: '),
      'exact: F(1, 8)': valueAt(exact, 'compatibility', 'f'),
      ...byTerm(stochastic, 'stochastic: '),
      ...byTerm(stochastic, 'stochastic: standard error ', 'se'),
      'compatibility chi-square (2 df)': valueAt(stochastic, 'compatibility', 'chiSquared'),
      ...byTerm(
        await restricted({ restrictions: HALD.predictors.map((name) => `${name} >= 0`) }),
        'inequality: ',
      ),
    };
  },

  async 'heteroscedasticity-aprotinin'({ run, table }) {
    const model = { outcome: 'loss_24h', predictors: ['bypass_time', 'age', 'hb'], group: 'group' };
    const result = await run('linear-regression', {
      ...model,
      varianceBy: 'bypass_time',
      gap: table.rowCount - 120,
    });
    const statistic = (test: string) => valueAt(result, 'varianceTests', 'statistic', { test });
    return {
      'Breusch-Pagan (3 df)': statistic('Breusch–Pagan'),
      "Koenker's studentised form (3 df)": statistic('Koenker'),
      'White n R^2 (9 df)': statistic('White'),
      'Glejser F(1, 137)': statistic('Glejser'),
      'Goldfeld-Quandt F(56, 56)': statistic('Goldfeld–Quandt'),
      'Bartlett (3 df)': statistic('Bartlett'),
      'Burr-Foster q': statistic('Burr–Foster'),
      'Durbin-Watson d': valueAt(result, 'durbinWatson', 'd'),
      ...byTerm(
        await run('linear-regression', { ...model, errors: 'group-weights', assumptions: false }),
        'two-step WLS ',
      ),
    };
  },

  async 'ar1-longley'({ run }) {
    const result = await run('linear-regression', {
      outcome: 'employed',
      predictors: ['gnp', 'population'],
      time: 'year',
      errors: 'ar1',
    });
    return {
      'Durbin-Watson d': valueAt(result, 'durbinWatson', 'd'),
      'exact p': valueAt(result, 'durbinWatson', 'p'),
      rho: valueAt(result, 'correlation', 'estimate'),
      'log-likelihood': valueAt(result, 'correlation', 'logLikelihood'),
      ...byTerm(result, ''),
    };
  },
};
