/** Whether the fit can be trusted, and advice where it cannot. */
import { ABOVE, BELOW } from '../../../data/table';
import { curveValues } from '../../../formula/curve';
import { undeterminedParameters } from '../../../models/nonlinear/covariance';
import { type ChosenFit, SMALL_SAMPLE, tailsAtBound } from '../../../models/nonlinear/fit';
import { type Likelihood, layoutOf } from '../../../models/nonlinear/likelihood';
import { extremeSkewLikelihood } from '../../../models/nonlinear/profile';
import { type Check, type Findings, makeTable } from '../../../report/result';
import { count, formatNumber, listOf } from '../../../report/words';
import { limitChecks } from '../limits';
import { likelyCause, shapeChecks } from './curve-advice';
import { curveFigure } from './curve-figure';
import { type Fitted, type Starts, isAffordable } from './fitting';
import { hasFewRows } from './inference';
import type { Setup } from './setup';
import { tailsPhrase, centreName, errorsName, modelSentences, thetaNames } from './wording';

const EXTREME_SKEW_PASSES = 80;

/** Groups of the model in which every value lies beyond a limit on the same side. */
function whollyCensored({ sample, variables, limits, options, design }: Setup): string[] {
  const isFactor = (name: string) =>
    name === options.group ||
    sample.column(name).levels ||
    design?.variables.find((variable) => variable.name === name)?.levels ||
    new Set(sample.numbers(name)).size === 2;
  return variables.filter(isFactor).flatMap((name) => {
    const { levels, members } = sample.factor(name);
    const isWhollyCensored = (rows: Int32Array) =>
      [BELOW, ABOVE].some((side) => rows.every((i) => limits.sides[i] === side));
    return levels.filter((_, g) => isWhollyCensored(members[g])).map((level) => `${name} is ${level}`);
  });
}

/** Why the fit cannot be used; undefined where it can. */
export function failureOf(
  setup: Setup & { starts: Starts },
  likelihood: Likelihood,
  fit: ChosenFit,
  hasCovariance: boolean,
): string | undefined {
  if (fit.collapsed) {
    return (
      'The fit did not converge: the curve passes exactly through some rows and treats all others as ' +
      'outliers. Use normal errors, a larger ν or a simpler curve.'
    );
  }
  const open = Number.isFinite(fit.value)
    ? undeterminedParameters(likelihood, fit, !setup.starts.isExact).map((j) => thetaNames(setup, fit)[j])
    : [];
  if (fit.converged && hasCovariance && open.length === 0) return undefined;
  const groups = whollyCensored(setup);
  const undetermined =
    open.length > 0
      ? `the data do not determine ${listOf(open)} (the likelihood is flat, or keeps rising without end)`
      : 'no best fit was found';
  if (groups.length > 0) {
    return (
      `The fit did not converge: ${undetermined}. ` +
      `Every value is beyond the limit where ${listOf(groups)}, which shows only on which side that ` +
      'group lies. Leave it out or merge it with another.'
    );
  }
  const plateau =
    setup.limits.censoredCount > 0
      ? ' A plateau that lies wholly beyond a detection limit cannot be estimated.'
      : '';
  const cure = setup.model
    ? `${plateau}${likelyCause(setup, open)} Compare the curve with the data in the figure; ` +
      'then try other starting values, fix a parameter at a known value, or choose a simpler curve.'
    : ' Remove a predictor, or use normal errors with constant scatter.';
  return `The fit did not converge: ${undetermined}.${cure}`;
}

/** What is shown in place of results. */
export function failedFindings(setup: Setup, fit: ChosenFit, message: string): Findings {
  const { model, names, limits, options } = setup;
  const heading = {
    id: 'stopped',
    title: 'Where the search stopped',
    note: 'These are not estimates. A value that is huge or tiny points to the parameter at fault.',
  };
  const caption = 'The line is where the search stopped, not a fitted curve.';
  return {
    summary: ['No estimates or intervals are given, because they would not be reliable.'],
    checks: [{ level: 'error', message }, ...limitChecks(limits, options.outcome)],
    tables: [
      makeTable(heading, names, [
        ['term', 'Parameter', (name) => name, 'text'],
        ['value', 'Last value', (_, j) => fit.theta[j]],
      ]),
    ],
    figures: model
      ? [
          curveFigure(setup, model.x, { id: 'curve', title: heading.title, caption }, [
            { dashed: true, at: (profiles) => ({ estimate: curveValues(model.at(profiles), fit.theta) }) },
          ]),
        ]
      : [],
    methods: [...modelSentences(setup, fit), 'The fit did not converge.'].join(' '),
  };
}

