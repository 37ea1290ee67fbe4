/** The errors' own parameters, the measures of fit, and the standard errors by every method. */
import { linearize } from '../../../formula/curve';
import { type Fit, tailScale } from '../../../models/nonlinear/climb';
import { type CovarianceKind, covarianceOf } from '../../../models/nonlinear/covariance';
import { type Criteria, criteriaOf } from '../../../models/nonlinear/fit';
import { layoutOf } from '../../../models/nonlinear/likelihood';
import { type Matrix, entry, scaled } from '../../../numeric/matrix';
import { leastSquares } from '../../../numeric/qr';
import { waldEstimate, waldEstimates } from '../../../numeric/wald';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { formatPercent } from '../../../report/words';
import { type Inference, estimateColumns } from '../../present/coefficients';
import { type Fitted, isLeastSquares } from './fitting';
import type { Setup } from './setup';
import { TAIL_NAMES, thetaNames } from './wording';

const SAME = { to: (x: number) => x, from: (x: number) => x, slope: () => 1 };
const LOGARITHM = { to: Math.log, from: Math.exp, slope: (x: number) => x };

/** Every parameter with its plain Wald interval, made on the scale that it was estimated on. */
export function allParameters(
  setup: Setup,
  fit: Fit,
  covariance: Matrix | null,
): (Inference & { term: string })[] {
  const at = layoutOf(fit.problem).scale;
  function describe(term: string, working: number, j: number, scale: typeof LOGARITHM) {
    const se = (j >= 0 && covariance && Math.sqrt(entry(covariance, j, j))) || NaN;
    const { lower, upper, p } = waldEstimate(working, se, setup.options.level);
    const estimate = scale.from(working);
    return {
      term,
      estimate,
      se: se * scale.slope(estimate),
      lower: scale.from(lower),
      upper: scale.from(upper),
      p: scale === SAME ? p : NaN,
    };
  }
  const working = tailScale(fit.problem);
  return [
    ...thetaNames(setup, fit).map((term, j) => describe(term, fit.theta[j], j, j === at ? LOGARITHM : SAME)),
    ...fit.tails.map((tail, j) => ({
      ...describe(
        TAIL_NAMES[j].symbol,
        working.to(tail),
        fit.freeTails.includes(j) ? fit.theta.length + fit.freeTails.indexOf(j) : -1,
        working,
      ),
      estimate: tail,
    })),
  ];
}

function meaningOf(term: string, { problem, freeTails }: Fit): string {
  if (term === 'σ²')
    return problem.scale.cols > 0
      ? 'Squared scale where its predictors are zero'
      : 'Squared scale of the scatter';
  if (term === 'λ') return 'Skewness (0 is symmetric)';
  if (term.startsWith('ρ')) return 'Change in log σ² for each unit';
  const meaning =
    term === 'γ'
      ? 'Precision of outliers'
      : problem.family === 'contaminated'
        ? 'Share of outliers'
        : 'Tails (smaller is heavier)';
  return freeTails.includes(Number(term === 'γ')) ? meaning : `${meaning}, fixed`;
}

function scatterTable(fitted: Fitted): ResultTable {
  const { fit, names, covariance, options } = fitted;
  const note =
    'Wald intervals, on the log scale for σ² and the tails (logit for shares). ' +
    'σ² is a variance only for normal errors, and cannot be compared between kinds of scatter.';
  return makeTable(
    { id: 'scatter', title: 'Scatter around the fit', note },
    allParameters(fitted, fit, covariance).slice(names.length),
    [
      ['term', 'Parameter', ({ term }) => term, 'text'],
      ['meaning', 'Meaning', ({ term }) => meaningOf(term, fit), 'text'],
      ...estimateColumns((row: Inference) => row, options.level, ['p']),
    ],
  );
}

export function criteriaColumns<Item>(of: (item: Item) => Criteria | undefined): ColumnSpec<Item>[] {
  const titles = { parameters: 'Parameters', aic: 'AIC', bic: 'BIC', edc: 'EDC', aicSur: 'AIC (SUR)' };
  return Object.entries(titles).map(([id, title]) => [
    id,
    title,
    (item) => of(item)?.[id as keyof Criteria],
    id === 'parameters' ? 'integer' : undefined,
  ]);
}

