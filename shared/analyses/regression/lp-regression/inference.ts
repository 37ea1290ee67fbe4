/** Intervals for coefficients and their combinations, and tests of terms. */
import { lpNorm } from '../../../models/lp/fit';
import { lpVariances } from '../../../models/lp/scale';
import { fUpper } from '../../../numeric/distributions';
import {
  type Matrix,
  dot,
  identity,
  quadraticForm,
  rowOf,
  sandwich,
  scaled,
  submatrix,
} from '../../../numeric/matrix';
import { leastSquares } from '../../../numeric/qr';
import { type Estimate, waldEstimate, waldEstimates, waldTest } from '../../../numeric/wald';
import { Refusal } from '../../../refusal';
import { type ResultTable, makeTable } from '../../../report/result';
import { formatNumber, listOf } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { type Options, SCALES } from './definition';
import type { Fit, Fitter, Model } from './fitting';

export interface Inference {
  /** ω² by each method, and the one used; none at p = ∞. */
  variances: Record<string, number>;
  scale?: keyof typeof SCALES;
  /** NaN where there is no usable scale. */
  covariance: Matrix;
  df: number;
  estimates: Estimate[];
}

export function infer(fit: Fit, p: number, options: Options, isFixed: boolean): Inference {
  const variances = lpVariances(fit.residuals, p, fit.x.cols);
  const applies = options.scale !== undefined && options.scale in variances;
  if (options.scale && !applies && isFixed)
    throw new Refusal(
      `${SCALES[options.scale]} standard errors do not apply at p = ${formatNumber(p)}. Choose others, or leave the choice empty.`,
      'scale',
    );
  const scale = applies ? options.scale : (Object.keys(variances)[0] as Inference['scale']);
  const unscaled =
    leastSquares(fit.x, fit.residuals)?.unscaledCovariance ?? scaled(identity(fit.x.cols), NaN);
  const [covariance, df] = [
    scaled(sandwich(fit.expand, unscaled), (scale && variances[scale]) || NaN),
    fit.x.rows - fit.x.cols,
  ];
  const estimates = waldEstimates(fit.coefficients, covariance, options.level, df).map((each) =>
    each.se === 0 ? { ...each, p: NaN } : each,
  );
  return { variances, scale, covariance, df, estimates };
}

function termTests(
  { design }: Model,
  fit: Fit,
  fitter: Fitter,
  p: number,
  { covariance, df, variances, scale }: Inference,
  options: Options,
): ResultTable[] {
  if (!design || !scale || design.terms.length === 0) return [];
  const together = design.terms.filter(({ name }) => options.test.includes(name));
  const blocks = [
    ...(together.length > 1
      ? [{ name: listOf(options.test), columns: together.flatMap(({ columns }) => columns) }]
      : []),
    ...design.terms,
  ];
  const rows = blocks.map(({ name, columns }) => {
    const contrasts = submatrix(identity(covariance.rows), columns, null);
    const reduced =
      p === 1
        ? fitter(
            1,
            columns.map((_, at) => ({ weights: rowOf(contrasts, at), relation: '=', value: 0 })),
          )
        : null;
    // The signs are orthogonal to the reduced design, so what the full design explains of them is due to the tested columns.
    const explained = reduced?.signs && leastSquares(fit.x, reduced.signs);
    return {
      name,
      df1: columns.length,
      wald: waldTest(fit.coefficients, covariance, contrasts).chiSquared,
      loss: reduced ? lpNorm(reduced.residuals, 1) : NaN,
      drop:
        reduced && variances[scale] > 0
          ? Math.max(0, 2 * (lpNorm(reduced.residuals, 1) - lpNorm(fit.residuals, 1))) /
            Math.sqrt(variances[scale])
          : NaN,
      score: explained ? Math.max(0, dot(reduced.signs!, reduced.signs!) - explained.sumOfSquares) : NaN,
    };
  });
  const note =
    `Each statistic, over its df, is referred to F with ${df} residual degrees of freedom.` +
    `${p === 1 ? ' Prefer the drop in the absolute residuals. With ties the score is not unique.' : ''}`;
  const pOf = (statistic: number, df1: number) => fUpper(statistic / df1, df1, df);
  return [
    makeTable(
      {
        id: 'terms',
        title: 'Tests of terms',
        note,
        supplementary: p !== 1 && blocks.every(({ columns }) => columns.length === 1),
      },
      rows,
      [
        ['term', 'Term', ({ name }) => name, 'text'],
        ['df', 'df', ({ df1 }) => df1, 'integer'],
        p === 1 && ['loss', 'Loss without it', ({ loss }) => loss],
        p === 1 && ['drop', 'Drop', ({ drop }) => drop],
        p === 1 && ['p', 'P', ({ drop, df1 }) => pOf(drop, df1), 'p'],
        ['wald', 'Wald', ({ wald }) => wald],
        ['waldP', 'P', ({ wald, df1 }) => pOf(wald, df1), 'p'],
        p === 1 && ['score', 'Score', ({ score }) => score],
        p === 1 && ['scoreP', 'P', ({ score, df1 }) => pOf(score, df1), 'p'],
      ],
    ),
  ];
}

export function inferenceTables(
  model: Model,
  fit: Fit,
  fitter: Fitter,
  p: number,
  inference: Inference,
  options: Options,
): ResultTable[] {
  const { covariance, df, variances, scale } = inference;
  const contrasts = model.contrasts.map(({ text, weights, value }) => {
    const [estimate, se] = [dot(weights, fit.coefficients), Math.sqrt(quadraticForm(covariance, weights))];
    return {
      text,
      ...waldEstimate(estimate, se, options.level, df),
      p: waldEstimate(estimate - value, se, options.level, df).p,
    };
  });
  const scales = makeTable(
    {
      id: 'scales',
      title: 'The scale behind the standard errors',
      note: 'Below p = 2, the two plug-in forms give intervals that are far too narrow.',
      supplementary: true,
    },
    Object.entries(variances),
    [
      ['method', 'Method', ([name]) => SCALES[name as keyof typeof SCALES], 'text'],
      ['scale', 'ω', ([, variance]) => Math.sqrt(variance)],
      ['variance', 'ω²', ([, variance]) => variance],
      ['used', 'Used', ([name]) => name === scale],
    ],
  );
  const combinations = makeTable({ id: 'contrasts', title: 'Combinations of coefficients' }, contrasts, [
    ['term', 'Combination', ({ text }) => text, 'text'],
    ...estimateColumns((each: Estimate) => each, options.level),
  ]);
  return [combinations, ...termTests(model, fit, fitter, p, inference, options), scales].filter(
    ({ rows }) => rows.length > 0,
  );
}
