/** Model comparison and case deletion from the subjects' log-likelihoods at each draw (Lachos, Castro and Dey 2013, 3.2 and 4). */
import { type Job, defineTask } from '../../job';
import { cholesky } from '../../numeric/cholesky';
import { type Matrix, columnAt, rowOf, zeros } from '../../numeric/matrix';
import { type Posterior, drawsOf } from '../../numeric/mcmc/chains';
import { pooled } from '../../numeric/mcmc/mixing';
import { logSumExp } from '../../numeric/special';
import { indices, mean, standardDeviation, sum } from '../../numeric/summaries';
import { covarianceEntries, covarianceFrom } from '../bayes-mixed/model';
import { type MixedData, fixedCount, randomCount, subjectCount } from '../mixed/data';
import type { FamilyName } from './families';
import { type RobustParameters, SubjectLikelihood } from './subject-likelihood';

/** A mode within a twentieth of a standard deviation moves a log-likelihood far less than Monte Carlo error does. */
const MODE_TOLERANCE = 2e-3;
/** Stretches of the chains whose separate LPMLs give its Monte Carlo error. */
const BLOCKS = 20;

export interface Divergences {
  kullbackLeibler: number;
  j: number;
  l1: number;
}

export interface Deletion extends Divergences {
  logCpo: number;
  /** How many equally weighted draws the deletion weights are worth: (Σp)²/Σp². */
  effectiveDraws: number;
}

/** The divergences of a coin with chance p from a fair one: the yardstick of McCulloch (1989) and Peng and Dey (1995). */
export function coinDivergences(p: number): Divergences {
  return {
    kullbackLeibler: -Math.log(4 * p * (1 - p)) / 2,
    j: (p - 0.5) * Math.log(p / (1 - p)),
    l1: 2 * p - 1,
  };
}

const logHarmonicMean = (logs: Float64Array) =>
  Math.log(logs.length) - logSumExp(logs.map((value) => -value));

/** Deleting the subjects whose log-likelihood at each draw is given reweights that draw by p = CPO·exp(−ℓ). */
export function assessDeletion(logLikelihoods: Float64Array): Deletion {
  const logCpo = logHarmonicMean(logLikelihoods);
  const size = logLikelihoods.length;
  let [j, l1, squares] = [0, 0, 0];
  for (const value of logLikelihoods) {
    const p = Math.exp(logCpo - value);
    j += (p - 1) * (logCpo - value);
    l1 += Math.abs(p - 1);
    squares += p * p;
  }
  return {
    logCpo,
    kullbackLeibler: mean(logLikelihoods) - logCpo,
    j: j / size,
    l1: l1 / size,
    effectiveDraws: size ** 2 / squares,
  };
}

export function parametersOfDraw(draw: Float64Array, { mean: curve }: MixedData): RobustParameters {
  const [p, q] = [fixedCount(curve), randomCount(curve)];
  const root = cholesky(covarianceFrom(draw.subarray(p + 1), q, false)) ?? zeros(q, q);
  return {
    beta: draw.subarray(0, p),
    sigma2: draw[p],
    root,
    shape: draw.subarray(p + 1 + covarianceEntries(q, false).length),
  };
}

interface Draws {
  data: MixedData;
  family: FamilyName;
  chains: Matrix[];
  /** Posterior means. Each search for a mode starts from the subject's mean β + b. */
  beta: Float64Array;
  effects: Matrix;
}

function logLikelihoodsAt({ data, family, beta, effects }: Draws, draws: Matrix): Matrix {
  const likelihood = new SubjectLikelihood(data, family, MODE_TOLERANCE);
  const varying = data.mean.kind === 'curve' ? data.mean.random : undefined;
  const [result, b] = [zeros(draws.rows, effects.rows), new Float64Array(effects.cols)];
  for (let s = 0; s < draws.rows; s++) {
    const parameters = parametersOfDraw(rowOf(draws, s), data);
    likelihood.setParameters(parameters);
    for (let i = 0; i < effects.rows; i++) {
      for (let k = 0; k < b.length; k++)
        b[k] =
          effects.data[i * b.length + k] + (varying ? beta[varying[k]] - parameters.beta[varying[k]] : 0);
      result.data[s * effects.rows + i] = likelihood.evaluate(i, b);
    }
  }
  return result;
}

const likelihoodTask = defineTask(
  'robust-mixed-likelihoods',
  (input: Draws) => (chain) => logLikelihoodsAt(input, input.chains[chain]),
);

export interface Criteria {
  subjects: Deletion[];
  /** The subjects of `together`, deleted at once. */
  set?: Deletion;
  lpml: number;
  lpmlError: number;
  dic: number;
  effectiveParameters: number;
}

export async function assessCriteria(
  job: Job,
  { data, family, effects }: Pick<Draws, 'data' | 'family' | 'effects'>,
  posterior: Posterior,
  together: readonly number[],
): Promise<Criteria> {
  const { chains } = posterior;
  const means = Float64Array.from(indices(chains[0].cols), (j) => mean(pooled(drawsOf(posterior, j))));
  const input = { data, family, chains, effects, beta: means };
  const byChain = await job.map(likelihoodTask, input, chains.length, 'Judging each patient’s fit');
  const bySubject = Array.from(indices(subjectCount(data)), (i) =>
    pooled(byChain.map((chain) => columnAt(chain, i))),
  );
  const subjects = bySubject.map(assessDeletion);
  const length = Math.floor(bySubject[0].length / BLOCKS);
  const blocks = Array.from(indices(BLOCKS), (block) =>
    sum(bySubject.map((draws) => logHarmonicMean(draws.subarray(block * length, (block + 1) * length)))),
  );
  const meanDeviance = -2 * sum(bySubject.map(mean));
  const effectiveParameters =
    meanDeviance + 2 * sum(logLikelihoodsAt(input, { rows: 1, cols: means.length, data: means }).data);
  return {
    subjects,
    set:
      together.length > 0
        ? assessDeletion(bySubject[0].map((_, s) => sum(together.map((i) => bySubject[i][s]))))
        : undefined,
    lpml: sum(subjects.map(({ logCpo }) => logCpo)),
    lpmlError: standardDeviation(blocks) / Math.sqrt(BLOCKS),
    dic: meanDeviance + effectiveParameters,
    effectiveParameters,
  };
}
