/** Each level's uncertainty, and how far each patient or row moves it. */
import { exceeding } from '../../influence/benchmarks';
import { indexPlot, unitsAt } from '../../influence/figures';
import type { Job } from '../../job';
import type { ExpectileFit } from '../../models/expectile/fit';
import { type Model, deletionTask } from '../../models/expectile/refits';
import { invertPositiveDefinite } from '../../numeric/cholesky';
import {
  type Matrix,
  columnAt,
  crossProduct,
  entry,
  fromRows,
  matrixOf,
  quadraticForm,
  rowOf,
  scaled,
  submatrix,
} from '../../numeric/matrix';
import { indices, mean, standardDeviation } from '../../numeric/summaries';
import { waldEstimates } from '../../numeric/wald';
import { Refusal } from '../../refusal';
import { type ColumnSpec, makeTable } from '../../report/result';
import { count } from '../../report/words';
import { type Inference, coefficientLabel } from '../present/coefficients';
import type { Part } from '../present/parts';
import type { Setting } from './setting';

/** Refits cost as many fits as there are patients or rows: this many cells of the design in all, for diagnostics and for the jackknife. */
const REFIT_CELLS = { diagnostics: 3e6, jackknife: 2e9 };
/** Influence is shown at no more levels than this. */
const MOST_DIAGNOSED = 5;

export interface Level extends ExpectileFit {
  estimates: Inference[];
  covariance: Matrix;
  /** Row i is the change in the coefficients without patient i; absent where influence is not assessed. */
  changes?: Matrix;
  isRefitted?: boolean;
}

/** Up to `most` of the levels, evenly spread. */
export function spread<Item>(levels: Item[], most: number): Item[] {
  return levels.length <= most
    ? levels
    : Array.from(indices(most), (k) => levels[Math.round((k * (levels.length - 1)) / (most - 1))]);
}

export function bySandwich(fit: ExpectileFit, level: number): Level {
  const covariance = crossProduct(fit.influence);
  return {
    ...fit,
    covariance,
    estimates: waldEstimates(fit.coefficients, covariance, level),
    changes: scaled(fit.influence, -1),
  };
}

/** The jackknife's scaled deviations take the place of the influence vectors, so that joint tests use it too. */
export async function assessLevels(
  { panel, options, units }: Setting,
  fits: ExpectileFit[],
  model: Model,
  job: Job,
): Promise<Level[]> {
  const [n, isJackknife] = [panel.starts.length - 1, options.standardErrors === 'jackknife'];
  const cells = n * panel.x.data.length;
  if (isJackknife && cells * fits.length > REFIT_CELLS.jackknife)
    throw new Refusal(
      `The jackknife would need ${count(n * fits.length, 'refit')}. With this many, the sandwich is accurate: choose that.`,
      'standardErrors',
    );
  const levels: Level[] = [];
  for (const fit of fits) {
    const { tau, coefficients, residuals } = fit;
    const isWanted =
      isJackknife ||
      (options.diagnostics && cells <= REFIT_CELLS.diagnostics && spread(fits, MOST_DIAGNOSED).includes(fit));
    const refits = isWanted
      ? await job.map(
          deletionTask,
          { panel, model, tau, coefficients, residuals },
          n,
          `Refitting without each ${units.noun === 'case' ? 'row' : 'patient'}`,
        )
      : [];
    if (isJackknife && refits.includes(null))
      throw new Refusal(
        `The model cannot be fitted without ${unitsAt(units, [refits.indexOf(null)])[0].name}, ` +
          'so there is no jackknife. Merge rare categories, or choose the sandwich.',
        'standardErrors',
      );
    if (!isWanted || refits.includes(null)) {
      levels.push(bySandwich(fit, options.level));
      continue;
    }
    const changes = fromRows(refits.map((beta) => beta!.map((value, j) => value - coefficients[j])));
    const centres = coefficients.map((_, j) => mean(columnAt(changes, j)));
    const influence = isJackknife
      ? matrixOf(n, changes.cols, (i, j) => Math.sqrt((n - 1) / n) * (centres[j] - entry(changes, i, j)))
      : fit.influence;
    levels.push({ ...bySandwich({ ...fit, influence }, options.level), changes, isRefitted: true });
  }
  return levels;
}

export function influencePart({ units, coefficients }: Setting, all: Level[]): Part {
  const [noun, section] = [units.noun === 'case' ? 'row' : 'patient', 'influence' as const];
  const parts = spread(all, MOST_DIAGNOSED).flatMap(({ tau, changes, covariance, isRefitted }) => {
    const free = indices(covariance.rows).filter((j) => entry(covariance, j, j) > 0);
    const information = invertPositiveDefinite(submatrix(covariance, free, free));
    if (!changes || !information) return [];
    const moves = submatrix(changes, null, free);
    const distances = Float64Array.from(
      indices(changes.rows),
      (i) => quadraticForm(information, rowOf(moves, i)) / free.length,
    );
    // The distances average about 1/n, and 4/n is Cook's usual cut-off.
    const benchmark = Math.max(4 / changes.rows, mean(distances) + 3 * standardDeviation(distances));
    const [flagged, how] = [
      exceeding(distances, benchmark),
      isRefitted ? 'by refitting' : 'by one Newton step',
    ];
    const figure = indexPlot(units, {
      id: `cook-${tau}`,
      title: `How much each ${noun} moves the ${tau} expectile`,
      caption:
        `The joint move of the coefficients without the ${noun}, found ${how}. ` +
        'The line is the mean plus three standard deviations, and at least 4/n.',
      label: 'Cook distance',
      values: distances,
      benchmark,
      section,
    });
    const heading = {
      id: `${units.noun}s-influence-${tau}`,
      title: `Influence on the ${tau} expectile`,
      note: `The change in each coefficient without the ${noun}, ${how}.`,
      section,
      supplementary: true,
    };
    const table = makeTable(heading, distances, [
      units.noun === 'case'
        ? ['row', 'Row', (_, i) => units.rows[i], 'integer']
        : ['subject', 'Patient', (_, i) => units.ids[i], 'id'],
      ['cook', 'Cook distance', (distance) => distance],
      ...coefficients.map((coefficient, j): ColumnSpec<number> => [
        `change${j + 1}`,
        coefficientLabel(coefficient),
        (_, i) => entry(changes, i, j),
      ]),
      ['flagged', 'Flagged', (distance) => distance > benchmark],
    ]);
    return [{ figure, table, flagged: flagged.map((i) => ({ i, size: distances[i] })) }];
  });
  if (parts.length === 0)
    return { checks: [{ level: 'info', message: 'Influence is not assessed for this fit.' }] };
  const ranked = parts.flatMap(({ flagged }) => flagged).sort((a, b) => b.size - a.size);
  return {
    figures: parts.map(({ figure }) => figure),
    tables: parts.map(({ table }) => table),
    influential: unitsAt(units, [...new Set(ranked.map(({ i }) => i))]),
  };
}
