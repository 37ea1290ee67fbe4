/** Profile likelihoods: a check on the Wald intervals, and a picture of how well the tails are determined. */
import { profileLimit, tailProfile } from '../../../models/nonlinear/profile';
import { chiSquaredQuantile, criticalValue } from '../../../numeric/distributions';
import type { Figure } from '../../../report/figure';
import { type Check, makeTable } from '../../../report/result';
import { formatPercent, intervalPhrase, listOf } from '../../../report/words';
import { type Inference, estimateColumns } from '../../present/coefficients';
import { type Fitted, type Part, isAffordable } from './fitting';
import { parameterInferences, residualDf } from './inference';
import { TAIL_NAMES } from './wording';

const PASSES_A_PARAMETER = 60;
const PASSES_A_TAIL = 300;
/** A profile limit this many times as far from the estimate as the Wald one means that the latter misleads. */
const MUCH_FARTHER = 2;
/** The plot of a tail's profile shows this much of the fall in log-likelihood. */
const DEEPEST_FALL = 12;

/** `open` names the parameters that the data leave without a limit on one side. */
export function profileIntervals(fitted: Fitted): Part & { open?: string[] } {
  const { fit, likelihood, covariance, options, names, sample, design } = fitted;
  const isQuadratic = design && fitted.limits.censoredCount === 0;
  if (isQuadratic || !isAffordable(fitted, fit.problem, PASSES_A_PARAMETER * names.length)) return {};
  // The adjusted cut-off gives the F-based limits of least squares (Bates and Watts 1988).
  const df = residualDf(fitted);
  const cutoff =
    options.interval === 'wald'
      ? chiSquaredQuantile(options.level, 1)
      : sample.size * Math.log1p(criticalValue(options.level, df) ** 2 / df);
  const rows = names.map((_, j) => {
    const [lower, upper] = [-1, 1].map((side) =>
      fit.atBound.includes(j) ? NaN : profileLimit(likelihood, fit, covariance, j, side, cutoff),
    );
    return { estimate: fit.theta[j], lower, upper };
  });
  const wald = parameterInferences(fitted);
  const misleading = [...names.keys()].filter((j) =>
    (['lower', 'upper'] as const).some(
      (side) => (rows[j][side] - rows[j].estimate) / (wald[j][side] - rows[j].estimate) > MUCH_FARTHER,
    ),
  );
  const told = misleading.map((j) =>
    Number.isNaN(rows[j].lower + rows[j].upper)
      ? names[j]
      : `${names[j]} (${intervalPhrase(rows[j], options.level)})`,
  );
  const warning: Check = {
    level: 'warning',
    message:
      `The data allow a much wider range than the usual interval shows for ${listOf(told, 4)}. ` +
      'Quote these profile-likelihood intervals, and treat what is derived from them with caution.',
  };
  const note =
    'These follow the likelihood itself, so they can be lopsided. ∞ means that the data set no limit on that side; a dash, that none was found.';
  const heading = {
    id: 'profileIntervals',
    title: 'Profile-likelihood intervals',
    note,
    supplementary: misleading.length === 0,
  };
  return {
    summary:
      misleading.length > 0
        ? [
            `Caution: the data say less about ${listOf(misleading.map((j) => names[j]))} than the ` +
              'usual intervals suggest; see the profile-likelihood intervals.',
          ]
        : [],
    checks: misleading.length > 0 ? [warning] : [],
    open: misleading
      .filter((j) => Math.abs(rows[j].lower) === Infinity || rows[j].upper === Infinity)
      .map((j) => names[j]),
    tables: [
      makeTable(heading, rows, [
        ['term', 'Parameter', (_, j) => names[j], 'text'],
        ...estimateColumns((row: Inference) => row, options.level, ['se', 'p']),
      ]),
    ],
  };
}

export function tailProfiles(fitted: Fitted): Part {
  const { fit, likelihood, options } = fitted;
  if (!isAffordable(fitted, fit.problem, PASSES_A_TAIL * fit.tails.length)) return {};
  const figures = fit.tails.map((own, j): Figure => {
    const { id, symbol } = TAIL_NAMES[j];
    const { tails, values } = tailProfile(likelihood, fit, j);
    const best = Math.max(fit.value, ...values.filter(Number.isFinite));
    const shown = [...tails.keys()].filter((i) => values[i] > Math.min(best - DEEPEST_FALL, fit.value - 1));
    return {
      id: `profile-${id}`,
      title: `How well the tail parameter ${symbol} is determined`,
      caption:
        `The best log-likelihood at each value of ${symbol}. ` +
        'Values where the curve is above the horizontal line form its ' +
        `${formatPercent(options.level, 5)} interval.`,
      section: 'assumptions',
      supplementary: true,
      x: { label: `Tail parameter ${symbol}`, scale: 'log' },
      y: { label: 'Profile log-likelihood' },
      layers: [
        { kind: 'line', x: shown.map((i) => tails[i]), y: shown.map((i) => values[i]) },
        { kind: 'rule', y: best - chiSquaredQuantile(options.level, 1) / 2 },
        { kind: 'points', x: [own], y: [fit.value], name: 'Value used', color: 1 },
      ],
    };
  });
  return { figures };
}
