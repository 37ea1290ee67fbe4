import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { NOT_A_PERCENTILE, REFERENCES, checkedExpectileDesign, inferenceFields, tau } from '../fields';

const fields = {
  outcome: common.outcome(),
  predictors: common.predictors(),
  tau: tau(),
  quantiles: field.numbers({
    label: 'Quantiles to match',
    help: 'For each, the expectile level that lies in the same place is found.',
    above: 0,
    below: 1,
    default: [0.1, 0.25, 0.5, 0.75, 0.9],
    advanced: true,
  }),
  intercept: common.intercept(),
  ...inferenceFields,
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'expectile-regression',
  title: 'Weighted means of the highs and lows (expectiles)',
  question: 'Do the predictors act as strongly on high and low values as on the mean?',
  family: 'regression',
  specialised: true,
  synonyms: ['asymmetric least squares', 'expectile', 'heteroscedasticity'],
  help: {
    when: 'The size of extreme values matters, not only their number.',
    assumes: ['Rows are independent.', NOT_A_PERCENTILE],
  },
  fields,
  references: REFERENCES,
  example: {
    data: 'ais.csv',
    title: 'Expectiles of athletes’ body-mass index',
    options: { outcome: 'BMI', predictors: ['LBM', 'sex'] },
  },
  refit: { diagnostics: false, quantiles: [] },
  check: (sample, options) => void checkedExpectileDesign(sample, options),
  load: () => import('./run'),
});
