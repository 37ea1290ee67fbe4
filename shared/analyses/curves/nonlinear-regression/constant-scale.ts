/** Is the scatter the same everywhere? And the fit without chosen rows, with that test repeated. */
import { covarianceOf } from '../../../models/nonlinear/covariance';
import { type ChosenFit, criteriaOf } from '../../../models/nonlinear/fit';
import { Likelihood } from '../../../models/nonlinear/likelihood';
import { type ScaleTest, testScale } from '../../../models/nonlinear/scale-test';
import { chiSquaredUpper } from '../../../numeric/distributions';
import { indices } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { type Check, type ResultTable, makeTable } from '../../../report/result';
import { listOf, pPhrase, rowsPhrase } from '../../../report/words';
import { type Inference, estimateColumns } from '../../present/coefficients';
import { curveFigure } from './curve-figure';
import { fittedTrace, lineAxis } from './estimates';
import { allParameters } from './fit-tables';
import { type Fitted, type Part, chosenErrors, findStarts, fitErrors, isAffordable } from './fitting';
import { hasFewRows } from './inference';
import { setUp } from './setup';

/** Below this many rows both tests reject a true hypothesis about 8 or 9 times in 100, not 5. */
const LIBERAL_BELOW = 100;
/** With very few rows to spare they reject it 15 to 20 times in 100, so only a P below this is worth a warning. */
const CLEAR_P = 0.005;
const TEST_PASSES = 6;

