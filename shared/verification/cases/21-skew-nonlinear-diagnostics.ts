import { FIT_ONLY, curveFits, curveValuesOf } from '../curve-values';
import { type CaseContext, type Obtained, type Suite, rowsOf, valueAt } from '../suite';

const OIL = {
  ...FIT_ONLY,
  outcome: 'yield',
  curve: 'b1/(1 + b2*exp(-b3*age))',
  start: { b1: 37, b2: 44, b3: 0.7 },
  skew: true,
};
const FAMILIES = {
  'skew-normal': { errors: 'normal' },
  'skew-t': { errors: 't', nu: 3 },
  'skew-slash': { errors: 'slash', nu: 2 },
};
const PENALISED = { 'skew-normal with penalised lambda': { errors: 'normal', penalizeSkew: true } };
const DROPPED = [15, 16, 18];

async function oilFits(context: CaseContext): Promise<Obtained> {
  const fits = await curveFits(context, OIL, {
    ...FAMILIES,
    ...PENALISED,
    'skew contaminated normal': { errors: 'contaminated', nu: 0.2, gamma: 0.2 },
  });
  const shifted = await context.run('nonlinear-regression', {
    ...OIL,
    ...FAMILIES['skew-t'],
    shiftRow: [5],
    shifts: [-4],
  });
  for (const j of [2, 3])
    fits[`skew-t, case 5 lowered by 4: relative change in b${j}`] = valueAt(
      shifted,
      'sensitivity',
      `change${j}`,
      { errors: 'Skew-t' },
    );
  return fits;
}

async function oilInfluence({ run }: CaseContext): Promise<Obtained> {
  const obtained: Obtained = {};
  for (const [deletion, word] of [
    ['one-step', 'one-step'],
    ['refit', 'refitted'],
  ]) {
    const result = await run('nonlinear-regression', { ...OIL, nu: 3, diagnostics: true, deletion });
    Object.assign(obtained, curveValuesOf(result));
    ['b1', 'b2', 'b3', 'sigma2', 'lambda'].forEach((name, j) => {
      obtained[`${word} ${name} without case 13`] =
        obtained[name] + valueAt(result, 'casesChanges', `change${j + 1}`, { row: 13 });
    });
  }
  return obtained;
}

async function oilScaleTest(context: CaseContext): Promise<Obtained> {
  const run = (options: object) =>
    context.run('nonlinear-regression', { ...OIL, scaleTest: true, ...options });
  const obtained = await curveFits(context, OIL, {
    'skew-normal, reduced': { errors: 'normal', exclude: DROPPED },
    'skew-t with exp(rho*age)': { nu: 3, scaleModel: true },
  });
  for (const [name, errors] of Object.entries(FAMILIES)) {
    const [whole, reduced] = rowsOf(await run({ ...errors, refitWithout: DROPPED }), 'scaleTest');
    obtained[`${name}: SR`] = Number(whole.score);
    obtained[`${name}: likelihood-ratio statistic`] = Number(whole.likelihoodRatio);
    obtained[`${name}, reduced: SR`] = Number(reduced.score);
    obtained[`${name}, reduced: p-value`] = Number(reduced.p);
  }
  obtained['skew-t: SR for sigma2*age^rho'] = valueAt(
    await run({ nu: 3, scaleForm: 'power' }),
    'scaleTest',
    'score',
  );
  return obtained;
}

export const suite: Suite = {
  'oil-fits': oilFits,
  'oil-influence-skew-t': oilInfluence,
  'oil-influence-skew-normal-and-slash': (context) =>
    curveFits(
      context,
      { ...OIL, diagnostics: true },
      { 'skew-normal': FAMILIES['skew-normal'], 'skew-slash': FAMILIES['skew-slash'] },
    ),
  'oil-scale-test': oilScaleTest,
  'ultrasonic-scale-model': (context) =>
    curveFits(
      context,
      { outcome: 'y', curve: 'exp(-b1*x)/(b2 + b3*x)', skew: true, scaleModel: true },
      { A: { errors: 'normal', scaleForm: 'power' }, B: { nu: 4, diagnostics: true } },
    ),
  'ais-linear-limit': (context) =>
    curveFits(
      context,
      { outcome: 'Fe', predictors: ['BMI', 'LBM'], skew: true },
      { 'skew-normal': { errors: 'normal' }, 'skew-t': { nu: 5 }, ...PENALISED },
    ),
};
