/** How far each patient moves the fit at each level. */
import { exceeding, meanPlusSd } from '../../../influence/benchmarks';
import { indexPlot, unitsAt } from '../../../influence/figures';
import type { Job } from '../../../job';
import { deletionTask } from '../../../models/quantile-mixed/refits';
import { invertPositiveDefinite } from '../../../numeric/cholesky';
import { entry, fromRows, quadraticForm, rowOf } from '../../../numeric/matrix';
import { type ColumnSpec, makeTable } from '../../../report/result';
import { quantileName } from '../../../report/words';
import { type Part, joinParts } from '../../present/parts';
import { middleLevel } from './estimates';
import type { Level, Setting } from './levels';

/** Patients are flagged above the mean plus this many standard deviations, as in the censored mixed model. */
const BENCHMARK = 3;
const section = 'influence';

async function levelPart(
  { structure, options }: Setting,
  level: Level,
  isShown: boolean,
  job: Job,
): Promise<Part & { flagged: number[] }> {
  const { units, fixedNames, data } = structure;
  const { tau, fit, uncertainty } = level;
  const refits =
    options.deletion === 'all'
      ? await job.map(deletionTask, { data, fit }, units.ids.length, 'Refitting without each patient')
      : undefined;
  const exact =
    refits && fromRows(refits.map((beta) => fit.beta.map((value, j) => (beta ? beta[j] - value : NaN))));
  const information = invertPositiveDefinite(uncertainty?.modelBased ?? level.covariance);
  const refitted =
    exact &&
    information &&
    Float64Array.from(units.ids, (_, i) => quadraticForm(information, rowOf(exact, i)));
  const [distances, changes] = [uncertainty?.distances ?? refitted, exact ?? uncertainty?.changes];
  if (!distances || !changes) return { flagged: [] };
  const benchmark = meanPlusSd(distances, BENCHMARK);
  const flagged = exceeding(distances, benchmark);
  const name = quantileName(tau);
  const figure = indexPlot(units, {
    id: `influence-${tau}`,
    title: `How much each patient moves the ${name}`,
    caption: `The joint move of the estimates when a patient is left out. The line is the mean plus ${BENCHMARK} standard deviations.`,
    label: 'Generalized Cook distance',
    values: distances,
    benchmark,
    section,
    supplementary: !isShown,
  });
  const note = `The change in each coefficient without the patient, ${exact ? 'from a refit' : 'by one Newton step'}.`;
  const table = makeTable(
    {
      id: `subjects-influence-${tau}`,
      title: `Influence on the ${name}`,
      note,
      section,
      supplementary: true,
    },
    distances,
    [
      ['subject', 'Patient', (_, i) => units.ids[i], 'id'],
      ['distance', 'Distance', (distance) => distance],
      !!refitted && ['refitted', 'Refitted, coefficients only', (_, i) => refitted[i]],
      ...fixedNames.map((term, j): ColumnSpec<number> => [
        `change${j + 1}`,
        term,
        (_, i) => entry(changes, i, j),
      ]),
      ['flagged', 'Flagged', (_, i) => flagged.includes(i)],
    ],
  );
  return { flagged, figures: [figure], tables: [table] };
}

export async function influencePart(
  setting: Setting,
  levels: Level[],
  job: Job,
): Promise<Part & { flagged: number[] }> {
  const middle = middleLevel(levels);
  const parts = [];
  for (const level of [middle, ...levels.filter((other) => other !== middle)])
    parts.push(await levelPart(setting, level, level === middle || levels.length <= 3, job));
  if (parts.every(({ figures }) => !figures))
    return {
      flagged: [],
      checks: [
        {
          level: 'info',
          message:
            'Influence was not assessed. With this method, choose to refit without each patient in turn.',
        },
      ],
    };
  const flagged = [...new Set(parts.flatMap((part) => part.flagged))];
  const { tables, figures } = joinParts(parts);
  return {
    tables,
    figures,
    flagged,
    influential: unitsAt(setting.structure.units, flagged),
    methods: 'Each patient’s influence was measured by the generalized Cook distance.',
  };
}
