/** Exact refits without one patient at a time. */
import type { Job } from '../../../job';
import { type Deletion, deletionTask } from '../../../models/mixed/deletion';
import { type MixedParameters, errorCorrelation } from '../../../models/mixed/parameters';
import { invertPositiveDefinite } from '../../../numeric/cholesky';
import { diagonal, quadraticForm } from '../../../numeric/matrix';
import { type Estimate, waldEstimates } from '../../../numeric/wald';
import { Refusal } from '../../../refusal';
import { type Check, makeTable } from '../../../report/result';
import { listOf, subjectName } from '../../../report/words';
import type { Part } from '../../present/parts';
import { effectLabels } from '../structure';
import type { Analysis } from './parts';

/** One step can understate, so the leading few are refitted even if none is flagged. */
const FEWEST_REFITS = 3;
const MOST_REFITS = 6;
/** Refitting for every subject takes time in the square of their number. */
const MOST_SUBJECTS = 1000;

/** By subject, the most influential first; undefined where the refit failed. `distance` is Cook's, for β. */
export type Refits = Map<number, (Deletion & { distance: number }) | undefined>;

/** @param ranked Subjects from the most influential down. */
export async function refitSubjects(
  { structure, fit, assessment, options }: Analysis,
  ranked: number[],
  flagged: number,
  job: Job,
): Promise<Refits> {
  if (options.deletion === 'all' && ranked.length > MOST_SUBJECTS) {
    throw new Refusal(
      `Refitting without each patient is limited to ${MOST_SUBJECTS} patients. Refit without the most influential only.`,
      'deletion',
    );
  }
  const subjects = ranked.slice(
    0,
    { all: Infinity, none: 0, flagged: Math.min(MOST_REFITS, Math.max(FEWEST_REFITS, flagged)) }[
      options.deletion
    ],
  );
  const input = { data: structure.data, fit, subjects, fullInformation: options.standardErrors === 'full' };
  const deletions = await job.map(deletionTask, input, subjects.length, 'Refitting without single patients');
  const precision = invertPositiveDefinite(assessment.fixedCovariance);
  const distance = ({ beta }: MixedParameters) =>
    precision
      ? quadraticForm(
          precision,
          beta.map((value, j) => value - fit.parameters.beta[j]),
        )
      : NaN;
  return new Map(
    deletions.map((deletion, at) => [
      subjects[at],
      deletion ? { ...deletion, distance: distance(deletion.parameters) } : undefined,
    ]),
  );
}

type Value = Pick<Estimate, 'estimate'> & Partial<Estimate>;

export function refitPart({ structure, fit, estimates, options }: Analysis, refits: Refits): Part {
  const { units, fixedNames } = structure;
  const extra = { none: 0, ar1: 1, exchangeable: 1, dec: 2 }[fit.settings.correlation];
  const names = [
    ...fixedNames,
    ...effectLabels(structure).map((name) => `Variance between patients: ${name}`),
    'Variance of the errors',
    ...['φ1', 'φ2'].slice(0, extra),
  ];
  const valuesOf = (parameters: MixedParameters, fixed: Estimate[]): Value[] => [
    ...fixed,
    ...[...diagonal(parameters.d), parameters.sigma2, errorCorrelation(parameters, 1), parameters.shape].map(
      (estimate) => ({ estimate }),
    ),
  ];
  const before = valuesOf(fit.parameters, estimates);
  const rows = [...refits].flatMap(([subject, refit]) => {
    const after =
      refit &&
      valuesOf(refit.parameters, waldEstimates(refit.parameters.beta, refit.covariance, options.level));
    return after ? names.map((name, j) => ({ subject, name, was: before[j], is: after[j] })) : [];
  });
  const significance = ({ was, is }: { was: Value; is: Value }) => {
    const [earlier, later] = [was, is].map(({ p = 1 }) => p < 1 - options.level);
    return earlier === later ? '' : later ? 'Becomes significant' : 'No longer significant';
  };
  const failed = [...refits]
    .filter(([, refit]) => !refit)
    .map(([subject]) => subjectName(units.ids[subject]));
  const checks: Check[] =
    failed.length > 0
      ? [
          {
            level: 'warning',
            message: `The model could not be refitted without ${listOf(failed, 4, 'or')}. Part of the fit may rest on that patient alone.`,
          },
        ]
      : [];
  const heading = {
    id: 'deletions',
    title: 'Estimates without one patient at a time',
    section: 'influence',
    supplementary: true,
    note: 'Exact refits. The data are unchanged.',
  } as const;
  const table = makeTable(heading, rows, [
    ['subject', 'Without patient', ({ subject }) => units.ids[subject], 'id'],
    ['term', 'Term', ({ name }) => name, 'text'],
    ['estimate', 'With', ({ was }) => was.estimate],
    ['estimateWithout', 'Without', ({ is }) => is.estimate],
    [
      'change',
      'Change',
      ({ was, is }) => (was.estimate === 0 ? NaN : is.estimate / was.estimate - 1),
      'percent',
    ],
    ['p', 'P with', ({ was }) => was.p, 'p'],
    ['pWithout', 'P without', ({ is }) => is.p, 'p'],
    ['note', 'Of note', significance, 'text'],
  ]);
  return { checks, tables: rows.length > 0 ? [table] : [] };
}
