/** The summary and the methods paragraph. */
import type { Coefficient } from '../../../formula/design';
import { type Algorithm, chooseAlgorithm } from '../../../models/quantile/fit';
import {
  capitalize,
  count,
  estimatePhrase,
  formatPercent,
  listOf,
  quantileName,
  withUnit,
  namedLevel,
} from '../../../report/words';
import { associationNote, coefficientSentences, whereItHolds } from '../../present/coefficients';
import { type Setting, levelsPhrase } from '../common/setting';
import type { Options } from './definition';
import { type Method, bootstrapSettings } from './inference';
import type { Reported } from './reported';

/** The summary tells this many coefficients, at this many quantiles; the table has them all. */
const MOST_TOLD = 4;
const MOST_LEVELS_TOLD = 3;

const ALGORITHMS: Record<Algorithm, string> = {
  simplex: 'the simplex method (Barrodale and Roberts 1973)',
  'interior-point': 'an interior-point method (Portnoy and Koenker 1997) finished by simplex steps',
  preprocessing:
    'the simplex method (Barrodale and Roberts 1973) with preprocessing (Portnoy and Koenker 1997)',
};

const BOOTSTRAPS = {
  pairs: 'resampling rows',
  weights: 'exponential case weights',
  pwy: 'the method of Parzen, Wei and Ying (1994)',
  cluster: 'the wild gradient bootstrap over clusters (Hagemann 2017)',
  wild: 'the wild bootstrap (Feng, He and Hu 2011)',
  'm-out-of-n': 'rescaled m-out-of-n resampling',
};

const NOTES: Record<Method, string> = {
  rank: 'Intervals and P values are from the rank-score test, so an interval need not be symmetric; the SE is the sandwich (nid) estimate.',
  nid: 'SEs, intervals and P values are from the sandwich (nid) formula.',
  iid: 'SEs, intervals and P values assume equal spread (iid).',
  kernel: 'SEs, intervals and P values are from the kernel sandwich.',
  bootstrap:
    'Intervals are bootstrap percentiles; P values use the bootstrap SE, so the two can disagree in a close case.',
  ald: 'SEs, intervals and P values are from the Laplace likelihood, and are usually too small.',
};

/** One sentence for each method in use, saying where it is used if there are several. */
function byMethod(fits: Reported[], sentence: (method: Method) => string): string {
  const methods = [...new Set(fits.map(({ level }) => level.method))];
  const where = (method: Method) =>
    `At ${levelsPhrase(fits.filter(({ level }) => level.method === method).map(({ tau }) => tau))}: `;
  return methods.map((method) => (methods.length > 1 ? where(method) : '') + sentence(method)).join(' ');
}

export function intervalNote(fits: Reported[]): string {
  return byMethod(fits, (method) => NOTES[method]);
}

function contrastPhrase(
  { kind, name, variables, level, reference, unit }: Coefficient,
  outcome: string,
): string {
  if (kind === 'interaction') return `The interaction ${name} adds to ${outcome}`;
  if (kind === 'number')
    return `For each ${unit ? withUnit('1', unit) : '1 unit'} higher ${name}, ${outcome} differs by`;
  if (reference === undefined) return `For ${namedLevel(variables[0], level)}, the baseline ${outcome} is`;
  return `For ${namedLevel(variables[0], level)} compared with ${reference}, ${outcome} differs by`;
}

