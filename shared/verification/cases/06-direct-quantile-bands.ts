import { bridgeQuantile } from '../../models/quantile/bridge';
import { type CaseContext, type Obtained, type Suite, valueAt } from '../suite';

const ENGEL = { outcome: 'foodexp', predictors: ['income'] };
const METHODS = {
  direct: { method: 'direct' },
  parallel: { method: 'parallel' },
  'studentized (Hall-Sheather)': { method: 'studentized' },
  'studentized (Bofinger)': { method: 'studentized', bandwidth: 'bofinger' },
};

async function bandValues(
  { run }: CaseContext,
  label: string,
  options: { grid: number[]; scope?: string; level: number },
) {
  const values: Obtained = {};
  for (const [name, method] of Object.entries(METHODS)) {
    const result = await run('quantile-bands', { ...ENGEL, ...options, ...method });
    for (const income of options.grid) {
      const value = (column: string) =>
        valueAt(result, 'bands', column, { case: `income ${income}`, tau: 0.5 });
      values[`income ${income}: fitted quantile`] = value('estimate');
      values[`income ${income}: ${label} shift`] = value('upperLevel') - 0.5;
      for (const end of ['lower', 'upper']) values[`income ${income}: ${label} ${name} ${end}`] = value(end);
    }
  }
  return values;
}

export const suite: Suite = {
  'bands-engel-pointwise': (context) =>
    bandValues(context, 'pointwise', { grid: [500, 1000, 2000], level: 0.9 }),

  async 'bands-engel-simultaneous'(context) {
    const values: Obtained = {};
    for (const scope of ['all-x', 'all-tau', 'all-x-and-tau'])
      Object.assign(values, await bandValues(context, `${scope} band`, { grid: [1200], scope, level: 0.95 }));
    return values;
  },

  async 'bands-engel-prediction'({ run }) {
    const values: Obtained = {};
    const corrections = { uncorrected: 'none', "paper's correction": 'paper', 'k/n correction': 'k/n' };
    for (const [name, correction] of Object.entries(corrections)) {
      const result = await run('quantile-bands', {
        ...ENGEL,
        predict: [{ income: 1000 }],
        level: 0.9,
        correction,
      });
      const put = (what: string, column: string) =>
        (values[`income 1000: prediction, ${what}`] = valueAt(result, 'prediction', column));
      put(`${name} lower`, 'lower');
      put(`${name} upper`, 'upper');
      put('least squares (t) lower', 'leastSquaresLower');
      put('least squares (t) upper', 'leastSquaresUpper');
    }
    return values;
  },

  'bands-critical-values': () =>
    Object.fromEntries(
      [90, 95].flatMap((percent) =>
        [1, 2, 3, 4, 5, 6].map((k) => [`${percent}%, k = ${k}`, bridgeQuantile(percent / 100, k)]),
      ),
    ),
};
