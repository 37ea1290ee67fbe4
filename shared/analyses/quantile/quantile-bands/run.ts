import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { fitModel } from '../../../models/quantile/model';
import { grid } from '../../../numeric/summaries';
import type { Findings } from '../../../report/result';
import { levelsOf } from '../common/fields';
import { panelsOf } from '../common/panels';
import { failedFindings, prepareSetting, refusePerfectFit } from '../common/setting';
import { calibration, placePatients } from './centiles';
import { bandChecks } from './checks';
import type { Options } from './definition';
import { panelFigures, profileFigures } from './figures';
import { prepareIntervals } from './intervals';
import { listRows } from './listed';
import { smoothSetting } from './smoothing';
import { bandTables, predictionTable } from './tables';
import { describeMethods, summarize } from './wording';

/** Bands are jagged, so they are drawn on a fine grid and never smoothed. */
const LINE_POINTS = 161;

/** A band over all quantiles is also listed at nine levels across its range. */
function listedLevels(levels: number[], { scope, tauRange }: Options): number[] {
  if (!scope.includes('tau')) return levels;
  const across = Array.from(grid(tauRange[0], tauRange[1], 9), (tau) => Number(tau.toPrecision(12)));
  return [...new Set([...levels, ...across])].sort((a, b) => a - b);
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const straight = prepareSetting(sample, options);
  const setting = options.smooth ? smoothSetting(straight, options, job) : straight;
  const levels = levelsOf(options.tau);
  const models = levels.map((tau) => fitModel(setting.data, tau));
  if (models.some(({ converged }) => !converged)) return failedFindings();
  refusePerfectFit(setting, models[0]);

  const panels = panelsOf(setting, options.against, LINE_POINTS, options.hold[0]);
  const listed = listRows(setting, panels, options);
  const intervals = await prepareIntervals(setting, models, listed.length, options, job);
  const tabulated = listedLevels(levels, options);
  const { curves, wereSorted } = intervals.at(
    listed.map(({ x }) => x),
    tabulated,
  );
  const entries = listed.flatMap((row, i) => tabulated.map((tau, at) => ({ row, tau, ...curves[at][i] })));
  const predictions = options.prediction
    ? listed.map((row) => ({ row, ...intervals.prediction(row.x) }))
    : [];
  const figures = [
    ...panels.flatMap((panel) => panelFigures(setting, panel, levels, listed, intervals, options)),
    ...profileFigures(setting, listed, levels, intervals, options),
  ];
  const centiles = placePatients(setting, listed, levels, intervals, options, job);
  if (!centiles || !intervals.bands.converged) return failedFindings();
  const fit = calibration(setting, models, options);

  return {
    summary: summarize(setting, { listed, entries, predictions, placed: centiles.placed }, levels, options),
    checks: [
      ...setting.checks,
      ...fit.checks,
      ...bandChecks(setting, models, { entries, predictions, wereSorted, lost: intervals.lost }, options),
    ],
    tables: [
      ...centiles.tables.filter(({ supplementary }) => !supplementary),
      ...bandTables(setting, entries, options),
      ...(options.prediction ? [predictionTable(setting, predictions, intervals, options)] : []),
      ...fit.tables,
      ...centiles.tables.filter(({ supplementary }) => supplementary),
    ],
    figures,
    methods: describeMethods(setting, levels, centiles.placed.length > 0, options),
  };
}
