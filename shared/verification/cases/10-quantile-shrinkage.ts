/** Yüzbaşı, Asar and Şık (2018). */
import { asymptoticRisk } from '../../models/quantile/pretest';
import { matrixOf } from '../../numeric/matrix';
import type { Result } from '../../report/result';
import { type CaseContext, type Obtained, type Suite, prefixed, rowsOf, valueAt } from '../suite';

const PROSTATE = ['lcavol', 'lweight', 'age', 'lbph', 'svi', 'lcp', 'gleason', 'pgg45'];

const byTerm = (result: Result, id: string): Obtained =>
  Object.fromEntries(
    rowsOf(result, 'coefficients').map((row) => [
      String(row.term).replace('(Intercept)', 'intercept'),
      Number(row[id]),
    ]),
  );

async function blends({ run }: CaseContext, model: object): Promise<Obtained> {
  const values: Obtained = {};
  for (const [test, name] of Object.entries({ iid: 'Wald iid', nid: 'Wald nid', rank: 'rank score' })) {
    const result = await run('quantile-shrinkage', { ...model, test, penalties: [], comparison: 'none' });
    const labels = {
      full: 'full',
      'sub-model': 'sub-model',
      pretest: `pretest at 0.05 (${test})`,
      stein: `Stein (${test})`,
      'positive-stein': `positive-part (${test})`,
    };
    values[`W, ${name}`] = valueAt(result, 'test', 'statistic');
    for (const [id, label] of Object.entries(labels))
      Object.assign(values, prefixed(`${label} `, byTerm(result, id)));
  }
  return values;
}

export const suite: Suite = {
  'shrinkage-prostate': (context) =>
    blends(context, {
      outcome: 'lpsa',
      predictors: PROSTATE,
      doubtful: ['age', 'lbph', 'lcp', 'gleason', 'pgg45'],
    }),
  'shrinkage-barro': (context) =>
    blends(context, {
      outcome: 'y.net',
      predictors: context.table.columns.slice(2).map(({ name }) => name),
      doubtful: ['fse2', 'fhe2', 'mhe2', 'gedy2'],
    }),
  async 'penalized-prostate'({ run }) {
    const result = await run('quantile-shrinkage', {
      outcome: 'lpsa',
      predictors: PROSTATE,
      lambda: 0.05,
      comparison: 'none',
    });
    const parts = Object.entries({ lasso: 1, 'elastic-net': 0.5, ridge: 0 }).map(([id, mixing]) => {
      const of = (name: string) => valueAt(result, 'penalties', name, { mixing });
      return prefixed(`mixing ${mixing}: `, {
        ...byTerm(result, id),
        objective: of('objective'),
        'non-zero slopes': of('slopes'),
      });
    });
    return Object.assign({}, ...parts);
  },
  'shrinkage-asymptotic-risk'() {
    const riskAt = asymptoticRisk(
      matrixOf(10, 10, (j, k) => 0.5 ** Math.abs(j - k)),
      5,
      0.05,
    );
    const values: Obtained = { 'risk, full model': riskAt('full', [0, 0, 0, 0, 0]).risk };
    for (const [blend, label] of [
      ['pretest', 'pretest'],
      ['stein', 'Stein'],
      ['positive-stein', 'positive-part'],
    ] as const) {
      for (const kappa of [0, 4]) {
        const { risk, bias } = riskAt(blend, [kappa, 0, 0, 0, 0]);
        Object.assign(
          values,
          prefixed(`kappa1 = ${kappa}: `, {
            [`risk, ${label}`]: risk,
            [`bias of coefficient 5, ${label}`]: bias[4],
          }),
        );
      }
    }
    return values;
  },
};
