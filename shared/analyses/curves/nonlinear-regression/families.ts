/** The error distributions side by side. */
import type { Job } from '../../../job';
import { residualsOf } from '../../../models/nonlinear/cases';
import { type ChosenFit, criteriaOf } from '../../../models/nonlinear/fit';
import { Likelihood, layoutOf } from '../../../models/nonlinear/likelihood';
import type { Family } from '../../../models/nonlinear/mixing';
import { shapiroWilk } from '../../../numeric/shapiro-wilk';
import { type Check, type ColumnSpec, makeRecord, makeTable } from '../../../report/result';
import { capitalize, formatNumber, listOf, pPhrase } from '../../../report/words';
import { ERROR_NAMES } from './fields';
import { CRITERIA_NOTE, criteriaColumns } from './fit-tables';
import { type Fitted, type Part, chosenErrors, fitErrors, isAffordable, problemOf } from './fitting';
import { errorsName } from './wording';

/** Passes over the data that a fit from all its starts takes, roughly. */
const PASSES: Record<Family, number> = { normal: 20, t: 50, slash: 50, contaminated: 300 };
const SKEW_STARTS_FACTOR = 2;
/** A fall in AIC beyond this is clear support (Burnham and Anderson 2002). */
const CLEARLY_LOWER_AIC = 4;

export const isUsable = ({ converged, definite, collapsed }: ChosenFit) =>
  converged && !collapsed && definite;

/** The four families, symmetric and, where skewness was asked for, skewed too. Those that would be slow are left out. */
export function fitFamilies(fitted: Fitted, job: Job): { fits: ChosenFit[]; skipped: string[] } {
  const chosen = chosenErrors(fitted);
  const all = (chosen.skew ? [false, true] : [false]).flatMap((skew) =>
    (Object.keys(ERROR_NAMES) as Family[]).map((family) => ({ ...chosen, family, skew })),
  );
  const skipped: string[] = [];
  const fits = all.flatMap((errors, at) => {
    if (errors.family === chosen.family && errors.skew === chosen.skew) return fitted.fit;
    job.progress('Comparing kinds of scatter', at / all.length);
    const problem = problemOf(fitted, errors);
    if (isAffordable(fitted, problem, PASSES[errors.family] * (errors.skew ? SKEW_STARTS_FACTOR : 1)))
      return fitErrors(fitted, fitted.starts, errors);
    skipped.push(errorsName({ problem }));
    return [];
  });
  return { fits, skipped };
}

export function normalityTest({ limits, fit: chosen }: Fitted, fits: ChosenFit[]): Part {
  const normal = fits.find(
    ({ problem, converged }) => problem.family === 'normal' && !problem.skew && converged,
  );
  const test = normal && shapiroWilk(residualsOf(new Likelihood(normal.problem), normal).quantile);
  if (!test) return {};
  const note =
    'On the quantile residuals of the fit with normal errors. A small P speaks against normal errors.' +
    `${limits.censoredCount > 0 ? ' With censored values the test is approximate.' : ''}`;
  const heading = {
    id: 'normality',
    title: 'Shapiro-Wilk test of normal errors',
    note,
    section: 'assumptions' as const,
    supplementary: true,
  };
  const message =
    `The residuals do not look normal (Shapiro-Wilk ${pPhrase(test.p)}` +
    `${limits.censoredCount > 0 ? ', approximate' : ''}). Student t errors give outliers less weight.`;
  return {
    tables: [
      makeRecord(heading, [
        ['w', 'W', test.w],
        ['p', 'P', test.p, 'p'],
      ]),
    ],
    checks: normal === chosen && test.p < 0.05 ? [{ level: 'warning', message }] : [],
  };
}

/** @param hasUnevenScatter Changing scatter passes for skewness or heavy tails, so it is to be dealt with first. */
export function familyComparison(
  fitted: Fitted,
  { fits, skipped }: ReturnType<typeof fitFamilies>,
  hasUnevenScatter: boolean,
): Part {
  const aic = (fit: ChosenFit) => (isUsable(fit) || fit === fitted.fit ? criteriaOf(fit).aic : Infinity);
  const best = fits.reduce((a, b) => (aic(b) < aic(a) ? b : a));
  const gain = aic(fitted.fit) - aic(best);
  const checks: Check[] = [];
  if (gain > CLEARLY_LOWER_AIC) {
    const cure = hasUnevenScatter
      ? 'Uneven scatter can cause that, so let the scatter change first.'
      : 'Consider choosing them.';
    checks.push({
      // One kind of heavy tails for another seldom changes the curve.
      level: fitted.fit.problem.family === 'normal' ? 'warning' : 'info',
      message: `${capitalize(errorsName(best))} errors fit better than the chosen ones (AIC lower by ${formatNumber(gain)}). ${cure}`,
    });
  } else if (fits.length > 1)
    checks.push({
      level: 'ok',
      message:
        'None of the other kinds of scatter that were compared fits clearly better than the chosen one.',
    });
  if (skipped.length > 0)
    checks.push({
      level: 'info',
      message: `To save time, ${listOf(skipped)} errors were not compared. Choose them as the errors to fit them.`,
    });
  const shown = (fit: ChosenFit) => (aic(fit) < Infinity ? fit : undefined);
  const name: ColumnSpec<ChosenFit> = ['errors', 'Errors', (fit) => capitalize(errorsName(fit)), 'text'];
  const remark = (fit: ChosenFit) =>
    !shown(fit)
      ? 'Did not converge'
      : [
          fit === fitted.fit && 'Chosen',
          fit.problem.penalized && 'Penalised',
          fit.freeTails.length < fit.tails.length && 'Tails fixed',
        ]
          .filter(Boolean)
          .join(', ');
  const section = 'assumptions';
  return {
    checks,
    tables: [
      makeTable({ id: 'families', title: 'Kinds of scatter compared', note: CRITERIA_NOTE, section }, fits, [
        name,
        ['logLikelihood', 'Log-likelihood', (fit) => shown(fit)?.logLikelihood],
        ...criteriaColumns((fit: ChosenFit) => shown(fit) && criteriaOf(fit)),
        ['note', 'Note', remark, 'text'],
      ]),
      makeTable(
        {
          id: 'familyEstimates',
          title: 'Estimates under each kind of scatter',
          section,
          supplementary: true,
        },
        [...fitted.names, 'σ²', ...(fitted.options.skew ? ['λ'] : []), 'ν', 'γ'],
        [
          ['term', 'Parameter', (term) => term, 'text'],
          ...fits
            .filter(shown)
            .map((fit): ColumnSpec<string> => [
              columnId(fit),
              capitalize(errorsName(fit)),
              (term, j) => estimateOf(fit, term, j),
            ]),
        ],
      ),
    ],
    methods: fits.length > 1 ? ['Error distributions were compared by AIC.'] : [],
  };
}

function columnId({ problem }: ChosenFit): string {
  return problem.skew ? `skew${capitalize(problem.family)}` : problem.family;
}

function estimateOf({ problem, theta, tails }: ChosenFit, term: string, j: number): number | undefined {
  const layout = layoutOf(problem);
  return j < layout.scale
    ? theta[j]
    : { 'σ²': Math.exp(theta[layout.scale]), λ: theta[layout.skew], ν: tails[0], γ: tails[1] }[term];
}
