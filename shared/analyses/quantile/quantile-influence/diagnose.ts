/** The Diagnostics step of quantile regression. */
import type { Job } from '../../../job';
import { type QuantileModel, hatValues } from '../../../models/quantile/model';
import { indices } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import type { Check, Findings, Unit } from '../../../report/result';
import { capitalize, count, rowsPhrase } from '../../../report/words';
import { quantilePlot } from '../../present/plots';
import { type Setting, levelsPhrase } from '../common/setting';
import type { Options } from '../quantile-regression/definition';
import type { MeanFit } from '../quantile-regression/mean-fit';
import { type Assessment, EVERY_CASE_UP_TO, SCREENED_CASES, assess } from './assess';
import { influenceFigures, laplacePlot } from './figures';
import { sensitivityFigure } from './sensitivity';
import { influenceTables } from './tables';

/** A hat value this close to 1 is 1: the case alone informs some coefficient. */
const FULL_LEVERAGE = 1 - 1e-9;

/** By their largest displacement at any quantile. */
function influentialCases(assessments: Assessment[]): Unit[] {
  const found = assessments.flatMap(({ flagged, rows, deletions }) =>
    flagged.map((at) => ({ row: rows[at], size: deletions.displacement[at] })),
  );
  const rows = new Set(found.sort((a, b) => b.size - a.size || a.row - b.row).map(({ row }) => row));
  return [...rows].map((row) => ({ name: `row ${row}`, rows: [row] }));
}

function influenceChecks(
  setting: Setting,
  assessments: Assessment[],
  essential: Set<number>,
  options: Options,
): Check[] {
  const { sample, source } = setting;
  const checks: Check[] = [];
  const info = (message: string) => checks.push({ level: 'info', message });
  if (essential.size > 0) {
    const rows = capitalize(rowsPhrase([...essential].map((i) => sample.rows[source[i]])));
    const message =
      `${rows} alone ${essential.size > 1 ? 'each decide' : 'decides'} a coefficient, ` +
      'as the only case of a category does. Without it that coefficient cannot be estimated; ' +
      'consider merging categories.';
    checks.push({ level: 'warning', message });
  }
  if (sample.size > EVERY_CASE_UP_TO) {
    info(
      `With so many rows, only the ${count(SCREENED_CASES, 'case')} with most local influence at ` +
        'each quantile were deleted in turn, listed and plotted.',
    );
  }
  const unsmoothed = assessments.filter(({ locals }) => locals.length === 0).map(({ model }) => model.tau);
  if (unsmoothed.length > 0 && options.perturbations.length > 0) {
    info(
      `Local influence is not given at ${levelsPhrase(unsmoothed)}: too few cases lie near the fit to smooth it. Case deletion is not affected.`,
    );
  }
  if (source.length > sample.size)
    info('Influence measures are for one of the cases that a row counts; a refit leaves out the whole row.');
  if (options.subject) info(`Influence is measured for single rows, not for a whole ${options.subject}.`);
  return checks;
}

function normalPlot({ sample, weights }: Setting, { residuals }: MeanFit, options: Options): Figure {
  const isPrecision = weights && options.weightKind === 'importance';
  return quantilePlot({
    id: 'normal',
    title: 'Least-squares residuals against the normal distribution',
    caption:
      'Points that bend away from the line show skewness or heavy tails, which harm ordinary regression more than quantile regression.',
    label: 'Least-squares residual',
    values: isPrecision ? residuals.map((r, i) => r * Math.sqrt(weights[i])) : residuals,
    rows: sample.rows,
  });
}

function sensitivityRow(
  { sample, source }: Setting,
  { cases, deletions: { displacement } }: Assessment,
  [chosen]: number[],
): number {
  if (chosen !== undefined) return source.indexOf(sample.rows.indexOf(chosen));
  return cases[
    indices(cases.length).reduce((best, at) => (displacement[at] > displacement[best] ? at : best))
  ];
}

export async function diagnose(
  setting: Setting,
  models: QuantileModel[],
  mean: MeanFit | null,
  options: Options,
  job: Job,
): Promise<Pick<Findings, 'checks' | 'tables' | 'figures' | 'influential'>> {
  const assessments: Assessment[] = [];
  for (const model of models) {
    job.progress('Measuring influence', assessments.length / models.length);
    assessments.push(await assess(setting, model, options, job));
  }
  const hats = hatValues(setting.data);
  const essential = new Set(indices(hats.length).filter((i) => hats[i] > FULL_LEVERAGE));
  const figures = assessments.flatMap((assessment) => {
    const row = sensitivityRow(setting, assessment, options.sensitivity);
    const sensitivity = mean
      ? sensitivityFigure(setting, assessment.model, mean, row, options.sensitivity.length > 0)
      : [];
    return [
      ...influenceFigures(setting, assessment, options),
      ...sensitivity,
      laplacePlot(setting, assessment),
    ];
  });
  return {
    checks: influenceChecks(setting, assessments, essential, options),
    tables: influenceTables(setting, assessments, essential),
    figures: mean ? [...figures, normalPlot(setting, mean, options)] : figures,
    influential: influentialCases(assessments),
  };
}
