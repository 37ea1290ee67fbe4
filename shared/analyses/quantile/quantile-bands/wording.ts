import type { Scope } from '../../../models/quantile/bands';
import {
  capitalize,
  count,
  estimatePhrase,
  formatNumber,
  formatPercent,
  listOf,
  quantileName,
  withUnit,
} from '../../../report/words';
import { type Setting, levelsPhrase } from '../common/setting';
import type { Placed } from './centiles';
import type { Options } from './definition';
import { methodOf } from './intervals';
import type { Listed } from './listed';
import type { Entry, Prediction } from './tables';

/** The summary tells this many patients or rows. */
const MOST_TOLD = 3;

/** Completes "The intervals hold …". */
export const HOLDS: Record<Scope, string> = {
  pointwise: 'for one patient and one quantile at a time',
  'listed-rows': 'for all the listed rows at once, one quantile at a time',
  'all-x': 'for a whole curve at once, one quantile at a time',
  'all-tau': 'for all quantiles at once, one patient at a time',
  'all-x-and-tau': 'for all curves and quantiles at once',
};

/** "93rd"; a decimal only within one centile of an end. */
function ordinal(fraction: number): string {
  const steps = Math.min(fraction, 1 - fraction) < 0.01 ? 1000 : 100;
  const rounded = Math.min(0.999, Math.max(0.001, Math.round(fraction * steps) / steps));
  return rounded === 0.5 ? '50th' : quantileName(rounded).replace(' percentile', '');
}

function centileSentence({ outcome, sample }: Setting, { patient, centile }: Placed, level: number): string {
  const { estimate, lower, upper } = centile;
  const subject = `${outcome} of ${withUnit(String(Number(patient.value!.toPrecision(6))), sample.unit(outcome))} (${patient.name})`;
  const interval = `${formatPercent(level, 5)} CI`;
  const caution = patient.isOutside
    ? ' This patient is outside the range of the data, so that is unreliable.'
    : '';
  if (estimate === 0)
    return `${subject} is below every fitted centile (${interval} up to the ${ordinal(upper)}).${caution}`;
  if (estimate === 1)
    return `${subject} is above every fitted centile (${interval} from the ${ordinal(lower)} up).${caution}`;
  return `${subject} is on the ${ordinal(estimate)} centile (${interval} ${ordinal(lower)} to ${ordinal(upper)}).${caution}`;
}

function predictionPhrase({ lower, upper }: Prediction, unit: string | undefined, options: Options): string {
  if (!Number.isFinite(upper - lower)) return '';
  const who =
    options.newCases > 1
      ? `The values of ${options.newCases} new patients are all`
      : 'A new patient’s value is';
  return (
    ` ${who} expected between ${formatNumber(lower)} and ${withUnit(formatNumber(upper), unit)} ` +
    `(${formatPercent(options.level, 5)} prediction limits).`
  );
}

export function summarize(
  setting: Setting,
  found: { listed: Listed[]; entries: Entry[]; predictions: Prediction[]; placed: Placed[] },
  levels: number[],
  options: Options,
): string[] {
  const { listed, entries, predictions, placed } = found;
  const { outcome, sample, design } = setting;
  const unit = sample.unit(outcome);
  const patients = listed.filter(({ isPatient }) => isPatient);
  const candidates = patients.length > 0 ? patients : listed;
  const isWhole = patients.length > 0 || listed.length <= MOST_TOLD;
  const told = isWhole
    ? candidates.slice(0, MOST_TOLD)
    : [1, 3].map((quarter) => listed[(quarter * listed.length) >> 2]);
  const toldLevels = levels.length > 3 ? [levels[0], levels[levels.length >> 1], levels.at(-1)!] : levels;
  const sentences = told.flatMap((row) => {
    const values = entries
      .filter((entry) => entry.row === row && toldLevels.includes(entry.tau))
      .map(
        (entry, at) =>
          `the ${quantileName(entry.tau)}${at === 0 ? ` of ${outcome}` : ''} is ${estimatePhrase(entry, options.level, unit)}`,
      );
    const where = design.variables.length > 0 ? `At ${row.name.replace(/^Row/, 'row')}, ` : '';
    const prediction = predictions.find((other) => other.row === row);
    return [
      ...placed
        .filter(({ patient }) => patient === row)
        .map((place) => centileSentence(setting, place, options.level)),
      `${capitalize(where + listOf(values))}.${prediction ? predictionPhrase(prediction, unit, options) : ''}`,
    ];
  });
  const others = listed.length > told.length ? 'The tables give the rest. ' : '';
  return [
    ...sentences,
    `${others}The confidence intervals hold ${HOLDS[options.scope]}, for patients like the ${formatNumber(sample.size)} studied.`,
  ];
}

export function describeMethods(
  { outcome, design, sample }: Setting,
  levels: number[],
  hasCentiles: boolean,
  options: Options,
): string {
  const terms = design.terms.map(({ name }) => name);
  const rule = `the ${options.bandwidth === 'bofinger' ? 'Bofinger' : 'Hall-Sheather'} bandwidth`;
  const replicates = `${count(options.replicates, 'replicate')}`;
  const spread =
    options.spread === 'varying'
      ? `with the shift from the sandwich covariance and ${rule}, allowing unequal spread`
      : 'taking the spread as constant';
  const methods = {
    direct: `were read directly from fits at shifted quantiles (Zhou and Portnoy 1996), ${spread}`,
    parallel:
      'were read from fits at shifted quantiles at the mean of the predictors, ' +
      `and carried parallel to the fit (Zhou and Portnoy 1996), ${spread}`,
    studentized: `were studentized, with the sparsity estimated at ${rule}, ${spread}`,
    percentile: `came from the percentile bootstrap of rows (${replicates})`,
    backward: `came from the backward bootstrap of rows (${replicates})`,
    pwy: `came from the bootstrap of Parzen, Wei and Ying (1994; ${replicates})`,
  };
  const scopes = {
    pointwise: 'Pointwise',
    'listed-rows': 'Bonferroni',
    'all-x': 'Scheffé',
    'all-tau': 'Kolmogorov-type',
    'all-x-and-tau': 'Kiefer-type',
  };
  const corrections = {
    'k/n': 'moved outward in proportion to the number of coefficients per case',
    paper: 'with the correction of Zhou and Portnoy (1996)',
    none: 'without correction',
  };
  return [
    `${capitalize(levelsPhrase(levels))} of ${outcome} ${levels.length > 1 ? 'were' : 'was'} ` +
      'estimated by quantile regression (Koenker and Bassett 1978) ' +
      `${terms.length > 0 ? `on ${listOf(terms, 30)}` : 'with no predictors'} in ` +
      `${count(sample.size, 'case')}.`,
    options.smooth &&
      !options.pieces &&
      'The shape of the natural cubic spline was chosen by Schwarz’s criterion at the quartiles.',
    levels.length > 1 &&
      'Quantiles that crossed were sorted (Chernozhukov, Fernández-Val and Galichon 2010).',
    `${scopes[options.scope]} ${formatPercent(options.level, 5)} confidence limits ${methods[methodOf(options)]}.`,
    options.prediction &&
      `Prediction limits were equal-tailed regression quantiles, ${corrections[options.correction]}.`,
    hasCentiles && 'A patient’s centile was the share of all fitted quantiles below their value.',
  ]
    .filter(Boolean)
    .join(' ');
}
