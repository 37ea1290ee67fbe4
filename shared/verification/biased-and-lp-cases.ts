/** The biased and Lp estimators of Thiart (1994), and the L1 and nonlinear Lp fits of Dodge (1997) and Giacalone (1997). */
import { momentVariance } from '../models/lp/scale';
import type { Figure, PointsLayer } from '../report/figure';
import { type Obtained, type Suite, column, named, prefixed, rowsOf, valueAt } from './suite';

const STACKLOSS = { outcome: 'stack_loss', predictors: ['air_flow', 'water_temp', 'acid_conc'] };

const biased =
  (outcome: string): Suite[string] =>
  async ({ run, table }) => {
    const predictors = table.columns.map(({ name }) => name).filter((name) => name !== outcome);
    const result = await run('biased-regression', { outcome, predictors });
    const coefficients = rowsOf(result, 'all-coefficients').flatMap((row) =>
      ['intercept', ...predictors].map((name, j) => [`${row.estimator} ${name}`, row[`b${j}`]]),
    );
    const constants = rowsOf(result, 'estimators').map(({ estimator, constant }) => [
      estimator === 'SH' ? 'shrinkage factor d' : `k ${estimator}`,
      constant,
    ]);
    return Object.fromEntries([...coefficients, ...constants]);
  };

const adaptive =
  (model: typeof STACKLOSS): Suite[string] =>
  async ({ run }) => {
    const values: Obtained = {};
    for (const label of ['Barr', 'Sposito', 'Gonin-Money', 'Giacalone']) {
      const result = await run('lp-regression', { ...model, rule: label.toLowerCase() });
      values['kurtosis of the OLS residuals'] = valueAt(result, 'exponent-path', 'kurtosis');
      values[`${label} first p`] = column(result, 'exponent-path', 'power')[1];
      values[`${label} final p`] = valueAt(result, 'fit', 'power');
      values[`${label} final coefficient ${model.predictors[0]}`] = column(
        result,
        'coefficients',
        'estimate',
      )[1];
    }
    return values;
  };

const plotted = ({ layers }: Figure) =>
  Float64Array.from(layers.find((layer): layer is PointsLayer => layer.kind === 'points')!.y);

export const thiartCases: Suite = {
  'biased-hald': biased('y'),
  'biased-bodyfat': biased('DEXfat'),
  async 'lp-stackloss'({ run }) {
    const values: Obtained = {};
    for (const p of [1, 1.25, 1.5, 3, 'Infinity']) {
      const result = await run('lp-regression', { ...STACKLOSS, p });
      const loss = { [p === 'Infinity' ? 'max |e|' : 'sum |e|^p']: valueAt(result, 'fit', 'loss') };
      Object.assign(
        values,
        prefixed(`p=${String(p).slice(0, p === 'Infinity' ? 3 : 4)} `, {
          ...loss,
          ...named(['intercept', ...STACKLOSS.predictors], column(result, 'coefficients', 'estimate')),
        }),
      );
    }
    return values;
  },
  async 'lp-stackloss-inference'({ run }) {
    const [one, half, three] = await Promise.all(
      [1, 1.5, 3].map((p) => run('lp-regression', { ...STACKLOSS, p })),
    );
    const residuals = plotted(half.figures.find(({ title }) => title.startsWith('Residuals'))!);
    return {
      ...named(['lambda McKean-Schrader', 'lambda Cox-Hinkley'], column(one, 'scales', 'scale')),
      'L1 standard error air_flow': column(one, 'coefficients', 'se')[1],
      'drop-in-dispersion statistic': valueAt(one, 'terms', 'drop', { term: 'acid_conc' }),
      ...named(
        ['p=1.5 omega^2 difference quotient', 'p=1.5 omega^2 plug-in'],
        column(half, 'scales', 'variance'),
      ),
      // The case keeps the thesis's constant, which belongs to an SD of 10.
      'p=1.5 omega^2 perturbed': momentVariance(residuals, 1.5, 0.0145),
      'p=1.5 standard error air_flow (difference quotient)': column(half, 'coefficients', 'se')[1],
      'p=3 omega^2 plug-in, without n/(n-r)': (valueAt(three, 'scales', 'variance') * 17) / 21,
    };
  },
  'lp-adaptive-bodyfat': adaptive({ outcome: 'DEXfat', predictors: ['waistcirc', 'hipcirc', 'anthro3c'] }),
  'lp-adaptive-stackloss': adaptive(STACKLOSS),
};

export const conferenceCases: Suite = {
  async 'l1-tests-stackloss'({ run }) {
    const result = await run('lp-regression', { ...STACKLOSS, p: 1, test: ['water_temp', 'acid_conc'] });
    return {
      'sum of absolute residuals, full': valueAt(result, 'fit', 'loss'),
      'sum of absolute residuals, air_flow only': valueAt(result, 'terms', 'loss'),
      lambda: valueAt(result, 'scales', 'scale'),
      Wald: valueAt(result, 'terms', 'wald'),
      'drop in dispersion': valueAt(result, 'terms', 'drop'),
    };
  },
  async 'lp-nonlinear-exponential'({ run }) {
    const model = { outcome: 'y', curve: 'exponential-growth', x: 'x' };
    const [fixed, adapted] = [
      await run('lp-regression', { ...model, p: 1.5 }),
      await run('lp-regression', model),
    ];
    return {
      ...named(['p=1.5 theta2', 'p=1.5 theta1'], column(fixed, 'coefficients', 'estimate')),
      ...named(['adaptive theta2', 'adaptive theta1'], column(adapted, 'coefficients', 'estimate')),
      'adaptive p': valueAt(adapted, 'fit', 'power'),
    };
  },
};
