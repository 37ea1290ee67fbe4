import { isTwoValued, rowOrder } from '../../../models/quantile/columns';
import { type QuantileModel, isCoarse } from '../../../models/quantile/model';
import { optimalRanges } from '../../../models/quantile/tilts';
import { columnAt, entry, matrixOf, rowOf } from '../../../numeric/matrix';
import type { Check } from '../../../report/result';
import { capitalize, count, formatNumber, formatPercent, listOf, rowsPhrase } from '../../../report/words';
import { type Setting, levelsPhrase } from '../common/setting';
import type { Cases } from './cases';
import type { Options } from './definition';
import type { Survey } from './sets';

/** Below this many cases for each predictor, robust distances vary with the seed and flag ordinary cases. */
const CASES_PER_PREDICTOR = 10;

const MOST_TOLD = 14;

/** "0.02 to 0.11", for each unbroken run of flagged sets. */
function flaggedRanges({ sets }: Survey): string[] {
  const runs: [number, number][] = [];
  sets.forEach(({ from, to, isFlagged }, at) => {
    if (isFlagged && sets[at - 1]?.isFlagged) runs.at(-1)![1] = to;
    else if (isFlagged) runs.push([from, to]);
  });
  return runs.map((run) => [...new Set(run.map((tau) => Number(tau.toFixed(3))))].join(' to '));
}

function scopePhrase({ levels }: Survey, { tau }: Options): string {
  return tau.length > 0
    ? `at ${levelsPhrase(levels!)}`
    : levels
      ? 'from the 1st to the 99th percentile'
      : 'across all quantiles';
}

export function summarize({ sample }: Setting, survey: Survey, cases: Cases, options: Options): string[] {
  const { sets, leading, q } = survey;
  const rowsOf = (members: ArrayLike<number>) =>
    Array.from(members, (i) => sample.rows[i]).sort((a, b) => a - b);
  const flagged = sets.filter(({ isFlagged }) => isFlagged).length;
  const passing =
    `Each fit passes exactly through ${q.cols} cases, and ${count(sets.length, 'such set')} ` +
    `${sets.length === 1 ? 'occurs' : 'occur'} ${scopePhrase(survey, options)}.`;
  const verdict =
    flagged === 0
      ? 'None is above the cut-off for leverage.'
      : `Of these, ${flagged} (${formatPercent(flagged / sets.length, 2)}) ` +
        `${flagged === 1 ? 'is' : 'are'} above the cut-off for leverage, ` +
        `at quantiles ${listOf(flaggedRanges(survey), 5)}.`;
  const highest =
    `The highest is ${rowsPhrase(rowsOf(leading[0].cases), 12)}, ` +
    `with ${formatNumber(leading[0].ratio)} times the leverage of an average set.`;
  const { remote, outlying, distances, hats, hatLine } = cases;
  const named = (members: number[]) =>
    members.length > MOST_TOLD
      ? `most of all ${rowsPhrase(rowsOf(members.slice(0, 5)))}`
      : rowsPhrase(rowsOf(members), MOST_TOLD);
  const masked = remote.filter((i) => hats[i] <= hatLine).length;
  const byChance = distances
    ? ` About ${formatNumber(Math.max(1, Math.round(0.025 * q.rows)))} would be by chance.`
    : '';
  const single =
    remote.length === 0
      ? 'No single case is unusual in its predictors.'
      : `${count(remote.length, 'case is', 'cases are')} unusual in ` +
        `${remote.length === 1 ? 'its' : 'their'} predictors: ${named(remote)}.${byChance}` +
        `${masked > 0 ? ` Ordinary hat values miss ${masked} of them.` : ''}`;
  const far =
    outlying.length > 0
      ? [`${count(outlying.length, 'case lies', 'cases lie')} far from the median fit: ${named(outlying)}.`]
      : [];
  return [
    `${passing} ${verdict} ${highest}`,
    single,
    ...far,
    'Leverage is a reason to check records, not to delete them, ' +
      'and a set below the cut-off does not prove a fit safe. ' +
      'To see whether conclusions change, run quantile regression and refit without the unusual rows.',
  ];
}

