/** Breaks in the errors' variance or autocorrelation, and the refit that allows for them (Marečková 2019, 3.2.6 and 3.2.7). */
import { selectBreaks } from '../../../models/breaks/selection';
import { type Step, StepDesign } from '../../../models/breaks/steps';
import { fromColumns } from '../../../numeric/matrix';
import { mean } from '../../../numeric/summaries';
import { makeTable } from '../../../report/result';
import { formatNumber, listOf } from '../../../report/words';
import type { Part } from '../../present/parts';
import { type Regime, type Setting, regimesOf } from './setting';

/** Squared residuals are very skewed, so the strictest criterion is used. */
const RULES = { corrected: true, criteria: ['ebic', 'ebic'] as ['ebic', 'ebic'], delta: 0 };
/** No regime's variance is taken as less than this share of the overall one, and no correlation as beyond this. */
const LEAST_VARIANCE = 1e-3;
const MOST_CORRELATION = 0.98;

/**
 * Least squares on squared residuals takes single large ones for regimes. The weakest break is dropped until each
 * raises twice the normal log-likelihood by 3 log n.
 */
function keptByLikelihood(candidates: Step[], squares: Float64Array): Step[] {
  const deviance = (from: number, to: number) => (to - from) * Math.log(mean(squares.subarray(from, to)));
  const kept = [...candidates];
  while (kept.length > 0) {
    const gains = kept.map(({ t }, k) => {
      const [from, to] = [kept[k - 1]?.t ?? 0, kept[k + 1]?.t ?? squares.length];
      return deviance(from, to) - deviance(from, t) - deviance(t, to) || 0;
    });
    const weakest = gains.indexOf(Math.min(...gains));
    if (gains[weakest] > 3 * Math.log(squares.length)) break;
    kept.splice(weakest, 1);
  }
  return kept;
}

export function secondStage(
  setting: Setting,
  breaks: Step[],
  residuals: Float64Array,
): { regimes: Regime[]; part: Part } {
  const { series, skipped, options } = setting;
  const isVariance = options.secondStage === 'variance';
  const squares = residuals.map((value) => value * value);
  const design = isVariance
    ? new StepDesign(fromColumns([squares.map(() => 1)]), squares)
    : new StepDesign(fromColumns([residuals.subarray(0, -1)]), residuals.subarray(1));
  const candidates = selectBreaks(design, [0], RULES).breaks;
  const found = isVariance ? keptByLikelihood(candidates, squares) : candidates;
  const path = design.paths(design.refit(found)!).data;
  const least = LEAST_VARIANCE * mean(squares);
  const rho = (t: number) =>
    Math.max(-MOST_CORRELATION, Math.min(MOST_CORRELATION, path[Math.max(0, t - 1)]));
  const whiten = (values: Float64Array) =>
    values.map((value, t) =>
      isVariance
        ? value / Math.sqrt(Math.max(least, path[t]))
        : t > 0
          ? value - rho(t) * values[t - 1]
          : value * Math.sqrt(1 - rho(0) ** 2),
    );
  const what = isVariance ? 'SD of the errors' : 'correlation of successive errors';
  const rows = [0, ...found.map(({ t }) => t)].map((t) => ({
    from: series.when(t + skipped + Number(!isVariance && t > 0)),
    value: isVariance ? Math.sqrt(Math.max(0, path[t])) : path[t],
  }));
  const part = {
    summary: [
      `The ${what} is ` +
        `${listOf(rows.map(({ from, value }) => `${formatNumber(value)}${found.length > 0 ? ` from ${from}` : ' throughout'}`))}. ` +
        'The estimates allow for that; the break dates were found without it.',
    ],
    tables: [
      makeTable({ id: 'second-stage', title: `The ${what}` }, rows, [
        ['from', 'From', ({ from }) => from, 'text'],
        ['estimate', 'Estimate', ({ value }) => value],
      ]),
    ],
    methods:
      `The ${what} was then searched for breaks by extended BIC${isVariance ? ', pruned by likelihood' : ''}, ` +
      'and the regimes were refitted by generalized least squares.',
  };
  return { regimes: regimesOf(setting, breaks, whiten), part };
}