export function summarize(
  { design, sample, outcome }: Setting,
  fits: Reported[],
  options: Options,
  tests: string[],
): string[] {
  const { coefficients } = design;
  const unit = sample.unit(outcome);
  const closing = design.terms.length > 0 ? [associationNote(design.terms.length)] : [];
  const shown = fits.length > MOST_LEVELS_TOLD ? [fits[0], fits[fits.length >> 1], fits.at(-1)!] : fits;
  if (fits.length === 1 || design.terms.length === 0) {
    const sentences = shown.flatMap(({ tau, estimates }) =>
      coefficientSentences(coefficients, estimates, {
        quantity: `${quantileName(tau)} of ${outcome}`,
        level: options.level,
        unit,
      }),
    );
    return [...sentences, ...tests, ...closing];
  }
  const told = [...coefficients.keys()].filter(
    (j) => !['intercept', 'spline'].includes(coefficients[j].kind),
  );
  const sentences = told.slice(0, MOST_TOLD).map((j) => {
    const amounts = shown.map(
      ({ tau, estimates }) =>
        `${estimatePhrase(estimates[j], options.level, unit)} at the ${quantileName(tau)}`,
    );
    const where = whereItHolds(coefficients[j]);
    return `${contrastPhrase(coefficients[j], outcome)} ${listOf(amounts)}${where}.`;
  });
  if (told.length > MOST_TOLD)
    sentences.push(`The table gives the other ${count(told.length - MOST_TOLD, 'coefficient')}.`);
  const curved = [...new Set(coefficients.filter(({ kind }) => kind === 'spline').map(({ term }) => term))];
  if (curved.length > 0)
    sentences.push(
      `Read the curve of ${listOf(curved)} from the figure: its pieces have no meaning one by one.`,
    );
  return [...sentences, ...tests, ...closing];
}

function intervalMethod(method: Method, setting: Setting, options: Options): string {
  const intervals = `${formatPercent(options.level, 5)} confidence intervals`;
  const rule = `the ${options.bandwidth === 'bofinger' ? 'Bofinger' : 'Hall-Sheather'} bandwidth`;
  const spread = options.spread === 'varying' ? 'allowing unequal spread' : 'in its iid form';
  const sentences: Record<Method, string> = {
    rank: `${intervals} (${options.rankLimits} limits) and P values came from the rank-score test ${spread} (Koenker 1994).`,
    nid: `${intervals} and P values used the sandwich covariance of Hendricks and Koenker (1992) with ${rule}.`,
    iid: `${intervals} and P values assumed identically distributed errors, with ${rule}.`,
    kernel: `${intervals} and P values used the kernel sandwich of Powell (1991) with ${rule}.`,
    ald: `${intervals} and P values used the empirical information of the asymmetric Laplace likelihood.`,
    bootstrap:
      `${intervals} were percentiles of ${count(options.replicates, 'bootstrap replicate')} by ` +
      `${BOOTSTRAPS[bootstrapSettings(setting, options).method]} (seed ${options.seed}).`,
  };
  return sentences[method];
}

export function describeMethods(
  setting: Setting,
  fits: Reported[],
  options: Options,
  done: { slopes: boolean; influence: boolean },
): string {
  const { outcome, data } = setting;
  const terms = options.predictors.length > 0 ? `on ${listOf(options.predictors, 30)}` : 'with no predictors';
  const algorithm =
    ALGORITHMS[options.algorithm === 'auto' ? chooseAlgorithm(data.space.x) : options.algorithm];
  const levels = capitalize(levelsPhrase(fits.map(({ tau }) => tau)));
  return [
    `${levels} of ${outcome} ${fits.length > 1 ? 'were' : 'was'} modelled by linear quantile ` +
      `regression (Koenker and Bassett 1978) ${terms} in ${count(data.y.length, 'case')}, using ${algorithm}.`,
    options.weights &&
      `Rows were ${options.weightKind === 'frequency' ? 'counted as often as given in' : 'weighted by'} ${options.weights}.`,
    options.constraints.length > 0 && `The coefficients were constrained by ${listOf(options.constraints)}.`,
    byMethod(fits, (method) => intervalMethod(method, setting, options)),
    done.slopes &&
      'Equality of slopes across quantiles was examined with a Wald test (Koenker and Bassett 1982).',
    done.influence &&
      'Influence was assessed by the displacement of the asymmetric Laplace likelihood on deleting ' +
        'each case, by the one-step distances of Benites, Lachos and Vilca (2015), ' +
        'and by local influence (Cook 1986) on a kernel-smoothed likelihood.',
  ]
    .filter(Boolean)
    .join(' ');
}
