import { predictionTail } from '../../../models/quantile/bands';
import { jointCovariance, localDensities } from '../../../models/quantile/covariance';
import { equalSlopesTest } from '../../../models/quantile/equal-slopes';
import { type QuantileModel, fitModel, isCoarse } from '../../../models/quantile/model';
import type { Check } from '../../../report/result';
import { count, formatPercent, listOf, pPhrase } from '../../../report/words';
import { type Setting, levelsPhrase, thinTailCheck } from '../common/setting';
import { BOOTSTRAPS, type Options } from './definition';
import { methodOf } from './intervals';
import type { Entry, Prediction } from './tables';

const QUARTILES = [0.25, 0.5, 0.75];
const REJECTS_BELOW = 0.05;

/** The test of equal slopes at the quartiles, where the intervals rest on constant spread. */
function spreadCheck({ data, design }: Setting, options: Options): Check[] {
  const slopes = design.terms.flatMap(({ columns }) => columns);
  if (options.spread === 'varying' || BOOTSTRAPS.includes(options.method) || slopes.length === 0) return [];
  const models = QUARTILES.map((tau) => fitModel(data, tau));
  const sandwiches = models.map((model) => localDensities(model).sandwich).filter((sandwich) => !!sandwich);
  const p =
    sandwiches.length === models.length
      ? equalSlopesTest(models, jointCovariance(models[0], sandwiches), slopes).p
      : NaN;
  if (Number.isNaN(p))
    return [
      {
        level: 'info',
        message:
          'The intervals take the spread as constant. There are too few cases, or too many ties, to test that.',
      },
    ];
  const test = `test of equal slopes at the quartiles, ${pPhrase(p)}`;
  if (p >= REJECTS_BELOW)
    return [
      {
        level: 'ok',
        message: `There is no clear sign that the spread changes with the predictors (${test}).`,
      },
    ];
  const scope = options.scope === 'pointwise' ? '' : ', for one patient at a time';
  const message =
    `The spread changes with the predictors (${test}), so the confidence intervals are too narrow in ` +
    `some places and too wide in others. Choose varying spread${scope}.`;
  return [{ level: 'warning', message }];
}

function predictionCheck({ data }: Setting, predictions: Prediction[], options: Options): Check[] {
  const { rows: n, cols: k } = data.space.x;
  const { tail } = predictionTail(options.level, options.newCases, options.correction, n, k);
  if (predictions.length === 0 || n * tail >= k) return [];
  const effect = predictions.some(({ lower }) => lower === -Infinity)
    ? 'cannot be set'
    : 'miss more patients than they should';
  const message =
    `With ${count(n, 'case')} and ${count(k, 'coefficient')}, ${formatPercent(options.level, 5)} ` +
    `prediction limits ${effect}: at least ${count(Math.ceil(k / tail - 1e-9), 'case')} are needed. ` +
    'Lower the confidence level, or simplify the model.';
  return [{ level: 'warning', message }];
}

export function bandChecks(
  setting: Setting,
  models: QuantileModel[],
  found: { entries: Entry[]; predictions: Prediction[]; wereSorted: boolean; lost: number },
  options: Options,
): Check[] {
  const { entries, predictions, wereSorted, lost } = found;
  const method = methodOf(options);
  const checks: Check[] = [];
  const add = (applies: boolean, level: Check['level'], message: string) =>
    applies && checks.push({ level, message });
  const share = (applies: (entry: Entry) => boolean) => entries.filter(applies).length;
  const ofListed = (some: number) => `${some} of the ${count(entries.length, 'listed interval')}`;
  const outside = [...new Set(entries.filter(({ row }) => row.isOutside).map(({ row }) => row.name))];
  add(
    outside.length > 0,
    'warning',
    `The data do not reach ${listOf(outside, 3)}. Values there extend the curves beyond the evidence.`,
  );
  add(
    method === 'direct' && options.scope.startsWith('all-x'),
    'warning',
    'Direct bands for whole curves are too narrow in small samples: ' +
      'with 50 cases, 90% bands covered about 70 to 80% of the time. Prefer parallel bands.',
  );
  add(
    method === 'backward',
    'warning',
    'Backward bootstrap intervals tend to be too narrow. Prefer the percentile bootstrap.',
  );
  const open = share(({ lower, upper }) => lower === -Infinity || upper === Infinity);
  add(
    open > 0,
    'warning',
    `In ${ofListed(open)} one limit is open (∞): there are too few cases out there to set it.`,
  );
  const missing = share(({ lower }) => Number.isNaN(lower));
  const cure = BOOTSTRAPS.includes(method)
    ? 'most replicates had no fit. Choose automatic intervals'
    : 'the density of the outcome could not be estimated there. The percentile bootstrap needs none';
  add(missing > 0, 'warning', `${ofListed(missing)} could not be found: ${cure}.`);
  const replaced = share(({ isReplaced }) => isReplaced);
  add(
    replaced > 0,
    'info',
    `In ${ofListed(replaced)} the direct limits did not enclose the estimate, ` +
      `so ${options.spread === 'varying' ? 'sandwich' : 'parallel'} limits stand in for them.`,
  );
  add(
    predictions.some(({ isReplaced }) => isReplaced),
    'warning',
    'Some prediction limits crossed. There, those of the average patient are used, moved along the median.',
  );
  add(wereSorted, 'info', 'Some fitted quantiles crossed, and have been put in order.');
  add(
    lost > 0,
    lost > 0.05 ? 'warning' : 'info',
    `${formatPercent(lost, 2)} of the bootstrap replicates had no finite fit and were left out; this narrows the intervals.`,
  );
  const coarse = models.filter(isCoarse).map(({ tau }) => tau);
  add(
    coarse.length > 0,
    'warning',
    `${setting.outcome} has many ties at ${levelsPhrase(coarse)}. Its quantiles move in jumps, and an interval can shrink to one value.`,
  );
  return [
    ...checks,
    ...spreadCheck(setting, options),
    ...thinTailCheck(
      setting,
      models.map(({ tau }) => tau),
    ),
    ...predictionCheck(setting, predictions, options),
  ];
}
