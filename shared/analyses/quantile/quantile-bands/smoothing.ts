/** Lets the curves bend: the plotted predictor becomes a spline, with as many pieces as the data support. */
import { quoteName } from '../../../formula/expression';
import { termColumns } from '../../../formula/terms';
import type { Job } from '../../../job';
import { fitQuantile } from '../../../models/quantile/fit';
import { extent } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Check } from '../../../report/result';
import { count } from '../../../report/words';
import { alongVariable, splitVariable } from '../common/variables';
import { type Setting, prepareSetting } from '../common/setting';
import type { Options } from './definition';

const MOST_PIECES = 8;

/** A curve is tried only with this many cases for each coefficient. */
const CASES_PER_COEFFICIENT = 20;

/** Growth is fastest at first. Where values start below this share of their largest, a square-root axis is tried too. */
const NEAR_ZERO = 0.2;

/** The curve is chosen at the quartiles: outer centiles rest on too few cases to judge it. */
const JUDGED_AT = [0.25, 0.5, 0.75];

/**
 * Schwarz's criterion for the three fits together (Koenker, Ng and Portnoy 1994). They share their cases, so their
 * log losses are averaged.
 */
function criterion({ data: { space, y } }: Setting): number {
  const { rows: n, cols: k } = space.x;
  const logLosses = JUDGED_AT.map((tau) => Math.log(fitQuantile(space, y, tau).objective));
  return logLosses.reduce((total, value) => total + value) / JUDGED_AT.length + (k * Math.log(n)) / (2 * n);
}

function told(setting: Setting, level: Check['level'], message: string): Setting {
  return { ...setting, checks: [...setting.checks, { level, message }] };
}

export function smoothSetting(straight: Setting, options: Options, job: Job): Setting {
  const { sample } = straight;
  const along = alongVariable(straight, options.against);
  if (!along || along.levels) return straight;
  const known = sample.table.columns.map(({ name }) => name);
  const own = options.predictors.filter((term) => termColumns(term, known).includes(along.name));
  if (own.length > 1 || own[0] !== along.name)
    return told(
      straight,
      'info',
      `The terms in ${along.name} were used as written, with no further bending.`,
    );

  const split = splitVariable(straight, along, {});
  const name = quoteName(along.name);
  const [low, high] = extent(sample.numbers(along.name));
  const axes = low >= 0 && low < NEAR_ZERO * high ? [name, `sqrt(${name})`] : [name];
  const sizes = options.pieces ? [options.pieces] : Array.from({ length: MOST_PIECES }, (_, at) => at + 1);
  const splitTerm = options.predictors.find(
    (term) => split && [split.name, `factor(${quoteName(split.name)})`].includes(term),
  );
  const partner = splitTerm && (splitTerm === split?.name ? quoteName(splitTerm) : splitTerm);
  let best: { setting: Setting; score: number; pieces: number; axis: string } | undefined;
  for (const pieces of sizes) {
    job.progress('Choosing the curve', (pieces - sizes[0]) / sizes.length);
    for (const axis of options.pieces === 1 ? [name] : axes) {
      const curve = pieces === 1 ? axis : `spline(${axis}, ${pieces})`;
      const predictors = options.predictors.map((term) => (term === along.name ? curve : term));
      if (partner) predictors.push(`${curve}:${partner}`);
      try {
        const setting = prepareSetting(sample, { outcome: options.outcome, predictors });
        if (pieces > sizes[0] && setting.design.x.cols * CASES_PER_COEFFICIENT > sample.size) continue;
        const score = criterion(setting);
        if (!best || score < best.score) best = { setting, score, pieces, axis };
      } catch (error) {
        // Too few distinct values for this many pieces: a fault only where the user asked for them.
        if (!(error instanceof Refusal) || options.pieces) throw error;
      }
    }
  }
  if (!best)
    return told(straight, 'warning', `There are too few values of ${along.name} to let the curves bend.`);
  const shape = best.pieces === 1 ? 'straight lines' : `splines of ${count(best.pieces, 'piece')}`;
  const axis = best.axis === name ? along.name : `the square root of ${along.name}`;
  const each = partner ? `, separately for each ${split!.name}` : '';
  const why = options.pieces
    ? ''
    : ' This shape was chosen from the data, which the intervals do not allow for.';
  return told(best.setting, 'info', `The curves are ${shape} in ${axis}${each}.${why}`);
}