function tailChecks({ fit, options, sample, customary }: Fitted): Check[] {
  const values = tailsPhrase(fit);
  const bounds = tailsAtBound(fit);
  const checks: Check[] = [];
  if (fit.remedies.includes('usual tails')) {
    checks.push({
      level: 'warning',
      message: `These data cannot show how heavy the tails are: the estimate ran to an extreme. The customary ${values} was used instead.`,
    });
  } else if (bounds.includes(-1)) {
    checks.push({
      level: 'warning',
      message: `The tails are as heavy as the search allows (${values}). Look for tied values or errors of entry, or transform the outcome.`,
    });
  } else if (bounds.includes(1)) {
    checks.push({
      level: 'info',
      message:
        `The scatter has normal tails: the estimate is at the light end of its range (${values}), ` +
        'so it has no standard error and the fit is in effect the normal one.',
    });
  } else if (fit.tails.length > 0 && fit.freeTails.length === 0 && options.nu === undefined) {
    checks.push({
      level: 'info',
      message:
        `With ${sample.size} rows (fewer than ${SMALL_SAMPLE}), the tails cannot be estimated along ` +
        `with the skewness, so they were fixed at ${values}.`,
    });
  }
  if (customary)
    checks.push({
      level: 'info',
      message:
        `With ${sample.size} rows the heavy tails (${values}) may be chance, ` +
        `so the intervals were widened to take in those with the customary ${tailsPhrase(customary.fit)}.`,
    });
  if (centreName(fit) === 'median')
    checks.push({
      level: 'info',
      message: 'With tails this heavy the outcome has no mean, so the fit describes its median.',
    });
  return checks;
}

/** The profile log-likelihood at |λ| = 1000; NaN where it does not apply. */
export function extremeSkew(fitted: Fitted): number {
  const { problem } = fitted.fit;
  return problem.skew && !problem.penalized && isAffordable(fitted, problem, EXTREME_SKEW_PASSES)
    ? extremeSkewLikelihood(fitted.likelihood, fitted.fit)
    : NaN;
}

function skewChecks({ fit }: Fitted, extreme: number): Check[] {
  if (fit.remedies.includes('penalty')) {
    const message =
      'The skewness has no finite estimate: it runs to infinity. A penalty was used to keep it finite. ' +
      'Compare with symmetric errors, or transform the outcome.';
    return [{ level: 'warning', message }];
  }
  if (!(extreme > fit.logLikelihood)) return [];
  const side = fit.theta[layoutOf(fit.problem).skew] < 0 ? 'minus' : 'plus';
  const values = `${formatNumber(extreme, 4)} against ${formatNumber(fit.logLikelihood, 4)}`;
  const message =
    `This is only a local maximum: the likelihood is higher as the skewness λ goes to ${side} infinity ` +
    `(log-likelihood ${values}). The amount of skewness is poorly determined; ` +
    'try keeping it finite with the penalty, or symmetric errors.';
  return [{ level: 'warning', message }];
}

export function fitChecks(fitted: Fitted, extreme: number): Check[] {
  const { fit, starts, limits, options, names, sample, model } = fitted;
  const bound = names.filter((_, j) => fit.atBound.includes(j));
  const isNormal = fit.problem.family === 'normal' && !fit.problem.skew && limits.censoredCount === 0;
  const guessed =
    Object.keys(options.start).length > 0 && !model?.library
      ? names.filter((name, j) => !(name in options.start) && model!.parameters[j].base === name)
      : [];
  const notes: [boolean, Check['level'], string][] = [
    [true, 'ok', `The fit converged, with ${errorsName(fit)} errors.`],
    [
      starts.isExact,
      'warning',
      'The curve passes through every point, up to rounding, so there is no scatter to study. Check that the outcome was measured and not computed.',
    ],
    [
      starts.leastSquares.restarted,
      'info',
      'The starting values given led to no fit, or to a worse one, so automatic starting values were used.',
    ],
    [
      guessed.length > 0,
      'info',
      `${listOf(guessed)} had no starting value and matched no column, so each was taken as a parameter and started automatically.`,
    ],
    [
      bound.length > 0,
      'warning',
      `${listOf(bound)} ended at the edge of the allowed range, and so has no interval. The other intervals treat it as known.`,
    ],
    [
      !isNormal && hasFewRows(fitted),
      'warning',
      `With ${count(sample.size - limits.censoredCount, 'measured value')} for ` +
        `${count(names.length, 'parameter')}, the intervals are rough and may be too narrow.`,
    ],
    [
      options.interval === 'wald' && sample.size < SMALL_SAMPLE,
      'warning',
      `Plain Wald intervals are too narrow with only ${sample.size} rows. Choose the widened ones.`,
    ],
    [
      options.standardErrors === 'outer-product',
      'warning',
      'Outer-product standard errors can be too small when the scatter is misjudged. Compare them with the others in the table of standard errors.',
    ],
  ];
  return [
    ...notes.filter(([holds]) => holds).map(([, level, message]) => ({ level, message })),
    ...limitChecks(limits, options.outcome),
    ...shapeChecks(fitted),
    ...tailChecks(fitted),
    ...skewChecks(fitted, extreme),
  ];
}
