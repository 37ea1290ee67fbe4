/** Levels that share each patient's effect: free, or shrunk by a lasso whose λ is chosen along a path. */
import type { Job } from '../../../job';
import { fitExpectile } from '../../../models/expectile/fit';
import { bootstrapTask } from '../../../models/expectile/refits';
import {
  type Levels,
  type SharedFit,
  fitShared,
  largestPenalty,
  sharedInfluence,
} from '../../../models/expectile/shared-effects';
import { drawCovariance, percentileInterval } from '../../../models/quantile/bootstrap';
import { invertPositiveDefinite } from '../../../numeric/cholesky';
import {
  type Matrix,
  columnAt,
  crossProduct,
  entry,
  fromRows,
  matrixOf,
  quadraticForm,
  submatrix,
} from '../../../numeric/matrix';
import { grid, indices, mean, standardDeviation, sum } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, makeRecord } from '../../../report/result';
import { count, formatNumber, listOf } from '../../../report/words';
import type { Part } from '../../present/parts';
import { pathFigure } from '../../present/plots';
import { type Level, bySandwich, spread } from '../levels';
import type { Setting } from '../setting';
import type { Options } from './definition';
import { type Within, withColumns } from './within';

/** The path ends at this share of the largest λ. An effect counts as a parameter above κ. */
const PATH_END = 1e-4;
const KAPPA = 0.01;
const MOST_PATHS = 60;
/** A bootstrap that loses more of its resamples describes only the well-behaved ones. */
const MOST_LOST = 0.2;

export function levelsFor(taus: number[], weights: number[] = []): Levels {
  return {
    taus,
    weights: taus.map((_, k) => (weights.length > 0 ? weights[k] / sum(weights) : 1 / taus.length)),
  };
}

const columnsOf = (k: number, p: number) => indices(p).map((j) => k * p + j);

function pooledFits({ panel, taus }: Setting) {
  const fits = taus.flatMap((tau) => fitExpectile(panel, tau) ?? []);
  return fits.length === taus.length
    ? {
        start: Float64Array.from(fits.flatMap(({ coefficients }) => [...coefficients])),
        residuals: fits.map(({ residuals }) => residuals),
      }
    : null;
}

/** The intercept of the level nearest 0.5 is held at zero, since the effects absorb it. */
export function sharedLevels(setting: Setting, options: Options): Level[] | null {
  const { panel, taus } = setting;
  const [levels, p, pooled] = [levelsFor(taus, options.levelWeights), panel.x.cols, pooledFits(setting)];
  const fit = pooled && fitShared(panel, levels, 0, pooled.start);
  const held =
    p * taus.indexOf(taus.reduce((best, tau) => (Math.abs(tau - 0.5) < Math.abs(best - 0.5) ? tau : best)));
  const influence = fit && sharedInfluence(panel, levels, fit, held);
  if (!influence) return null;
  const coefficients = fit.coefficients.map((value, j) =>
    j % p === 0 ? value - fit.coefficients[held] : value,
  );
  return taus.map((tau, k) =>
    bySandwich(
      {
        tau,
        coefficients: coefficients.slice(k * p, (k + 1) * p),
        residuals: fit.residuals[k],
        influence: submatrix(influence, null, columnsOf(k, p)),
      },
      options.level,
    ),
  );
}

/** Percentile intervals from the resamples that could be fitted; null if too few could. */
export async function resample(
  input: Parameters<typeof bootstrapTask.prepare>[0],
  { replicates, level }: Options,
  job: Job,
) {
  const kept = (await job.map(bootstrapTask, input, replicates, 'Resampling patients')).filter(
    (draw) => draw !== null,
  );
  if (kept.length < (1 - MOST_LOST) * replicates) return null;
  const draws = fromRows(kept);
  const estimates = Array.from(input.coefficients, (estimate, j) => {
    const [lower, upper] = percentileInterval(
      draws,
      input.coefficients.map((_, at) => Number(at === j)),
      level,
    );
    return { estimate, lower, upper, se: standardDeviation(columnAt(draws, j)) };
  });
  const checks: Check[] =
    kept.length < replicates
      ? [
          {
            level: 'warning',
            message: `${replicates - kept.length} of ${count(replicates, 'resample')} gave no fit, and were left out.`,
          },
        ]
      : [];
  return { draws, estimates, checks };
}

function criterionFor(setting: Setting, { varying }: Within, options: Options): (fit: SharedFit) => number {
  const [size, p] = [setting.y.length, setting.panel.x.cols];
  const free =
    options.criterion === 'bic1' ? sharedLevels(withColumns(setting, [0, ...varying]), options) : null;
  const distance = ({ coefficients }: SharedFit) =>
    sum(
      free?.map(({ coefficients: beta, influence }, k) => {
        const information = invertPositiveDefinite(
          crossProduct(submatrix(influence, null, indices(beta.length).subarray(1))),
        );
        return information
          ? quadraticForm(
              information,
              varying.map((j, at) => coefficients[k * p + j] - beta[at + 1]),
            )
          : NaN;
      }) ?? [NaN],
    );
  return (fit) => {
    const df = fit.coefficients.length + fit.effects.filter((effect) => Math.abs(effect) > KAPPA).length;
    const penalty = (df * Math.log(size)) / size;
    if (options.criterion === 'bic2') return fit.loss / size + penalty / 2;
    return (options.criterion === 'bic1' ? distance(fit) / size : Math.log(fit.loss / size)) + penalty;
  };
}

