/** The same model for quantiles (Koenker 2004). */
import type { Job } from '../../../job';
import { fitPanelQuantiles } from '../../../models/expectile/panel-quantile';
import { leastSquares } from '../../../numeric/qr';
import { sum } from '../../../numeric/summaries';
import { makeRecord } from '../../../report/result';
import { count } from '../../../report/words';
import { coefficientLabel } from '../../present/coefficients';
import type { Part } from '../../present/parts';
import { type Level, spread } from '../levels';
import { estimateTable, shareBelow } from '../present';
import type { Setting } from '../setting';
import { type Options, isJoint } from './definition';
import { levelsFor, resample } from './joint';
import { type Within, withColumns } from './within';

export async function comparatorPart(
  all: Setting,
  { varying }: Within,
  expectiles: Level[],
  options: Options,
  job: Job,
): Promise<Part> {
  const lambda = options.quantileLambda ?? Number(options.penalty === 'lasso');
  const { panel, coefficients } = lambda > 0 ? all : withColumns(all, [0, ...varying]);
  const matched = spread(expectiles, 5).map(
    (level) => Math.min(99, Math.max(1, Math.round(100 * shareBelow(level)))) / 100,
  );
  const taus = [...new Set(options.quantiles.length > 0 ? options.quantiles : matched)].sort((a, b) => a - b);
  const [start, p] = [leastSquares(panel.x, panel.y)!.coefficients, panel.x.cols];
  const found = [];
  for (const together of isJoint(options) ? [taus] : taus.map((tau) => [tau])) {
    const levels = levelsFor(together);
    const fit = fitPanelQuantiles(
      panel,
      levels,
      lambda,
      Float64Array.from(together.flatMap(() => [...start])),
    );
    const resampled =
      fit &&
      (await resample(
        { panel, levels, lambda, coefficients: fit.coefficients, loss: 'quantile', seed: options.seed },
        options,
        job,
      ));
    if (!resampled)
      return {
        checks: [{ level: 'warning', message: 'The quantile regression did not converge, and is left out.' }],
      };
    const rows = resampled.estimates.flatMap((estimate, j) =>
      j % p === 0
        ? []
        : { ...estimate, tau: together[Math.floor(j / p)], term: coefficientLabel(coefficients[j % p]) },
    );
    found.push({ rows, objective: fit.objective, checks: resampled.checks });
  }
  const note =
    `${options.quantiles.length > 0 ? '' : 'The quantiles are the shares of rows below the expectiles. '}Intervals ` +
    'are from the bootstrap. Other coefficients may fit equally well.';
  return {
    checks: found.flatMap(({ checks }) => checks),
    tables: [
      estimateTable(
        'quantiles',
        'The same model for quantiles',
        found.flatMap(({ rows }) => rows),
        options.level,
        note,
        'Quantile',
      ),
      makeRecord({ id: 'quantile-fit', title: 'The quantile fit', supplementary: true }, [
        ['lambda', 'λ', lambda],
        ['objective', 'Objective', sum(found.map(({ objective }) => objective))],
      ]),
    ],
    methods:
      `It was compared with quantile regression with patient effects (Koenker 2004; λ = ${lambda}; ` +
      `${count(options.replicates, 'bootstrap resample')}).`,
  };
}
