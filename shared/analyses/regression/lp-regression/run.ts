/** Lp regression with a fixed or adaptive power. Thiart (1994) and Giacalone (1997). */
import type { Sample } from '../../../data/sample';
import { curveValues } from '../../../formula/curve';
import { type Adapted, adaptExponent } from '../../../models/lp/exponent';
import { lpNorm } from '../../../models/lp/fit';
import { extent, grid, standardDeviation } from '../../../numeric/summaries';
import type { Estimate } from '../../../numeric/wald';
import { Refusal } from '../../../refusal';
import type { Figure } from '../../../report/figure';
import { type Check, type Findings, makeTable } from '../../../report/result';
import { count, estimatePhrase, formatNumber, listOf } from '../../../report/words';
import type { CurveModel } from '../../curves/resolve-curve';
import {
  associationNote,
  coefficientLabel,
  coefficientSentences,
  estimateColumns,
} from '../../present/coefficients';
import { joinParts } from '../../present/parts';
import { axisOf } from '../../present/plots';
import { fitFigures } from '../common/fit-figures';
import { residualsAgainstFit } from '../common/residual-figures';
import { type Options, RULES, SCALES, checkedModel } from './definition';
import { type Fit, fitterFor } from './fitting';
import { type Inference, infer, inferenceTables } from './inference';
import { shapeParts } from './shape';

/** Below this the kurtosis, and so p, is mostly noise. */
const FEW_ROWS = 200;
/** At this power 95% intervals still cover 92% with 30 normal errors. */
const STEEPEST_TRUSTED = 3;
/** Residuals this small beside the outcome's SD are rounding error. */
const PERFECT = 1e-10;

function curveFigure(sample: Sample, model: CurveModel, outcome: string, coefficients: Float64Array): Figure {
  const x = grid(...extent(sample.numbers(model.x)), 101);
  return {
    id: 'fit',
    title: `${outcome} against ${model.x}`,
    caption: `The line is the fitted curve${model.variables.length > 1 ? ', with its other variables at their medians' : ''}.`,
    x: axisOf(sample, model.x),
    y: axisOf(sample, outcome),
    layers: [
      {
        kind: 'points',
        x: sample.numbers(model.x),
        y: sample.numbers(outcome),
        rows: sample.rows,
        color: 'muted',
      },
      { kind: 'line', x, y: curveValues(model.at(Array.from(x, (at) => ({ [model.x]: at }))), coefficients) },
    ],
  };
}

function checksOf(
  fit: Fit,
  p: number,
  { scale, variances }: Inference,
  adapted: Adapted<Fit> | undefined,
  options: Options,
): Check[] {
  const checks: Check[] = [{ level: 'ok', message: 'The fit converged.' }];
  const add = (applies: boolean, level: Check['level'], message: string) =>
    applies && checks.push({ level, message });
  add(
    !fit.isUnique,
    'info',
    'Other coefficients may fit exactly as well, as often happens with tied values. One best fit is shown.',
  );
  add(
    !!adapted && fit.x.rows < FEW_ROWS,
    'warning',
    `With fewer than ${FEW_ROWS} rows, p is chosen largely by chance, ` +
      'and the intervals do not allow for that. Check the conclusion at p = 1 and p = 2.',
  );
  add(
    !!adapted && adapted.ending !== 'settled',
    'warning',
    'p did not settle: it ' +
      `${adapted?.ending === 'cycling' ? 'goes round in a cycle' : 'was still moving after 100 rounds'}. ` +
      'The last value is used; consider fixing it.',
  );
  add(
    p === Infinity,
    'warning',
    'The minimax fit rests on a handful of extreme rows, and has no standard errors.',
  );
  add(
    p > 2 && p < Infinity,
    'info',
    'Above p = 2, one outlier moves the fit more than it moves least squares.',
  );
  add(
    p > STEEPEST_TRUSTED && p < Infinity,
    'warning',
    `Above p = ${STEEPEST_TRUSTED} the fit rests on the few largest residuals, ` +
      'and its intervals are too narrow unless the errors have sharp bounds. ' +
      'Do not quote them without checking at p = 2.',
  );
  add(
    !!scale && !(variances[scale] > 0),
    'warning',
    'So many residuals are equal that their scale is zero, and there are no intervals. Use quantile regression with rank intervals, or p = 2.',
  );
  add(
    p < 2 && (scale === 'plug-in' || scale === 'perturbed'),
    'warning',
    'These standard errors are far too small below p = 2: ' +
      'a 95% interval can hold the truth in as few as 2 of 100 samples. Use the difference quotient.',
  );
  add(
    options.scale !== undefined && options.scale !== scale,
    'info',
    `The standard errors asked for do not apply at p = ${formatNumber(p)}, so the default was used.`,
  );
  return checks;
}

