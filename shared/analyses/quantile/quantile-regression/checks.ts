/** What a reader should know before trusting the fit. */
import type { Draws } from '../../../models/quantile/bootstrap';
import { isCoarse } from '../../../models/quantile/model';
import type { Check, CheckLevel } from '../../../report/result';
import { count, formatNumber, listOf, quantileName } from '../../../report/words';
import { type Setting, levelsPhrase, thinTailCheck } from '../common/setting';
import type { Options } from './definition';
import type { Reported } from './reported';

/** With fewer clusters, the cluster bootstrap's intervals are too narrow. */
const FEW_CLUSTERS = 30;

/** Above this share of rows without a density, or of replicates without a fit, a note becomes a warning. */
const NOTABLE_SHARE = 0.05;

function uniquenessCheck({ design }: Setting, fits: Reported[]): Check[] {
  const ranges = fits.flatMap(({ tau, ranges }) =>
    (ranges ?? []).flatMap(([low, high], j) => {
      const digits = Math.min(10, Math.max(3, 2 + Math.ceil(Math.log10(Math.abs(high) / (high - low)))));
      return low < high
        ? `${design.coefficients[j].name} at the ${quantileName(tau)} (${formatNumber(low, digits)} to ${formatNumber(high, digits)})`
        : [];
    }),
  );
  if (ranges.length === 0) return [];
  const message =
    `The best fit is not unique: a range of values fits equally well for ${listOf(ranges, 4)}. ` +
    'This is common with categories; one value is reported, and other programs may give another.';
  return [{ level: 'info', message }];
}

function crossingCheck({ data }: Setting, fits: Reported[], options: Options): Check[] {
  if (fits.length < 2) return [];
  const margin = 1e-9 * fits[0].level.model.simplex.scale;
  let crossed = 0;
  for (let i = 0; i < data.y.length; i++) {
    if (fits.some(({ fit }, at) => at > 0 && fit.residuals[i] > fits[at - 1].fit.residuals[i] + margin))
      crossed++;
  }
  if (crossed === 0) return [{ level: 'ok', message: 'The fitted quantiles are in order for every case.' }];
  const cure = options.rearrange
    ? 'Predictions and plotted lines have been sorted.'
    : 'Choose "Sort quantiles that cross" for predictions, or try a simpler model.';
  return [
    {
      level: 'warning',
      message: `The fitted quantiles cross for ${count(crossed, 'case')}: a higher one lies below a lower one. ${cure}`,
    },
  ];
}

function densityChecks(fits: Reported[]): Check[] {
  return fits.flatMap(({ tau, level: { method, densities, model } }): Check[] => {
    if (!densities.sandwich || densities.crossings === 0 || (method !== 'nid' && method !== 'rank'))
      return [];
    const isNotable = densities.crossings > NOTABLE_SHARE * model.y.length;
    if (method === 'rank' && !isNotable) return [];
    const consequence = isNotable
      ? `, so the ${method === 'nid' ? 'SEs and intervals are rough: prefer rank intervals' : 'SEs are rough; the intervals do not rest on them'}`
      : '';
    const message =
      `At the ${quantileName(tau)} the sandwich formula found no positive density for ` +
      `${count(densities.crossings, 'case')}${consequence}.`;
    return [{ level: isNotable && method === 'nid' ? 'warning' : 'info', message }];
  });
}

function bootstrapChecks(
  { sample }: Setting,
  draws: Draws | undefined,
  { replicates, subject }: Options,
): Check[] {
  const checks: Check[] = [];
  const failed = draws ? replicates - Math.min(...draws.byLevel.map(({ rows }) => rows)) : 0;
  if (failed > 0) {
    const cure = subject
      ? 'Merge rare categories or choose a less extreme quantile'
      : 'The bootstrap with random weights avoids this';
    checks.push({
      level: failed > NOTABLE_SHARE * replicates ? 'warning' : 'info',
      message:
        `${failed} of ${count(replicates, 'replicate')} had no finite fit, ` +
        `as when a rare category is lost, and were left out; this narrows the intervals. ${cure}.`,
    });
  }
  const clusters = subject ? sample.factor(subject).levels.length : 0;
  if (subject) {
    const isFew = clusters < FEW_CLUSTERS;
    const caution = isFew ? ` With fewer than ${FEW_CLUSTERS} they tend to be too narrow.` : '';
    checks.push({
      level: isFew ? 'warning' : 'ok',
      message: `The intervals allow for ${count(clusters, 'cluster')} of ${subject}.${caution}`,
    });
  }
  return checks;
}

export function fitChecks(
  setting: Setting,
  fits: Reported[],
  draws: Draws | undefined,
  options: Options,
): Check[] {
  const at = (
    level: CheckLevel,
    applies: (reported: Reported) => boolean,
    message: (where: string) => string,
  ): Check[] => {
    const levels = fits.filter(applies).map(({ tau }) => tau);
    return levels.length > 0 ? [{ level, message: message(levelsPhrase(levels)) }] : [];
  };
  if (fits[0].level.model.objective === 0) {
    const message =
      `The predictors give ${setting.outcome} exactly (a perfect fit), so there are no intervals, ` +
      'tests or diagnostics. Check whether it was calculated from them.';
    return [{ level: 'warning', message }];
  }
  return [
    { level: 'ok', message: 'Each fit reached the exact minimum.' },
    ...at(
      'warning',
      ({ level }) => level.method === 'ald',
      () =>
        'Intervals from the Laplace likelihood are too narrow unless the errors have that ' +
        'distribution: with normal errors, 95% intervals cover about 80% of the time at the median ' +
        'and 50% at the 10th percentile. Use them only to reproduce a paper.',
    ),
    ...at(
      'warning',
      ({ isConstrained }) => isConstrained,
      (where) =>
        `The constraints change the fit at ${where}. ` +
        'The usual intervals do not hold there, so none is given; ' +
        'tests and diagnostics describe the fit without constraints.',
    ),
    ...at(
      'warning',
      ({ level }) => level.method !== 'rank' && !level.covariance,
      (where) =>
        `At ${where} this method gives no standard errors or intervals: ` +
        'there are too many ties, or too few cases. ' +
        `${options.subject ? 'Simplify the model.' : 'Choose rank intervals.'}`,
    ),
    ...at(
      'info',
      ({ level }) => level.method === 'rank' && !level.covariance,
      (where) =>
        `At ${where} the sandwich formula gives no standard errors (too many ties, ` +
        'or too few cases), so slopes are not compared between quantiles and the rank intervals take ' +
        'the spread as constant.',
    ),
    ...at(
      'warning',
      ({ level }) => isCoarse(level.model),
      (where) =>
        `Many cases lie exactly on the fit at ${where}: ${setting.outcome} has many ties. ` +
        'Its quantiles move in jumps, standard errors based on densities are unreliable, ' +
        'and an interval can shrink to one value.',
    ),
    ...at(
      'warning',
      ({ estimates }) => estimates.some(({ lower, upper }) => lower === -Infinity || upper === Infinity),
      (where) =>
        `At ${where} some intervals are open at one end or both: there are too few cases to set that limit.`,
    ),
    ...thinTailCheck(
      setting,
      fits.map(({ tau }) => tau),
    ),
    ...uniquenessCheck(setting, fits),
    ...crossingCheck(setting, fits, options),
    ...densityChecks(fits),
    ...bootstrapChecks(setting, draws, options),
  ];
}
