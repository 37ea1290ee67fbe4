/** Barry (2019). */
import type { Result } from '../../report/result';
import {
  type CaseContext,
  type Obtained,
  type Suite,
  column,
  named,
  prefixed,
  rowsOf,
  valueAt,
  valuesOf,
  withColumns,
} from '../suite';

const TERMS = ['intercept', 'treatment', 'T', 'treatment:T'];
const VARYING = [
  'weeks',
  'experience',
  'experience^2',
  'union',
  'industry',
  'married',
  'bluecollar',
  'south',
  'smsa',
];
const CONSTANT = ['education', 'female', 'black'];

const labor = ({ run, table }: CaseContext, options: object) =>
  run(
    'expectile-gee',
    {
      outcome: 'pain',
      predictors: ['treatment', 'T', 'treatment:T'],
      subject: 'subject',
      time: 'T',
      diagnostics: false,
      ...options,
    },
    withColumns(table, { T: valuesOf(table, 'time').map((minutes) => minutes / 30) }),
  );

const wages = ({ run, table }: CaseContext, options: object) =>
  run(
    'expectile-fixed-effects',
    { outcome: 'logWage', predictors: VARYING, subject: 'id', diagnostics: false, ...options },
    withColumns(table, { logWage: valuesOf(table, 'wage').map(Math.log) }),
  );

function byLevel(result: Result, terms: string[]): Obtained {
  const parts = (result.options.tau as number[]).flatMap((tau) =>
    Object.entries({ coefficient: 'estimate', SE: 'se' }).map(([label, id]) =>
      prefixed(`tau ${tau} ${label} `, named(terms, column(result, 'coefficients', id, { tau }))),
    ),
  );
  return Object.assign({}, ...parts);
}

const structured =
  (correlation: string): Suite[string] =>
  async (context) => {
    const result = await labor(context, { correlation });
    const parts = rowsOf(result, 'structures').map(({ tau, alpha, variance, cic }) =>
      prefixed(`tau ${tau} `, { alpha: Number(alpha), 'sigma^2': Number(variance), CIC: Number(cic) }),
    );
    const last = { tau: 0.75, term: '1 minus 0 at T 6' };
    return Object.assign(byLevel(result, TERMS), ...parts, {
      'tau 0.5 working correlation of visits 1 and 2': valueAt(result, 'working', 'visit2', { tau: 0.5 }),
      'tau 0.75 treatment minus placebo at 180 min': valueAt(result, 'differences', 'estimate', last),
      'its SE': valueAt(result, 'differences', 'se', last),
      'Wald statistic (6 df): the three slopes are equal across the three levels': valueAt(
        result,
        'equal-slopes',
        'chiSquared',
      ),
    });
  };

/** The intervals are not checked here, so the path and the bootstrap are short. */
const penalized =
  (tau: number[]): Suite[string] =>
  async (context) => {
    const result = await wages(context, {
      predictors: [...CONSTANT, ...VARYING],
      tau,
      penalty: 'lasso',
      lambda: 0.02,
      pathLength: 5,
      replicates: 20,
    });
    const terms = ['intercept', ...CONSTANT, ...VARYING];
    return {
      ...byLevel(result, terms),
      ...prefixed('coefficient ', named(terms, column(result, 'coefficients', 'estimate'))),
      lambda_max: valueAt(result, 'penalty', 'largest'),
      objective: valueAt(result, 'penalty', 'objective'),
      'non-zero subject effects': valueAt(result, 'penalty', 'effects'),
    };
  };

export const suite: Suite = {
  async 'expectile-labor-sample'({ run }) {
    const tau = [0.1, 0.25, 0.5, 0.75, 0.9];
    const result = await run('expectile-regression', { outcome: 'pain', tau, diagnostics: false });
    return {
      ...named(
        tau.map((level) => `expectile ${level}`),
        column(result, 'coefficients', 'estimate'),
      ),
      'share at or below the 0.25 expectile': valueAt(result, 'levels', 'shareBelow', { tau: 0.25 }),
    };
  },
  'geee-labor-independence': structured('independence'),
  'geee-labor-exchangeable': structured('exchangeable'),
  'geee-labor-ar1': structured('ar1'),
  'geee-labor-unstructured': structured('unstructured'),
  async 'geee-labor-deletion'(context) {
    const options = { correlation: 'ar1', tau: [0.25] };
    const subjects = rowsOf(
      await labor(context, { ...options, diagnostics: true }),
      'subjects-influence-0.25',
    );
    return {
      'most influential subject': Number(
        [...subjects].sort((a, b) => Number(b.cook) - Number(a.cook))[0].subject,
      ),
      ...Object.fromEntries(subjects.map(({ subject, cook }) => [`Cook distance, subject ${subject}`, cook])),
      ...prefixed(
        'jackknife SE ',
        named(
          TERMS,
          column(await labor(context, { ...options, standardErrors: 'jackknife' }), 'coefficients', 'se'),
        ),
      ),
    };
  },
  'erfe-psid': async (context) =>
    byLevel(await wages(context, { tau: [0.1, 0.25, 0.5, 0.75, 0.9] }), VARYING),
  async 'erfe-psid-shared'(context) {
    const values = byLevel(await wages(context, { shared: true }), ['intercept', ...VARYING]);
    return {
      ...values,
      ...Object.fromEntries(
        [0.25, 0.75].map((tau) => [
          `tau ${tau} intercept minus the tau 0.5 intercept`,
          values[`tau ${tau} coefficient intercept`],
        ]),
      ),
    };
  },
  'perfe-psid-mean': penalized([0.5]),
  'perfe-psid-joint': penalized([0.25, 0.5, 0.75]),
  async 'qrfe-psid-median'(context) {
    const result = await wages(context, {
      tau: [0.5],
      quantile: true,
      quantiles: [0.5],
      quantileLambda: 1,
      replicates: 20,
    });
    return { objective: valueAt(result, 'quantile-fit', 'objective') };
  },
};
