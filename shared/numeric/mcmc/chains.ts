/** Seeded Markov chains, run side by side and lengthened until they have mixed. */
import { type Job, type Task, defineTask } from '../../job';
import { type Matrix, columnAt, rowOf, submatrix, zeros } from '../matrix';
import { Random } from '../random';
import { indices } from '../summaries';
import { type Draws, type Mixing, assessMixing } from './mixing';

/** Vehtari and others (2021): R-hat below 1.01, which can itself be trusted from 400 effective draws. */
export const RHAT_LIMIT = 1.01;
const LEAST_EFFECTIVE_SIZE = 400;
/** Variances of weakly determined effects have long tails, and would take ten times the sweeps to meet those aims. */
export const NUISANCE = { rhat: 1.05, size: 100 };

const WARM_UP_SWEEPS = 300;
/** A chain stores at most this many draws, or the effective size wanted if that is more. Longer ones are thinned. */
const MOST_KEPT = 2000;
/** A further round aims this far past the length that seems needed, so that it is usually the last. */
const GROWTH = { margin: 1.15, least: 1.3, most: 4 };

export interface Sampler<State> {
  /** @param warmUp The share of the warm-up that is done, while it lasts. Proposals may be tuned only then. */
  sweep(warmUp?: number): void;
  /** The quantities whose draws are kept. */
  draw(): ArrayLike<number>;
  /** Quantities of which only the posterior mean is wanted, such as each subject's effects. */
  latent(): ArrayLike<number>;
  /** Plain data from which the chain can go on. */
  save(): State;
}

export interface ChainSettings {
  seed: number;
  chains: number;
  /** Wanted for the quantities of interest. The others have the aims of NUISANCE. */
  effectiveSize: number;
  /** For each chain, after its warm-up. */
  maxSweeps: number;
}

interface Round<Input, State> {
  input: Input;
  seed: number;
  firstStream: number;
  draws: number;
  thinning: number;
  states?: State[];
}

interface Stretch<State> {
  draws: Matrix;
  latentTotals: Float64Array;
  state: State;
}

export type ChainTask<Input, State> = Task<Round<Input, State>, Stretch<State>>;

/** Call at the top level of a module. Without a state, `build` starts the chain at a dispersed point. It must not change a state. */
export function defineChains<Input, State>(
  name: string,
  build: (input: Input, random: Random, state?: State) => Sampler<State>,
): ChainTask<Input, State> {
  return defineTask(
    name,
    ({ input, seed, firstStream, draws: count, thinning, states }: Round<Input, State>) =>
      (chain) => {
        const sampler = build(input, new Random(seed, firstStream + chain), states?.[chain]);
        for (let sweep = 0; !states && sweep < WARM_UP_SWEEPS; sweep++) sampler.sweep(sweep / WARM_UP_SWEEPS);
        const draws = zeros(count, sampler.draw().length);
        const latentTotals = new Float64Array(sampler.latent().length);
        for (let s = 0; s < count; s++) {
          for (let sweep = 0; sweep < thinning; sweep++) sampler.sweep();
          rowOf(draws, s).set(sampler.draw());
          const latent = sampler.latent();
          for (let j = 0; j < latent.length; j++) latentTotals[j] += latent[j];
        }
        return { draws, latentTotals, state: sampler.save() };
      },
  );
}

export interface Posterior {
  /** A row for each kept draw. */
  chains: Matrix[];
  mixing: Mixing[];
  /** How many quantities, from the first, are of interest. */
  interest: number;
  latentMeans: Float64Array;
  warmUp: number;
  /** Of each chain, after its warm-up. */
  sweeps: number;
  thinning: number;
  /** Whether every R-hat and effective size met its aim before `maxSweeps`. */
  mixed: boolean;
}

export function drawsOf({ chains }: Pick<Posterior, 'chains'>, quantity: number): Draws {
  return chains.map((chain) => columnAt(chain, quantity));
}

const mixingTask = defineTask(
  'chain-mixing',
  (posterior: Pick<Posterior, 'chains'>) => (quantity) => assessMixing(drawsOf(posterior, quantity)),
);

/** How many times longer the chains seem to need to be; at most 1 once they have mixed. */
function shortfall(mixing: Mixing[], interest: number, wanted: number): number {
  const least = Math.min(wanted, LEAST_EFFECTIVE_SIZE);
  const needs = mixing.map(({ rhat, bulkSize, tailSize }, j) =>
    j < interest
      ? Math.max(wanted / bulkSize, least / tailSize, (rhat - 1) / (RHAT_LIMIT - 1))
      : Math.max(NUISANCE.size / bulkSize, (rhat - 1) / (NUISANCE.rhat - 1)),
  );
  return needs.some(Number.isNaN) ? Infinity : Math.max(...needs);
}

function joined(earlier: Matrix | undefined, later: Matrix): Matrix {
  if (!earlier) return later;
  const both = zeros(earlier.rows + later.rows, later.cols);
  both.data.set(earlier.data);
  both.data.set(later.data, earlier.data.length);
  return both;
}

const everyOther = (chain: Matrix) =>
  submatrix(
    chain,
    indices(chain.rows >> 1).map((s) => 2 * s + 1),
    null,
  );

/** @param interest How many quantities, from the first, need the full effective size. */
export async function sampleChains<Input, State>(
  job: Job,
  task: ChainTask<Input, State>,
  input: Input,
  {
    seed,
    chains: count,
    effectiveSize,
    maxSweeps,
    interest,
    stage,
  }: ChainSettings & { interest: number; stage: string },
): Promise<Posterior> {
  let chains: Matrix[] = [];
  let states: State[] | undefined;
  let totals: Float64Array | undefined;
  let [thinning, sweeps, averaged] = [1, 0, 0];
  let wanted = Math.min(maxSweeps, Math.ceil((2 * effectiveSize) / count));
  for (let round = 0; ; round++) {
    for (; wanted / thinning > Math.max(MOST_KEPT, effectiveSize); thinning *= 2)
      chains = chains.map(everyOther);
    const draws = Math.ceil((wanted - sweeps) / thinning);
    const stretches = await job.map(
      task,
      { input, seed, firstStream: round * count, draws, thinning, states },
      count,
      stage,
    );
    chains = stretches.map((stretch, c) => joined(chains[c], stretch.draws));
    states = stretches.map(({ state }) => state);
    for (const { latentTotals } of stretches)
      totals = latentTotals.map((value, j) => value + (totals?.[j] ?? 0));
    sweeps += draws * thinning;
    averaged += draws * count;
    const mixing = await job.map(mixingTask, { chains }, chains[0].cols, stage);
    const need = shortfall(mixing, interest, effectiveSize);
    if (need <= 1 || sweeps >= maxSweeps) {
      const latentMeans = totals!.map((total) => total / averaged);
      return {
        chains,
        mixing,
        interest,
        latentMeans,
        warmUp: WARM_UP_SWEEPS,
        sweeps,
        thinning,
        mixed: need <= 1,
      };
    }
    wanted = Math.min(
      maxSweeps,
      Math.ceil(sweeps * Math.min(GROWTH.most, Math.max(GROWTH.least, GROWTH.margin * need))),
    );
  }
}
