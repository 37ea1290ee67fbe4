/** Merlo, Maruotti and Petrella (2022). */
import type { Result } from '../../report/result';
import {
  type CaseContext,
  type Obtained,
  type Suite,
  column,
  named,
  numbered,
  prefixed,
  valueAt,
} from '../suite';

const PREDICTORS =
  'logc lfam linc xage female child femchild black educdec physlm disea hlthg hlthf hlthp mhi'.split(' ');

const fit = ({ run }: CaseContext, options: object) =>
  run('two-part-quantile', {
    outcome: 'med',
    subject: 'id',
    predictors: PREDICTORS,
    standardize: true,
    tau: [0.5],
    classes: 1,
    intervals: 'none',
    comparison: false,
    ...options,
  });

function fitted(result: Result): Obtained {
  const used = (id: string) => valueAt(result, 'selection', id, { used: true });
  return {
    ...prefixed('gamma ', named(PREDICTORS, column(result, 'zero', 'estimate'))),
    ...prefixed('beta ', named(PREDICTORS, column(result, 'positive', 'estimate'))),
    ...numbered('b0 class ', column(result, 'intercepts', 'zero')),
    ...numbered('b1 class ', column(result, 'intercepts', 'positive')),
    ...numbered('pi class ', column(result, 'intercepts', 'share')),
    b0: valueAt(result, 'intercepts', 'zero'),
    sigma: valueAt(result, 'intercepts', 'sigma'),
    'log-likelihood': used('logLikelihood'),
    parameters: used('parameters'),
    'BIC with log(1164)': used('bic'),
  };
}

export const suite: Suite = {
  async 'twopart-rand-description'(context) {
    const result = await fit(context, { predictors: [] });
    const ids = {
      mean: 'mean',
      SD: 'sd',
      'share of zeros': 'zeros',
      maximum: 'maximum',
      median: 'p50',
      '0.9 quantile': 'p90',
      skewness: 'skewness',
      kurtosis: 'kurtosis',
    };
    return Object.fromEntries(
      Object.entries(ids).map(([name, id]) => [name, valueAt(result, 'description', id)]),
    );
  },
  'twopart-rand-one-class': async (context) => fitted(await fit(context, {})),
  'twopart-rand-median': async (context) => fitted(await fit(context, { classes: 2 })),
  'twopart-rand-upper': async (context) => fitted(await fit(context, { classes: 2, tau: [0.9] })),
  async 'twopart-rand-lasso'(context) {
    const result = await fit(context, { classes: 2, lasso: true, lambda: 60 });
    return { ...fitted(result), 'penalized log-likelihood': valueAt(result, 'selection', 'objective') };
  },
  async 'twopart-rand-linear-mixed'(context) {
    const result = await fit(context, { comparison: true });
    const of = (id: string) => valueAt(result, 'comparison-fit', id);
    return {
      ...named(['intercept', ...PREDICTORS], column(result, 'comparison', 'estimate')),
      sigma: of('sigma'),
      'random-intercept variance': of('variance'),
      'log-likelihood': of('logLikelihood'),
    };
  },
};