export function leverageChecks(
  setting: Setting,
  cases: Cases,
  middle: QuantileModel,
  options: Options,
): Check[] {
  const { design, sample, outcome } = setting;
  const checks: Check[] = [];
  const add = (applies: boolean, level: Check['level'], message: string) =>
    applies && checks.push({ level, message });
  const isSimulated = options.cutOff === 'simulated';
  const hasIndicators = design.coefficients.some((_, j) => j > 0 && isTwoValued(columnAt(design.x, j)));
  const { dimensions, distances } = cases;
  add(
    isSimulated,
    'ok',
    'The cut-off is set so that clean data of this size, with normal predictors, raise any flag 5% of the time.',
  );
  add(
    !isSimulated,
    'warning',
    'This cut-off has no known rate of false alarms. ' +
      'With 100 clean cases, the rules 2k/K and ck/K flag some set in nine samples out of ten or more. ' +
      'Prefer the simulated cut-off.',
  );
  add(
    hasIndicators,
    'info',
    'Categories make many sets of cases impossible, which raises the leverage of the rest. ' +
      `${isSimulated ? 'The simulated cut-off allows for that.' : 'This cut-off does not allow for that.'}`,
  );
  add(
    isCoarse(middle) || !!optimalRanges(middle.simplex) || hasDuplicates(setting),
    'info',
    'With duplicate rows, ties or several equally good fits, the set behind a fit is not unique. ' +
      'One is listed, and another order of the rows may give another.',
  );
  add(
    !!distances && sample.size < CASES_PER_PREDICTOR * dimensions,
    'warning',
    `With ${count(sample.size, 'case')} for ${count(dimensions, 'numeric predictor')}, ` +
      'robust distances are unstable and flag ordinary cases. ' +
      `About ${CASES_PER_PREDICTOR * dimensions} are needed.`,
  );
  add(
    !distances,
    'info',
    'There is no outlier map, since ' +
      `${dimensions === 0 ? 'no predictor is continuous' : 'half of the cases share a predictor’s value or lie on one plane'}. ` +
      'Single cases are judged by their hat values.',
  );
  add(
    cases.scale === 0,
    'info',
    `Most values of ${outcome} lie exactly on the median fit, so residuals cannot be scaled or mapped.`,
  );
  add(
    !!options.weights,
    'info',
    'Leverage and residuals are those of the weighted rows, so a large weight alone can flag a case.',
  );
  return checks;
}

function hasDuplicates({ design: { x }, y }: Setting): boolean {
  const by = rowOrder(matrixOf(x.rows, x.cols, (i, j) => (j === 0 ? y[i] : entry(x, i, j))));
  return by.some(
    (i, at) =>
      at > 0 && y[i] === y[by[at - 1]] && rowOf(x, i).every((value, j) => value === entry(x, by[at - 1], j)),
  );
}

export function describeMethods(
  { outcome, sample }: Setting,
  survey: Survey,
  cases: Cases,
  options: Options,
): string {
  const rules = {
    simulated: `the 95th percentile of its largest value in ${count(survey.clean.length, 'simulated data set')} with normal predictors and errors`,
    '2k/K': 'twice its mean over all sets',
    'ck/K': `${survey.multiple} times its mean over all sets`,
    'norm-bound': 'a multiple of its upper bound by norms',
    'trace-bound': 'a multiple of its upper bound by traces',
    'product-bound': 'a multiple of its upper bound by the trace of the product',
  };
  const map = cases.distances
    ? ' Single cases were judged by the robust distance of their continuous predictors (reweighted ' +
      'minimum covariance determinant; Rousseeuw and Van Driessen 1999) and by their scaled residual ' +
      'from the median fit.'
    : ' Single cases were judged by their hat values.';
  return (
    `${capitalize(scopePhrase(survey, options))}, the elemental sets of the quantile regression of ` +
    `${outcome} on ${listOf(options.predictors, 30)} (${count(sample.size, 'case')}) were assessed ` +
    'with the multiple-case leverage statistic T of Ranganai, van Vuuren and de Wet (2014). ' +
    `A set was flagged where T passed ${rules[options.cutOff]}.${map}`
  );
}