function pathFigures(
  { coefficients, panel, taus, units }: Setting,
  path: SharedFit[],
  scores: number[],
  used: number,
): Figure[] {
  const [x, axis, p, middle] = [
    path.map(({ lambda }) => lambda),
    { label: 'Penalty λ', scale: 'log' as const },
    panel.x.cols,
    taus.length >> 1,
  ];
  const lines = coefficients.slice(1).map(({ name }, j) => {
    const sd = standardDeviation(columnAt(panel.x, j + 1));
    return { name, values: path.map((fit) => sd * fit.coefficients[middle * p + j + 1]) };
  });
  const rule = { kind: 'rule', x: used, color: 'ink' } as const;
  const shown = spread([...path[0].effects.keys()], MOST_PATHS);
  return [
    pathFigure(
      {
        id: 'path',
        title: `Coefficients at level ${taus[middle]}, against the penalty`,
        x: axis,
        label: 'Change for one SD of the predictor',
      },
      x,
      lines,
      used,
    ),
    {
      id: 'criterion',
      title: 'Choosing the penalty',
      caption: 'Lower is better. The line marks the penalty used.',
      x: axis,
      y: { label: 'Criterion' },
      layers: [{ kind: 'line', x, y: scores }, rule],
    },
    {
      id: 'effect-paths',
      title: 'Patients’ own levels, against the penalty',
      caption: `Each line is a patient (${shown.length} are shown). A larger penalty sets more of them to zero.`,
      supplementary: true,
      x: axis,
      y: { label: 'Patient’s effect' },
      layers: [
        {
          kind: 'paths',
          paths: shown.map((i) => ({
            x,
            y: path.map(({ effects }) => effects[i]),
            ...(units.noun === 'subject' && { rows: units.rows[i], label: units.ids[i] }),
          })),
        },
        rule,
      ],
    },
  ];
}

/** The resamples' scaled deviations stand in for influence vectors in joint tests. */
function deviations(draws: Matrix): Matrix {
  const centres = Array.from(indices(draws.cols), (j) => mean(columnAt(draws, j)));
  return matrixOf(
    draws.rows,
    draws.cols,
    (b, j) => (entry(draws, b, j) - centres[j]) / Math.sqrt(draws.rows - 1),
  );
}

export async function penalizedLevels(
  setting: Setting,
  within: Within,
  options: Options,
  job: Job,
): Promise<{ levels: Level[]; part: Part } | null> {
  const { panel, taus, coefficients } = setting;
  const [levels, p, pooled] = [levelsFor(taus, options.levelWeights), panel.x.cols, pooledFits(setting)];
  if (!pooled) return null;
  const largest = largestPenalty(panel, levels, pooled.residuals);
  const usual = Array.from(grid(0, Math.log(PATH_END), options.pathLength), (log) => largest * Math.exp(log));
  const path: SharedFit[] = [];
  for (const [at, lambda] of [...usual, ...(options.lambda ? [options.lambda] : [])]
    .sort((a, b) => b - a)
    .entries()) {
    job.progress('Fitting along the penalties', at / usual.length);
    const fit = fitShared(panel, levels, lambda, path.at(-1)?.coefficients ?? pooled.start);
    if (fit) path.push(fit);
  }
  const scores = path.map(criterionFor(setting, within, options));
  const fit = options.lambda
    ? path.find(({ lambda }) => lambda === options.lambda)
    : path[scores.indexOf(Math.min(...scores))];
  const resampled =
    fit &&
    (await resample(
      {
        panel,
        levels,
        lambda: fit.lambda,
        coefficients: fit.coefficients,
        loss: 'expectile',
        seed: options.seed,
      },
      options,
      job,
    ));
  if (!resampled) return null;
  const constant = coefficients
    .filter((_, j) => j > 0 && !within.varying.includes(j))
    .map(({ name }) => name);
  const message =
    `Only the penalty identifies ${listOf(constant)}, which never ` +
    `${constant.length === 1 ? 'changes' : 'change'} within a patient. Read the path: ` +
    'such an estimate depends on λ, and is not adjusted for differences between patients.';
  const record = makeRecord({ id: 'penalty', title: 'The penalty' }, [
    ['lambda', 'λ', fit.lambda],
    ['largest', 'λ that removes all effects', largest],
    ['effects', 'Patients with an effect', fit.effects.filter(Boolean).length, 'integer'],
    ['objective', 'Objective', fit.objective],
  ]);
  return {
    levels: taus.map((tau, k) => {
      const draws = submatrix(resampled.draws, null, columnsOf(k, p));
      const own = {
        coefficients: fit.coefficients.slice(k * p, (k + 1) * p),
        estimates: resampled.estimates.slice(k * p, (k + 1) * p),
      };
      return {
        tau,
        ...own,
        residuals: fit.residuals[k],
        influence: deviations(draws),
        covariance: drawCovariance(draws),
      };
    }),
    part: {
      checks: [...resampled.checks, ...(constant.length > 0 ? [{ level: 'warning' as const, message }] : [])],
      tables: [record],
      figures: pathFigures(setting, path, scores, fit.lambda),
      methods:
        `The effects had a lasso penalty, with λ = ${formatNumber(fit.lambda)}` +
        `${options.lambda ? '' : ` chosen by ${options.criterion === 'log-bic' ? 'BIC' : options.criterion.toUpperCase()}`}.`,
    },
  };
}
