/** Biased estimators beside least squares. Thiart (1994), chapter 2. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import {
  type Canonical,
  type Filtered,
  applyFilter,
  canonicalForm,
  componentFilter,
  namedFilters,
  ridgeFilter,
} from '../../../models/linear/biased';
import { fitLinear } from '../../../models/linear/fit';
import { times } from '../../../numeric/matrix';
import { grid, indices } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Figure } from '../../../report/figure';
import {
  type Check,
  type ColumnSpec,
  type Findings,
  type ResultTable,
  makeTable,
} from '../../../report/result';
import { count, formatNumber, listOf } from '../../../report/words';
import { coefficientLabel } from '../../present/coefficients';
import { joinParts } from '../../present/parts';
import { pathFigure } from '../../present/plots';
import { collinearityPart } from '../common/collinearity';
import { residualsAgainstFit } from '../common/residual-figures';
import { ESTIMATORS, type Options, checkedModel } from './definition';

const NAMES: Record<string, string> = { OLS: 'Least squares', ...ESTIMATORS };
const MOST_TOLD = 6;

type Fits = Record<string, Filtered>;

function tablesOf(design: Design, { eigenvalues }: Canonical, fits: Fits, chosen: string): ResultTable[] {
  const names = design.coefficients.map(coefficientLabel);
  const all = Object.entries(fits);
  const key: ColumnSpec<[string, Filtered]> = ['estimator', 'Code', ([code]) => code, 'text'];
  return [
    makeTable(
      {
        id: 'coefficients',
        title: `${NAMES[chosen]}, beside least squares`,
        note: 'The approximate SE ignores the bias, so no interval or P value follows from it.',
      },
      names,
      [
        ['term', 'Term', (name) => name, 'text'],
        ['estimate', 'Estimate', (_, j) => fits[chosen].coefficients[j]],
        ['se', 'Approximate SE', (_, j) => fits[chosen].errors[j - 1]],
        ['leastSquares', 'Least squares', (_, j) => fits.OLS.coefficients[j]],
        ['leastSquaresSe', 'SE', (_, j) => fits.OLS.errors[j - 1]],
      ],
    ),
    makeTable(
      {
        id: 'estimators',
        title: 'All the estimates',
        note:
          'The constant is ridge’s k, or the common factor. ' +
          'Total error is the estimated mean squared error of the scaled slopes, and is itself rough.',
      },
      all,
      [
        key,
        ['name', 'Estimate', ([code]) => NAMES[code], 'text'],
        ['constant', 'Constant', ([, { constant }]) => constant],
        ['df', 'Effective slopes', ([, { effectiveDf }]) => effectiveDf],
        ['totalError', 'Total error', ([, { totalError }]) => totalError],
        ['residualSd', 'Residual SD', ([, { residualSd }]) => residualSd],
      ],
    ),
    makeTable(
      { id: 'all-coefficients', title: 'Coefficients under each estimate', supplementary: true },
      all,
      [
        key,
        ...names.map((name, j): typeof key => [`b${j}`, name, ([, { coefficients }]) => coefficients[j]]),
      ],
    ),
    makeTable(
      {
        id: 'filters',
        title: 'Filter factors',
        note: 'The share of each principal component that is kept. Headings give the components’ eigenvalues.',
        supplementary: true,
      },
      all,
      [
        key,
        ...Array.from(eigenvalues, (value, j): typeof key => [
          `f${j + 1}`,
          formatNumber(value),
          ([, { factors }]) => factors[j],
        ]),
      ],
    ),
  ];
}

function figuresOf(design: Design, form: Canonical, fits: Fits, chosen: string): Figure[] {
  const { eigenvalues, lengths } = form;
  const used = /^(R|FPCR|ridge)/.test(chosen) ? fits[chosen].constant || undefined : undefined;
  const ks = grid(
    Math.log(Math.min(eigenvalues.at(-1)!, used ?? 1) / 30),
    Math.log(Math.max(1, used ?? 1)),
    60,
  ).map(Math.exp);
  const trace = Array.from(ks, (k) => applyFilter(form, ridgeFilter(form, k)).coefficients);
  const lines = Array.from(lengths, (length, j) => ({
    name: design.coefficients[j + 1].name,
    values: trace.map((beta) => (beta[j + 1] * length) / Math.sqrt(design.x.rows - 1)),
  }));
  return [
    pathFigure(
      {
        id: 'trace',
        title: 'Ridge trace',
        x: { label: 'Ridge constant k', scale: 'log' },
        label: 'Change for one SD of the predictor',
      },
      ks,
      lines,
      used,
    ),
    {
      id: 'filters',
      title: 'How much of each component is kept',
      caption:
        'Components are combinations of the predictors, from the best determined to the worst. Least squares keeps all of each.',
      x: { label: 'Principal component', integer: true },
      y: { label: 'Filter factor', min: 0, max: 1 },
      layers: [{ kind: 'bars', x: indices(eigenvalues.length).map((j) => j + 1), y: fits[chosen].factors }],
    },
  ];
}

export function run(sample: Sample, options: Options): Findings {
  const { outcome, estimator } = options;
  const design = checkedModel(sample, options);
  const fit = fitLinear(design.x, sample.numbers(outcome));
  if (!fit || fit.isPerfect)
    throw new Refusal(
      `The predictors give ${outcome} exactly, so there is no error to trade for bias. Remove the predictor that repeats it.`,
      'predictors',
    );
  const form = canonicalForm(fit);
  const filters = {
    ...namedFilters(form, options.iterate),
    ...(estimator === 'ridge' && { ridge: ridgeFilter(form, options.k) }),
    ...(estimator === 'components' && { components: componentFilter(form, options.dropped) }),
  };
  const fits: Fits = Object.fromEntries(
    Object.entries(filters).map(([code, filter]) => [code, applyFilter(form, filter)]),
  );
  const { coefficients, effectiveDf, constant, residualSd } = fits[estimator];
  const slopes = design.coefficients.slice(1).map((coefficient, j) => ({
    name: coefficientLabel(coefficient),
    own: coefficients[j + 1],
    plain: fit.coefficients[j + 1],
  }));
  const flipped = slopes.filter(({ own, plain }) => own * plain < 0).map(({ name }) => name);
  const unsettled = Object.keys(fits).filter((code) => fits[code].settled === false);
  const checks: Check[] = [];
  if (unsettled.length > 0)
    checks.push({
      level: unsettled.includes(estimator) ? 'error' : 'warning',
      message: `The iteration did not converge for ${listOf(unsettled)}. Turn it off.`,
    });
  if (/^(RLW|PC|FPC|components)/.test(estimator))
    checks.push({
      level: 'warning',
      message:
        'This estimate can be hundreds of times worse than least squares when the weak components ' +
        'carry the signal. Compare it with Hoerl-Kennard ridge.',
    });
  const fitted = times(design.x, coefficients);
  const overlap = collinearityPart(design, fit, true);
  return joinParts([
    {
      summary: [
        `${NAMES[estimator]}${constant === undefined ? '' : ` (constant ${formatNumber(constant)})`} ` +
          `shrinks ${count(slopes.length, 'slope')} to the equivalent of ` +
          `${formatNumber(effectiveDf, 2)}. The residual SD goes from ` +
          `${formatNumber(fits.OLS.residualSd)} to ${formatNumber(residualSd)}.`,
        `The slopes of ${outcome}, with least squares in brackets, are ${listOf(
          slopes.map(({ name, own, plain }) => `${name} ${formatNumber(own)} (${formatNumber(plain)})`),
          MOST_TOLD,
        )}.`,
        ...(flipped.length > 0
          ? [
              `The sign changes for ${listOf(flipped)}, so these data do not settle ${flipped.length === 1 ? 'its' : 'their'} direction.`,
            ]
          : []),
        'These estimates are biased on purpose, and have no intervals or P values. They describe associations, not causes.',
      ],
      checks,
      tables: tablesOf(design, form, fits, estimator),
      figures: [
        ...figuresOf(design, form, fits, estimator),
        residualsAgainstFit(
          { sample, values: fitted.map((value, i) => fit.y[i] - value), label: 'Residual' },
          outcome,
          fitted,
        ),
      ],
      methods:
        `${outcome} was regressed on ${listOf(options.predictors, 30)} in ` +
        `${count(sample.size, 'row')}, by a biased estimator (${NAMES[estimator]}; Thiart 1994). ` +
        'Predictors were centred and scaled to unit length, the intercept was not shrunk, ' +
        'and coefficients are given in the original units.',
    },
    {
      ...overlap,
      checks: overlap.checks?.map(({ level, message }) => ({
        level: level === 'ok' ? level : 'info',
        message: message.replace(/ Drop or combine.*/, ''),
      })),
    },
  ]);
}
