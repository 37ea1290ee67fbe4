import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { covarianceOf } from '../../../models/nonlinear/covariance';
import { Likelihood } from '../../../models/nonlinear/likelihood';
import type { Findings } from '../../../report/result';
import { count } from '../../../report/words';
import { casesTable } from './case-tables';
import { constantScale, refitCurve, withoutChosenRows } from './constant-scale';
import { diagnostics } from './diagnostics';
import { estimates } from './estimates';
import { familyComparison, fitFamilies, normalityTest } from './families';
import type { Options } from './fields';
import { extremeSkew, failedFindings, failureOf, fitChecks } from './fit-checks';
import { fitTables } from './fit-tables';
import { type Fitted, type Part, chosenErrors, customaryFit, findStarts, fitErrors } from './fitting';
import { profileIntervals, tailProfiles } from './profiles';
import { caseValues, residualPlots } from './residuals';
import { outlierSensitivity } from './sensitivity';
import { setUp } from './setup';
import { inferenceSentence, modelSentences } from './wording';

/** Everything that studies the scatter around the fit. */
async function assess(fitted: Fitted, job: Job): Promise<Part[]> {
  const { options, fit, limits } = fitted;
  const cases = caseValues(fitted);
  const reduced = withoutChosenRows(fitted);
  const scale = constantScale(fitted, reduced);
  const isShifted = options.shiftRow.length > 0;
  const families = options.compare || isShifted ? fitFamilies(fitted, job) : { fits: [fit], skipped: [] };
  const allowances = [
    limits.censoredCount > 0 && `allows for ${count(limits.censoredCount, 'censored value')}`,
    fit.problem.family !== 'normal' &&
      cases.outliers.length > 0 &&
      `gives little weight to ${count(cases.outliers.length, 'outlying row')}`,
  ].filter(Boolean);
  return [
    { summary: allowances.length > 0 ? [`The fit ${allowances.join(' and ')}.`] : [] },
    scale,
    options.compare ? familyComparison(fitted, families, scale.isUneven === true) : {},
    normalityTest(fitted, families.fits),
    await residualPlots(fitted, cases, job),
    options.profiles ? tailProfiles(fitted) : {},
    options.diagnostics ? await diagnostics(fitted, cases, job) : { tables: [casesTable(fitted, cases)] },
    refitCurve(fitted, reduced),
    isShifted ? outlierSensitivity(fitted, families.fits, cases.scales, job) : {},
  ];
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const setup = setUp(sample, options);
  const starts = findStarts(setup);
  const fit = fitErrors(setup, starts, chosenErrors(setup));
  const likelihood = new Likelihood(fit.problem);
  const covariance = covarianceOf(likelihood, fit, options.standardErrors);
  const failure = failureOf({ ...setup, starts }, likelihood, fit, covariance !== null);
  if (failure !== undefined) return failedFindings(setup, fit, failure);

  const fitted = {
    ...setup,
    starts,
    fit,
    likelihood,
    covariance: covariance!,
    customary: customaryFit(setup, starts, fit),
  };
  const profiles = options.profiles && !starts.isExact ? profileIntervals(fitted) : {};
  const extreme = extremeSkew(fitted);
  const parts: Part[] = [
    { summary: profiles.summary },
    estimates(fitted, profiles.open),
    {
      checks: fitChecks(fitted, extreme),
      tables: fitTables(fitted, extreme),
      methods: [...modelSentences(setup, fit), inferenceSentence(fitted)],
    },
    { ...profiles, summary: [] },
    ...(starts.isExact ? [] : await assess(fitted, job)),
  ];
  return {
    summary: parts.flatMap((part) => part.summary ?? []),
    checks: parts.flatMap((part) => part.checks ?? []),
    tables: parts.flatMap((part) => part.tables ?? []),
    figures: parts.flatMap((part) => part.figures ?? []),
    methods: parts.flatMap((part) => part.methods ?? []).join(' '),
    effects: parts.find((part) => part.effects)?.effects,
    influential: parts.find((part) => part.influential)?.influential,
  };
}