export const CRITERIA_NOTE =
  'Smaller is better. EDC and AIC (SUR) penalise parameters more than AIC does. Compare them only between fits to the same rows and limits.';

function criteriaTable({ fit }: Fitted, extreme: number): ResultTable {
  const counts = [...new Set([fit.freeTails.length, fit.tails.length])];
  const counted =
    counts.length > 1
      ? ' The second line counts the fixed tail parameters too, as is fair if they were chosen by looking at the data.'
      : '';
  return makeTable(
    { id: 'fit', title: 'Measures of fit', note: CRITERIA_NOTE + counted, supplementary: true },
    counts,
    [
      counts.length > 1 && ['counting', 'Counting', (_, i) => (i === 0 ? 'Estimated' : 'All'), 'text'],
      ['logLikelihood', 'Log-likelihood', () => fit.logLikelihood],
      ...criteriaColumns((tailCount: number) => criteriaOf(fit, tailCount)),
      !Number.isNaN(extreme) && ['extremeSkew', 'Log-likelihood at |λ| = 1000', () => extreme],
    ],
  );
}

function standardErrorTable(fitted: Fitted): ResultTable {
  const { fit, likelihood, options } = fitted;
  const by = (kind: CovarianceKind) => allParameters(fitted, fit, covarianceOf(likelihood, fit, kind));
  const [observed, known, outer, sandwich] = (
    ['observed', 'tails-known', 'outer-product', 'sandwich'] as const
  ).map(by);
  const percent = formatPercent(options.level, 5);
  const note =
    'The limits and P are plain Wald ones from the observed information, ' +
    'with no allowance for the sample size. The last columns treat the tail parameters as known.';
  return makeTable(
    { id: 'standardErrors', title: 'Standard errors by each method', note, supplementary: true },
    observed,
    [
      ['term', 'Parameter', ({ term }) => term, 'text'],
      ['estimate', 'Estimate', ({ estimate }) => estimate],
      ['observed', 'SE, observed', ({ se }) => se],
      ['lower', `Lower ${percent}`, ({ lower }) => lower],
      ['upper', `Upper ${percent}`, ({ upper }) => upper],
      ['p', 'P', ({ p }) => p, 'p'],
      fit.freeTails.length > 0 && ['tailsKnown', 'SE, tails known', (_, j) => known[j].se],
      ['outerProduct', 'SE, outer product', (_, j) => outer[j].se],
      ['sandwich', 'SE, sandwich', (_, j) => sandwich[j].se],
    ],
  );
}

/** What least-squares programs print: s²(D′D)⁻¹, with D the Jacobian and s² = RSS/(n − p). */
function leastSquaresTables(fitted: Fitted): ResultTable[] {
  const { fit, likelihood, names, limits, options, sample, starts } = fitted;
  const solved =
    isLeastSquares(fitted, fit.problem) &&
    fit.atBound.length === 0 &&
    leastSquares(linearize(likelihood.mean, fit.theta).jacobian, limits.values);
  if (!solved) return [];
  const { sumOfSquares } = starts.leastSquares;
  const df = sample.size - names.length;
  const rows = waldEstimates(
    fit.theta.subarray(0, names.length),
    scaled(solved.unscaledCovariance, sumOfSquares / df),
    options.level,
    df,
  );
  const note =
    'As least-squares programs print them: from the slopes of the curve and the residual variance.';
  return [
    makeTable(
      { id: 'leastSquares', title: 'Classical least-squares standard errors', note, supplementary: true },
      rows,
      [
        ['term', 'Parameter', (_, j) => names[j], 'text'],
        ...estimateColumns((row: Inference) => row, options.level),
      ],
    ),
    makeTable(
      { id: 'residualScatter', title: 'Least-squares residuals', supplementary: true },
      [sumOfSquares],
      [
        ['sumOfSquares', 'Sum of squares', (squares) => squares],
        ['df', 'Degrees of freedom', () => df, 'integer'],
        ['sd', 'Residual SD', (squares) => Math.sqrt(squares / df)],
      ],
    ),
  ];
}

export function fitTables(fitted: Fitted, extreme: number): ResultTable[] {
  return [
    scatterTable(fitted),
    ...leastSquaresTables(fitted),
    criteriaTable(fitted, extreme),
    standardErrorTable(fitted),
  ];
}
