/** Checks of the data by least squares, and what theory expects of each estimator in this design. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { casesOf, indexPlot } from '../../../influence/figures';
import { deleteEachCase, outlierP } from '../../../models/linear/deletion';
import { fitLinear } from '../../../models/linear/fit';
import { standardize } from '../../../models/linear/standardize';
import type { Reparametrization } from '../../../models/linear/reparametrize';
import { type Blend, asymptoticRisk } from '../../../models/quantile/pretest';
import { invert } from '../../../numeric/decompositions';
import { criticalValue } from '../../../numeric/distributions';
import { crossProduct, multiply, scaled, times } from '../../../numeric/matrix';
import { grid } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { makeTable } from '../../../report/result';
import { pPhrase, rowsPhrase } from '../../../report/words';
import { type Part, joinParts } from '../../present/parts';
import { collinearityPart } from '../../regression/common/collinearity';
import { type Level, NAMES } from './fits';

const section = 'assumptions';

export function dataChecks(sample: Sample, design: Design, y: Float64Array): Part {
  const fit = design.x.rows > design.x.cols + 1 && fitLinear(design.x, y);
  if (!fit || fit.isPerfect) return {};
  const { studentized } = deleteEachCase(fit);
  const benchmark = criticalValue(1 - 0.05 / sample.size, fit.df - 1);
  const outliers = Array.from(sample.rows.filter((_, i) => Math.abs(studentized[i]) > benchmark));
  const p = pPhrase(
    Math.min(
      ...studentized
        .filter(Number.isFinite)
        .map((t) => outlierP(fit, t))
        .sort()
        .subarray(0, 1),
    ),
  );
  const figure = indexPlot(casesOf(sample), {
    id: 'studentized',
    title: 'Outliers from least squares',
    caption:
      'A row beyond the lines is an outlier by the Bonferroni test at 5%. Quantile fits resist such rows; least squares does not.',
    label: 'Studentized residual',
    values: studentized,
    benchmark,
    section,
  });
  const message =
    outliers.length > 0
      ? `Least squares finds outliers in ${rowsPhrase(outliers)} (Bonferroni ${p}).`
      : `Least squares finds no outlier (Bonferroni ${p}).`;
  const { checks, tables, figures } = joinParts([
    { checks: [{ level: outliers.length > 0 ? 'info' : 'ok', message }], figures: [figure] },
    collinearityPart(design, fit, true),
  ]);
  return {
    checks: checks.map((each) => (each.level === 'warning' ? { ...each, level: 'info' } : each)),
    tables,
    figures,
  };
}

export function riskPart(
  design: Design,
  { transform, offset, free }: Reparametrization,
  { blended }: Level,
  alpha: number,
): Part {
  const doubtful = design.x.cols - free;
  if (!blended?.blends.full || doubtful === 0 || free === 0) return {};
  const { z, scales } = standardize(multiply(design.x, transform));
  const riskAt = asymptoticRisk(scaled(crossProduct(z), 1 / z.rows), free, alpha);
  const fitted = times(
    invert(transform)!,
    blended.blends.full.coefficients.map((value, j) => value - offset[j]),
  )
    .map((value, j) => value * scales[j])
    .subarray(free);
  const direction = fitted.some(Boolean) ? fitted : fitted.map(() => 1);
  const { noncentrality: unit, risk: full } = riskAt('full', direction);
  const x = grid(0, 20 + 2 * doubtful, 41);
  const blends: Blend[] =
    doubtful >= 3 ? ['positive-stein', 'stein', 'pretest', 'sub-model'] : ['pretest', 'sub-model'];
  const curves = blends.map((blend) =>
    Array.from(x, (delta) => ({
      blend,
      ...riskAt(
        blend,
        direction.map((value) => value * Math.sqrt(delta / unit)),
      ),
    })),
  );
  const note =
    'In large samples, for the trusted coefficients on standardised predictors. ' +
    'Δ measures how wrong the sub-model is; it is about W less the number of doubtful coefficients.';
  const figure: Figure = {
    id: 'efficiency',
    title: 'When does shrinking pay?',
    caption: `Above 1, an estimate beats the full model; none does so everywhere. ${note}`,
    section,
    x: { label: 'Error of the sub-model (Δ)' },
    y: { label: 'Efficiency against the full model', min: 0 },
    layers: [
      { kind: 'rule', y: 1, color: 'muted' },
      ...curves.map((curve, color) => ({
        kind: 'line' as const,
        name: NAMES[curve[0].blend],
        color,
        x,
        y: curve.map(({ risk }) => full / risk),
      })),
    ],
  };
  const table = makeTable(
    { id: 'risk', title: 'Bias and risk in theory', note, section, supplementary: true },
    curves.flatMap((curve) => curve.filter((_, at) => at % 10 === 0)),
    [
      ['estimator', 'Estimate', ({ blend }) => NAMES[blend], 'text'],
      ['noncentrality', 'Δ', ({ noncentrality }) => noncentrality],
      ['bias', 'Size of bias', ({ bias }) => Math.hypot(...bias)],
      ['quadraticBias', 'Quadratic bias', ({ quadraticBias }) => quadraticBias],
      ['risk', 'Risk', ({ risk }) => risk],
      ['efficiency', 'Efficiency', ({ risk }) => full / risk],
    ],
  );
  return { figures: [figure], tables: [table] };
}