export function run(sample: Sample, options: Options): Findings {
  const { outcome, level } = options;
  const checked = checkedModel(sample, options);
  const { model, design, names } = checked;
  const [y, fitter] = [sample.numbers(outcome), fitterFor(sample, checked, options)];
  const plain = fitter(2);
  if (plain && lpNorm(plain.residuals, Infinity) < PERFECT * standardDeviation(y))
    throw new Refusal(
      `The model gives ${outcome} exactly, so there are no errors to describe. Remove the predictor that repeats it.`,
      'predictors',
    );
  const [fixed, rule] = [
    options.minimax ? Infinity : options.p && Number(options.p),
    options.rule ?? (model ? 'giacalone' : 'barr'),
  ];
  const adapted =
    fixed === undefined ? (adaptExponent((p) => fitter(p), rule, options.iterate) ?? undefined) : undefined;
  const [p, fit] = fixed === undefined ? [adapted?.p ?? NaN, adapted?.fit] : [fixed, fitter(fixed)];
  if (!fit)
    return joinParts([
      {
        checks: [
          {
            level: 'error',
            message:
              'The fit did not converge, so no estimates are shown. Choose a power nearer ' +
              `2${model ? ', give starting values, or choose a simpler curve' : ''}.`,
          },
        ],
        methods: 'Lp regression gave no usable fit.',
      },
    ]);

  const inference = infer(fit, p, options, fixed !== undefined);
  const { estimates, covariance, df, scale } = inference;
  const sentences = design
    ? [
        ...coefficientSentences(design.coefficients, estimates, {
          quantity: `${p === 1 ? 'median' : p === 2 ? 'mean' : 'typical'} ${outcome}`,
          level,
          unit: sample.unit(outcome),
        }),
        associationNote(design.terms.length),
      ]
    : model!.parameters.map(
        ({ name, meaning }, j) =>
          `The ${meaning ? `${meaning} (${name})` : `parameter ${name}`} is ${estimatePhrase({ ...estimates[j], p: NaN }, level)}.`,
      );
  const table = makeTable(
    {
      id: 'coefficients',
      title: `Coefficients at p = ${formatNumber(p)}`,
      ...(model && { note: `${outcome} = ${model.text}` }),
    },
    estimates,
    [
      ['term', 'Term', (_, j) => (design ? coefficientLabel(design.coefficients[j]) : names[j]), 'text'],
      ...estimateColumns((each: Estimate) => each, level),
      ['leastSquares', 'Least squares', (_, j) => plain?.coefficients[j]],
    ],
  );
  const uncertainty = covariance.data.every(Number.isFinite) ? { covariance, df, level } : undefined;
  const tails = p < 1.9 ? 'longer than' : p > 2.1 ? 'shorter than' : 'close to';
  return joinParts([
    {
      summary: [
        ...(adapted
          ? [
              `The errors’ tails look ${tails} normal, and ${RULES[rule].replace('Max', 'max')} gives p = ${formatNumber(p)}.`,
            ]
          : []),
        ...sentences,
      ],
      checks: checksOf(fit, p, inference, adapted, options),
      tables: [table, ...inferenceTables(checked, fit, fitter, p, inference, options)],
      figures: [
        ...(design
          ? fitFigures({ sample, design, outcome, coefficients: fit.coefficients, uncertainty })
          : [curveFigure(sample, model!, outcome, fit.coefficients)]),
        residualsAgainstFit(
          { sample, values: fit.fitted.map((value, i) => y[i] - value), label: 'Residual' },
          outcome,
          fit.fitted,
        ),
      ],
      methods: [
        `${outcome} was fitted ` +
          `${model ? `by ${model.text}` : `on ${listOf(options.predictors, 30) || 'a constant'}`} in ` +
          `${count(sample.size, 'row')}, by minimising the ${options.weights ? 'weighted ' : ''}Lp ` +
          `norm of the residuals with p = ${formatNumber(p)}` +
          `${adapted ? ` (${RULES[rule]}, ${options.iterate ? 'iterated' : 'applied once'})` : ''}` +
          `${options.restrictions.length > 0 ? `, subject to ${listOf(options.restrictions)}` : ''}.`,
        ...(scale
          ? [
              `Standard errors (${SCALES[scale]}) assume errors of constant size, and intervals use t with ${df} degrees of freedom (Thiart 1994).`,
            ]
          : []),
      ].join(' '),
    },
    ...shapeParts(fit, p, adapted),
  ]);
}