/** The same model without the rows chosen for a refit; undefined where there are none, or it cannot be fitted. */
export function withoutChosenRows(fitted: Fitted): Fitted | undefined {
  const { sample, options } = fitted;
  const chosen = new Set(options.refitWithout);
  if (chosen.size === 0) return undefined;
  try {
    const setup = setUp(sample.subset(indices(sample.size).filter((i) => !chosen.has(sample.rows[i]))), {
      ...options,
      shiftRow: [],
      predict: [],
    });
    if (setup.names.length !== fitted.names.length) return undefined;
    const starts = findStarts(setup);
    const fit = fitErrors(setup, starts, chosenErrors(setup));
    const likelihood = new Likelihood(fit.problem);
    const covariance = fit.converged && covarianceOf(likelihood, fit, 'observed');
    return covariance ? { ...setup, starts, fit, likelihood, covariance } : undefined;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

export function refitCurve(fitted: Fitted, reduced: Fitted | undefined): Part {
  const x = lineAxis(fitted);
  if (!reduced || x === undefined) return {};
  const without = rowsPhrase(fitted.options.refitWithout!, 5);
  const caption = `The solid line uses all rows; the dashed line leaves out ${without}.`;
  const heading = {
    id: 'refit-curve',
    title: `The fit with and without ${without}`,
    caption,
    section: 'influence' as const,
    group: 'Refit without the chosen rows',
  };
  const traces = [
    { name: 'With', at: fittedTrace(fitted, false) },
    { name: 'Without', dashed: true, at: fittedTrace(reduced, false) },
  ];
  return { figures: [curveFigure(fitted, x, heading, traces)] };
}

type Tested = ScaleTest & { rows: string; constant: ChosenFit };

function tested(fitted: Fitted, rows: string): Tested[] {
  const constant = fitted.options.scaleModel
    ? fitErrors(fitted, fitted.starts, { ...chosenErrors(fitted), scaled: false })
    : fitted.fit;
  return constant.converged ? [{ ...testScale(constant, fitted.scale!.z), rows, constant }] : [];
}

function scaleModelTable(fitted: Fitted, { enlarged }: ScaleTest): ResultTable[] {
  if (!enlarged || fitted.options.scaleModel) return [];
  const rows = allParameters(
    fitted,
    enlarged,
    covarianceOf(new Likelihood(enlarged.problem), enlarged, 'observed'),
  );
  const note =
    'The same model with σ² multiplied by exp(ρz), z being what is named beside ρ. Plain Wald intervals.';
  const heading = {
    id: 'scaleModel',
    title: 'The fit with changing scatter',
    note,
    section: 'assumptions' as const,
    supplementary: true,
  };
  return [
    makeTable(heading, rows, [
      ['term', 'Parameter', ({ term }) => term, 'text'],
      ...estimateColumns((row: Inference) => row, fitted.options.level, ['p']),
    ]),
  ];
}

function verdict(fitted: Fitted, p: number, kind: string): Check {
  const { scale, options, sample } = fitted;
  const what = listOf(scale!.names);
  const test = `${kind} ${pPhrase(p)}`;
  if (Number.isNaN(p))
    return { level: 'info', message: `Whether the scatter changes with ${what} could not be tested.` };
  if (p >= CLEAR_P && hasFewRows(fitted))
    return {
      level: 'info',
      message: `There are too few rows to tell whether the scatter changes with ${what} (${test}, unreliable here).`,
    };
  if (p >= 0.05)
    return {
      level: 'ok',
      message: `There is no clear sign that the scatter changes with ${what} (${test}).`,
    };
  const liberal =
    sample.size < LIBERAL_BELOW
      ? ` With fewer than ${LIBERAL_BELOW} rows this test raises false alarms more often than its P suggests.`
      : '';
  if (options.scaleModel)
    return {
      level: 'ok',
      message: `The scatter changes with ${what} (${test}), as the model allows.${liberal}`,
    };
  return {
    level: 'warning',
    message:
      `The scatter seems to change with ${what} (${test}), which can make the intervals wrong. ` +
      `Turn on "Let the scatter change", or use a log outcome.${liberal}`,
  };
}

export function constantScale(fitted: Fitted, reduced: Fitted | undefined): Part & { isUneven?: boolean } {
  const { scale, options, fit } = fitted;
  if (!scale || !options.scaleTest) return {};
  if (!isAffordable(fitted, { ...fit.problem, scale: scale.z }, TEST_PASSES)) {
    return {
      checks: [
        {
          level: 'info',
          message:
            'To save time, constant scatter was not tested. Turn on "Let the scatter change" to estimate how it changes.',
        },
      ],
    };
  }
  const [whole] = tested(fitted, 'All');
  if (!whole) return { checks: [verdict(fitted, NaN, '')] };
  const tests = [
    whole,
    ...(reduced ? tested(reduced, `Without ${rowsPhrase(options.refitWithout!, 5)}`) : []),
  ];
  const pOf = (statistic: number) => (statistic >= 0 ? chiSquaredUpper(statistic, scale.z.cols) : NaN);
  const p = whole.score >= 0 ? pOf(whole.score) : pOf(whole.likelihoodRatio);
  const dropped = reduced
    ? ' Leaving out the rows with the largest residuals hides uneven scatter, so the second line cannot show that it is constant.'
    : '';
  const note =
    `A small P suggests that the scatter changes with ${listOf(scale.names)}. ` +
    `A negative score statistic has no P: read the likelihood ratio (LR).${dropped}`;
  const table = makeTable(
    { id: 'scaleTest', title: 'Test of constant scatter', note, section: 'assumptions' },
    tests,
    [
      ['rows', 'Rows', ({ rows }) => rows, 'text'],
      ['df', 'df', () => scale.z.cols, 'integer'],
      ['score', 'Score', ({ score }) => score],
      ['p', 'P, score', ({ score }) => pOf(score), 'p'],
      ['likelihoodRatio', 'LR', ({ likelihoodRatio }) => likelihoodRatio],
      ['likelihoodRatioP', 'P, LR', ({ likelihoodRatio }) => pOf(likelihoodRatio), 'p'],
      ['logLikelihood', 'Log-likelihood, changing', ({ enlarged }) => enlarged?.logLikelihood],
      ['aicConstant', 'AIC, constant', ({ constant }) => criteriaOf(constant).aic],
      ['aicChanging', 'AIC, changing', ({ enlarged }) => enlarged && criteriaOf(enlarged).aic],
    ],
  );
  const check = verdict(fitted, p, whole.score >= 0 ? 'score test' : 'likelihood-ratio test');
  return {
    summary:
      check.level === 'warning' && p < CLEAR_P
        ? [
            'Caution: the scatter is clearly uneven, so these intervals may be wrong. Turn on "Let the scatter change".',
          ]
        : [],
    checks: [check],
    tables: [table, ...scaleModelTable(fitted, whole)],
    methods: ['Constant scale was examined by a score test and a likelihood-ratio test.'],
    isUneven: check.level === 'warning',
  };
}
