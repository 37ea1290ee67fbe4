/** Reads the numbers that the curve-fitting reference cases name out of a result of `nonlinear-regression`. */
import type { Result } from '../report/result';
import { type CaseContext, type Obtained, rowsOf } from './suite';

const SYMBOLS: Record<string, string> = { 'σ²': 'sigma2', λ: 'lambda', ν: 'nu', γ: 'gamma', ρ: 'rho' };

/** Switches off what a case does not look at. */
export const FIT_ONLY = {
  diagnostics: false,
  compare: false,
  scaleTest: false,
  profiles: false,
  simulations: 0,
};

const CASE_COLUMNS: Record<string, Record<string, string>> = {
  cases: {
    weight: 'weight u',
    pearson: 'Pearson residual',
    quantileResidual: 'quantile residual',
    martingale: 'martingale-type residual',
  },
  casesDeletion: {
    cookOneStep: 'one-step GD',
    curveCookOneStep: 'one-step GD for beta',
    displacementOneStep: 'one-step LD',
    cookRefitted: 'refitted GD',
    displacementRefitted: 'refitted LD',
  },
  casesLocal: {
    caseWeightShare: 'case-weight M0',
    scaleShare: 'scale M0',
    responseShare: 'response M0',
    caseWeightDirection: 'case-weight |dmax|',
    scaleDirection: 'scale |dmax|',
  },
};

function influenceValues(result: Result): [string, unknown][] {
  if (!result.options.diagnostics) return [];
  const perCase = Object.entries(CASE_COLUMNS).flatMap(([table, columns]) =>
    rowsOf(result, table).flatMap((row) =>
      Object.entries(columns).map(([id, what]): [string, unknown] => [`${what}, case ${row.row}`, row[id]]),
    ),
  );
  const schemes = ['case-weight', 'scale', 'response'].flatMap((scheme, j): [string, unknown][] => {
    const { maximum, benchmark, above } = rowsOf(result, 'localInfluence')[j];
    return [
      [`${scheme} Cmax`, maximum],
      [`${scheme} benchmark`, benchmark],
      [`${scheme} number of cases above the benchmark`, above],
    ];
  });
  return [...perCase, ...schemes];
}

/** Every value under its name in the reference files, after `prefix`. Linear coefficients are b0, b1 and so on. */
export function curveValuesOf(result: Result, prefix = ''): Obtained {
  const parameters = rowsOf(result, 'standardErrors').flatMap((row, j): [string, unknown][] => {
    const name =
      SYMBOLS[String(row.term).split(' ')[0]] ?? (result.options.curve ? String(row.term) : `b${j}`);
    return [
      [name, row.estimate],
      [`SE ${name} (observed information)`, row.tailsKnown ?? row.observed],
      [`SE ${name} (observed information, tail parameters included)`, row.observed],
      [`SE ${name} (outer product of scores)`, row.outerProduct],
    ];
  });
  // The papers count tail parameters whether or not they were estimated.
  const { logLikelihood, aic, bic, edc, aicSur, extremeSkew } = rowsOf(result, 'fit').at(-1)!;
  const criteria = {
    'log-likelihood': logLikelihood,
    AIC: aic,
    BIC: bic,
    EDC: edc,
    AIC_SUR: aicSur,
    'profile log-likelihood at lambda = -1000': extremeSkew,
  };
  const entries = [...parameters, ...Object.entries(criteria), ...influenceValues(result)];
  return Object.fromEntries(entries.map(([what, value]) => [prefix + what, Number(value ?? NaN)]));
}

/** Runs one model with each set of further options, and names the values "<key>: <what>". */
export async function curveFits(
  { run }: CaseContext,
  model: object,
  fits: Record<string, object>,
): Promise<Obtained> {
  const obtained: Obtained = {};
  for (const [name, options] of Object.entries(fits)) {
    Object.assign(
      obtained,
      curveValuesOf(
        await run('nonlinear-regression', { ...FIT_ONLY, ...model, ...options }),
        name && `${name}: `,
      ),
    );
  }
  return obtained;
}
