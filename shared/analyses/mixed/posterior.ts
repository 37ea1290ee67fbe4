/** What every Bayesian mixed analysis shows of its chains. */
import { type Matrix, matrixOf } from '../../numeric/matrix';
import { NUISANCE, type Posterior, drawsOf } from '../../numeric/mcmc/chains';
import { autocorrelations, pooled } from '../../numeric/mcmc/mixing';
import { type PosteriorSummary, summarizeDraws } from '../../numeric/mcmc/summary';
import { indices, mean, pick } from '../../numeric/summaries';
import type { Figure } from '../../report/figure';
import { type Check, type ColumnSpec, makeTable } from '../../report/result';
import { count, formatFixed, formatPercent, listOf } from '../../report/words';
import type { Part } from '../present/parts';

/** Past this R-hat for a coefficient the chains describe different distributions (Gelman and Rubin's own, looser limit). */
const RHAT_FAILURE = 1.1;
const TRACE_POINTS = 400;
const LAGS = 30;
const MOST_TRACES = 8;

export interface Chains {
  /** Names the model among others: "Student t", "Median". */
  model: string;
  posterior: Posterior;
  /** Of each quantity in a draw. */
  names: string[];
}

export function summarize(posterior: Posterior, level: number): PosteriorSummary[] {
  return posterior.mixing.map((_, j) => summarizeDraws(drawsOf(posterior, j), level));
}

/** Of the first `size` quantities. */
export function posteriorCovariance(posterior: Posterior, size: number): Matrix {
  const centred = Array.from(indices(size), (j) => {
    const draws = pooled(drawsOf(posterior, j));
    const centre = mean(draws);
    return draws.map((value) => value - centre);
  });
  return matrixOf(size, size, (j, k) => mean(centred[j].map((value, s) => value * centred[k][s])));
}

export function posteriorColumns<Item>(
  of: (item: Item) => PosteriorSummary,
  level: number,
): ColumnSpec<Item>[] {
  const percent = formatPercent(level, 5);
  return [
    ['estimate', 'Posterior mean', (item) => of(item).estimate],
    ['sd', 'SD', (item) => of(item).sd],
    ['median', 'Median', (item) => of(item).median],
    ['lower', `Lower ${percent}`, (item) => of(item).lower],
    ['upper', `Upper ${percent}`, (item) => of(item).upper],
  ];
}

/** @param isReported Chains that disagree in the reported model make the whole result unusable. */
export function mixingCheck({ model, posterior, names }: Chains, isReported = true): Check {
  const { mixing, mixed, sweeps, chains } = posterior;
  const worst = Math.max(...mixing.map(({ rhat }) => rhat));
  const fewest = Math.min(...mixing.map(({ bulkSize }) => bulkSize));
  const record = `largest R-hat ${formatFixed(worst, 3)}, smallest effective sample ${formatFixed(fewest, 0)}`;
  if (mixed) return { level: 'ok', message: `${model}: the ${chains.length} chains agree (${record}).` };
  const lagging = names.filter((_, j) => !(mixing[j].rhat < NUISANCE.rhat));
  const cure = 'Raise the most sweeps, let fewer effects vary between patients, or choose a simpler curve.';
  if (mixing.slice(0, posterior.interest).every(({ rhat }) => rhat < RHAT_FAILURE))
    return {
      level: 'warning',
      message:
        `${model}: the chains have not fully mixed after ${count(sweeps, 'sweep')} (${record}), ` +
        `so ${lagging.length > 0 ? `the results for ${listOf(lagging, 3)}` : 'limits'} could shift in ` +
        `another run. ${cure}`,
    };
  return {
    level: isReported ? 'error' : 'warning',
    message:
      `${model}: the chains did not converge. ` +
      `After ${count(sweeps, 'sweep')} they disagree about ${listOf(lagging, 4)}, ` +
      `so do not use these estimates. ${cure}`,
  };
}

function chainFigures({ model, posterior, names }: Chains, id: string): Figure[] {
  const placement = { section: 'assumptions', group: 'The chains' } as const;
  const slowest = [...names.keys()].sort(
    (a, b) => posterior.mixing[a].bulkSize - posterior.mixing[b].bulkSize,
  );
  const length = posterior.chains[0].rows;
  const shown = indices(Math.min(length, TRACE_POINTS)).map((s, _, all) => (s * length) / all.length);
  const traces = slowest.slice(0, MOST_TRACES).map((j, rank): Figure => ({
    id: `trace${id}-${rank + 1}`,
    title: `Trace of ${names[j]} (${model})`,
    caption: `Chains that have mixed overlap in one even band, with no drift.${rank === 0 ? ' This quantity mixes the most slowly.' : ''}`,
    ...placement,
    supplementary: rank > 0,
    x: { label: 'Sweep after the warm-up' },
    y: { label: names[j] },
    layers: drawsOf(posterior, j).map((draws, chain) => ({
      kind: 'line',
      name: `Chain ${chain + 1}`,
      color: chain,
      x: shown.map((s) => (s + 1) * posterior.thinning),
      y: pick(draws, shown),
    })),
  }));
  const lags = Math.min(LAGS, length >> 1);
  const memory: Figure = {
    id: `autocorrelation${id}`,
    title: `Autocorrelation of the draws (${model})`,
    caption:
      'How alike draws are that lie a few apart, for the slowest quantities. It should fall quickly to zero.',
    ...placement,
    supplementary: true,
    x: { label: 'Lag, in kept draws', integer: true },
    y: { label: 'Autocorrelation' },
    layers: slowest.slice(0, 4).map((j, color) => ({
      kind: 'line',
      name: names[j],
      color,
      x: indices(lags + 1),
      y: autocorrelations(drawsOf(posterior, j), lags),
    })),
  };
  return [...traces, memory];
}

/** A table for all the models, and figures for those that are `drawn`. */
export function chainsPart(all: Chains[], drawn: Chains[]): Part {
  const rows = all.flatMap(({ model, posterior, names }) =>
    names.map((name, j) => ({ model, name, ...posterior.mixing[j] })),
  );
  const table = makeTable(
    {
      id: 'mixing',
      title: 'How well the chains mixed',
      note:
        'R-hat should be below 1.01 for a coefficient, and 1.05 for the rest. ' +
        'An effective sample is the number of independent draws that the chains are worth, ' +
        'in the centre or in the tails.',
      section: 'assumptions',
      group: 'The chains',
      supplementary: true,
    },
    rows,
    [
      ['model', 'Model', ({ model }) => model, 'text'],
      ['parameter', 'Quantity', ({ name }) => name, 'text'],
      ['rhat', 'R-hat', ({ rhat }) => rhat],
      ['effectiveSize', 'Effective sample', ({ bulkSize }) => Math.round(bulkSize), 'integer'],
      ['tailSize', 'In the tails', ({ tailSize }) => Math.round(tailSize), 'integer'],
      ['monteCarloError', 'Monte Carlo error', ({ monteCarloError }) => monteCarloError],
    ],
  );
  const figures = drawn.flatMap((chains, at) => chainFigures(chains, at === 0 ? '' : `-${at + 1}`));
  return { tables: [table], figures };
}

export function chainsSentence({ chains, warmUp, sweeps }: Posterior, seed: number): string {
  return (
    `${chains.length} chains from dispersed starts (seed ${seed}) ran for ${count(sweeps, 'sweep')} ` +
    `each after a warm-up of ${warmUp}; mixing was judged by rank-normalised R-hat and effective ` +
    'sample size (Vehtari and others 2021).'
  );
}
