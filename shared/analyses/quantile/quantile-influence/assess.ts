/** Every influence measure of one fitted quantile. */
import { exceeding } from '../../../influence/benchmarks';
import { type LocalInfluence, localInfluence } from '../../../influence/local';
import type { Job } from '../../../job';
import { positiveBandwidth } from '../../../models/quantile/covariance';
import { type Deletions, exactDeletion } from '../../../models/quantile/deletion';
import type { QuantileModel } from '../../../models/quantile/model';
import {
  type Perturbation,
  type SmoothedFit,
  fitSmoothed,
  perturbationMatrix,
} from '../../../models/quantile/smoothed';
import { columnAt } from '../../../numeric/matrix';
import { indices, pick, selectInPlace, standardDeviation } from '../../../numeric/summaries';
import type { Setting } from '../common/setting';
import type { Options } from '../quantile-regression/definition';

/** Up to this many rows, each is deleted in turn and listed. Above it, only those with most local influence are. */
export const EVERY_CASE_UP_TO = 20_000;
export const SCREENED_CASES = 2000;

/**
 * A displacement of 1 moves the estimates by about one of the likelihood's standard errors. In small samples ordinary
 * cases do that, since the mean displacement is near (k + 1)/n; so a case must also reach this multiple of that.
 */
const LEAST_DISPLACEMENT = 1;
const TIMES_USUAL = 20;

export interface Local {
  scheme: Options['perturbations'][number];
  all: LocalInfluence;
  coefficients: LocalInfluence;
}

export interface Assessment {
  model: QuantileModel;
  sigma: number;
  /** The rows of the model's data that are listed, and the sheet's number for each. */
  cases: Int32Array;
  rows: Int32Array;
  /** Like `benchmark` and `flagged`, these refer to positions in `cases`. */
  deletions: Deletions;
  benchmark: number;
  flagged: number[];
  smoothed: SmoothedFit | null;
  /** Over all the rows. */
  locals: Local[];
}

/** The column of x that the covariate scheme perturbs. */
export function perturbedColumn({ design }: Setting, options: Options): number {
  return design.coefficients.findIndex(
    ({ name, kind }) => kind === 'number' && name === (options.covariate ?? name),
  );
}

function perturbationOf(setting: Setting, scheme: Local['scheme'], options: Options): Perturbation {
  if (scheme === 'case-weight' || scheme === 'scale') return { scheme };
  const column = perturbedColumn(setting, options);
  const sd = standardDeviation(
    pick(scheme === 'response' ? setting.y : columnAt(setting.design.x, column), setting.source),
  );
  const sizes = setting.multipliers.map((multiplier) => multiplier * sd);
  return scheme === 'response' ? { scheme, sizes } : { scheme, sizes, column };
}

function localOf(model: QuantileModel, smoothed: SmoothedFit, perturbation: Perturbation): Local[] {
  const delta = perturbationMatrix(model, smoothed, perturbation);
  const all = localInfluence(delta, smoothed.information);
  const coefficients = localInfluence(delta, smoothed.information, Array.from(indices(delta.cols - 1)));
  return all && coefficients ? [{ scheme: perturbation.scheme, all, coefficients }] : [];
}

/** One copy of each row of the sample; or, where those are too many, the ones with the largest `sizes`. */
function listedCases({ source, sample }: Setting, sizes: () => Float64Array): Int32Array {
  const distinct = indices(source.length).filter((i) => source[i] !== source[i - 1]);
  if (sample.size <= EVERY_CASE_UP_TO) return distinct;
  const values = pick(sizes(), distinct);
  const least = selectInPlace(values.slice(), values.length - SCREENED_CASES);
  let ties = SCREENED_CASES - values.filter((value) => value > least).length;
  return distinct.filter((_, at) => values[at] > least || (values[at] === least && ties-- > 0));
}

export async function assess(
  setting: Setting,
  model: QuantileModel,
  options: Options,
  job: Job,
): Promise<Assessment> {
  const { rows: n, cols: k } = model.space.x;
  const smoothed = fitSmoothed(model, positiveBandwidth(model, options.bandwidth));
  const schemes = [...new Set(options.perturbations)];
  const locals = smoothed
    ? schemes.flatMap((scheme) => localOf(model, smoothed, perturbationOf(setting, scheme, options)))
    : [];
  const cases = listedCases(setting, () => {
    const weights =
      locals.find(({ scheme }) => scheme === 'case-weight') ??
      (smoothed && localOf(model, smoothed, { scheme: 'case-weight' })[0]);
    return weights?.all.curvature ?? model.space.squaredLengths;
  });
  const deletions = await exactDeletion(model, cases, job);
  const benchmark = Math.max(LEAST_DISPLACEMENT, (TIMES_USUAL * (k + 1)) / n);
  const rows = cases.map((i) => setting.sample.rows[setting.source[i]]);
  const flagged = exceeding(deletions.displacement, benchmark);
  return { model, sigma: model.objective / n, cases, rows, deletions, benchmark, flagged, smoothed, locals };
}
