/** Subject deletion and local influence, on the observed likelihood or the Q-function. */
import { exceeding, meanPlusSd } from '../../../influence/benchmarks';
import { cookDistances, oneStepChanges } from '../../../influence/deletion';
import { SCHEMES, indexPlot, localInfluencePlots, unitsAt } from '../../../influence/figures';
import { localInfluence } from '../../../influence/local';
import type { Job } from '../../../job';
import { completeInformation } from '../../../models/mixed/complete-information';
import { linearizeMean } from '../../../models/mixed/data';
import type { MixedFit } from '../../../models/mixed/fit';
import type { Nudges } from '../../../models/mixed/information';
import { chiSquaredQuantile } from '../../../numeric/distributions';
import { type Matrix, add, scaled } from '../../../numeric/matrix';
import { order, standardDeviation } from '../../../numeric/summaries';
import { type ColumnSpec, type Unit, makeTable } from '../../../report/result';
import { capitalize, listOf, subjectName } from '../../../report/words';
import { type MixedStructure, profileOfRow } from '../structure';
import { numericVariables } from './check';
import type { Options } from './fields';
import { type Part, joinParts } from '../../present/parts';
import type { Analysis } from './parts';
import { refitPart, refitSubjects } from './refits';

/** Among many subjects some always pass the benchmark. One counts as influential only if it also moves the fit by 0.7 standard errors. */
const NOTABLE_DISTANCE = 0.5;
/** A forward step, in SDs of the predictor, for the mean's derivative by it. */
const NUDGE_STEP = 1e-6;
const LOCAL = 'Local influence';

function nudgedVariable(structure: MixedStructure, { perturb, time }: Options): string | undefined {
  const numeric = numericVariables(structure).filter(
    (name) => standardDeviation(structure.sample.numbers(name)) > 0,
  );
  return perturb ?? numeric.find((name) => name !== time) ?? numeric[0];
}

/** The outcome and a predictor are each nudged in units of their standard deviation. */
export function nudgesFor(
  structure: MixedStructure,
  { parameters, effects }: MixedFit,
  options: Options,
): Nudges {
  const { data, sample } = structure;
  const response = standardDeviation(data.y);
  const name = nudgedVariable(structure, options);
  if (name === undefined) return { response };
  const values = sample.numbers(name);
  const step = NUDGE_STEP * standardDeviation(values);
  const moved = structure.at(
    Array.from(values, (value, row) => ({ ...profileOfRow(structure, row), [name]: value + step })),
  );
  const mean = moved.kind === 'linear' && data.mean.kind === 'linear' ? { ...moved, z: data.mean.z } : moved;
  const [before, after] = [data, { ...data, mean }].map((version) =>
    linearizeMean(version, parameters.beta, effects),
  );
  const shift = after.values.map((value, row) => (value - before.values[row]) / NUDGE_STEP);
  return { response, covariate: { shift, design: scaled(add(after.w, before.w, -1), 1 / NUDGE_STEP) } };
}

function localPart({ structure, assessment, options }: Analysis, information: Matrix): Part {
  const { units } = structure;
  const predictor = nudgedVariable(structure, options);
  const { scores, deltas } = assessment;
  const schemes = [
    { id: 'caseWeight', ...SCHEMES['case-weight'], delta: scores },
    { id: 'scale', ...SCHEMES.scale, delta: deltas.scale },
    {
      id: 'randomEffects',
      name: 'own effects',
      nudge: 'letting its own effects vary slightly more or less',
      delta: deltas['random-effects'],
    },
    { id: 'response', ...SCHEMES.response, delta: deltas.response },
    {
      id: 'covariate',
      name: `${predictor} values`,
      nudge: `a small error in its ${predictor}`,
      delta: deltas.covariate,
    },
  ].flatMap(({ delta, ...scheme }) => {
    const local = delta && localInfluence(delta, information);
    if (!local || !(local.maximum > 0)) return [];
    const benchmark = meanPlusSd(local.conformal, options.benchmark);
    return { ...scheme, local, benchmark, above: exceeding(local.conformal, benchmark) };
  });
  const placement = { section: 'influence', group: LOCAL } as const;
  const note =
    'Cmax is the largest curvature. The benchmark for a patient’s share (M) is the mean plus ' +
    `${options.benchmark} SDs: a screen, not a test.`;
  const overview = makeTable(
    { id: 'local-influence', title: 'Sensitivity to small changes', note, ...placement },
    schemes,
    [
      ['scheme', 'What is nudged', ({ name }) => name, 'text'],
      ['cMax', 'Cmax', ({ local }) => local.maximum],
      ['benchmark', 'Benchmark', ({ benchmark }) => benchmark],
      [
        'above',
        'Patients above it',
        ({ above }) =>
          listOf(
            above.map((i) => subjectName(units.ids[i])),
            4,
          ) || 'None',
        'text',
      ],
    ],
  );
  const flagged = new Set(schemes.flatMap(({ above }) => above));
  const shares = makeTable(
    {
      id: 'subjects-local',
      title: 'Each patient’s share of local influence (M)',
      ...placement,
      supplementary: true,
    },
    units.ids,
    [
      ['subject', 'Patient', (id) => id, 'id'],
      ...schemes.map(({ id, name, local }): ColumnSpec<string> => [
        id,
        capitalize(name),
        (_, i) => local.conformal[i],
      ]),
      ['flagged', 'Flagged', (_, i) => flagged.has(i)],
    ],
  );
  const figures = schemes.flatMap(({ id, local, ...scheme }, at) =>
    localInfluencePlots(units, local, {
      id: `local-${id}`,
      scheme,
      multiple: options.benchmark,
      ...placement,
      supplementary: at > 0,
    }),
  );
  return { tables: [overview, shares], figures };
}

export async function influencePart(
  analysis: Analysis,
  job: Job,
): Promise<Part & { influential: Unit[]; standingOut: number[] }> {
  const { structure, assessment, fit, options } = analysis;
  const { units } = structure;
  const information =
    options.information === 'complete' ? completeInformation(fit, assessment) : assessment.information;
  const changes = oneStepChanges({ information, scores: assessment.scores });
  const all = Array.from({ length: information.rows }, (_, j) => j);
  const p = structure.fixedNames.length;
  const [whole, fixed, variances] = [all, all.slice(0, p), all.slice(p)].map((interest) =>
    cookDistances(changes, information, interest),
  );
  // Among a dozen subjects none can pass the mean plus 3 SDs, so Cook's (1977) rule of the median of χ² applies too.
  const benchmark = Math.min(meanPlusSd(whole, options.benchmark), chiSquaredQuantile(0.5, all.length));
  const flagged = exceeding(whole, benchmark);
  const refits = await refitSubjects(analysis, exceeding(whole, 0), flagged.length, job);
  const standingOut = flagged.filter(
    (i) => Math.max(whole[i], refits.get(i)?.displacement ?? 0) > NOTABLE_DISTANCE,
  );
  const note =
    'Cook distances, from one step: how far the estimates would move without the patient. ' +
    'The last two measures come from an exact refit, where one was made.';
  const table = makeTable(
    { id: 'subjects', title: 'Patients in order of influence', section: 'influence', note },
    order(whole.map((distance) => -distance)),
    [
      ['subject', 'Patient', (i) => units.ids[i], 'id'],
      ['readings', 'Readings', (i) => units.rows[i].length, 'integer'],
      ['cook', 'Cook distance', (i) => whole[i]],
      ['cookCoefficients', 'For coefficients', (i) => fixed[i]],
      assessment.identified && ['cookVariances', 'For variances', (i) => variances[i]],
      refits.size > 0 && ['cookRefit', 'For coefficients, refitted', (i) => refits.get(i)?.distance],
      refits.size > 0 && ['displacement', 'Likelihood displacement', (i) => refits.get(i)?.displacement],
      ['flagged', 'Flagged', (i) => flagged.includes(i)],
    ],
  );
  const figures = [
    indexPlot(units, {
      id: 'cook',
      title: 'Influence of each patient on the whole fit',
      caption:
        'How far all the estimates would move without the patient. Those above the line are worth a look; it is a screen, not a test.',
      label: 'Generalised Cook distance',
      values: whole,
      benchmark,
    }),
    indexPlot(units, {
      id: 'cook-coefficients',
      title: 'Influence of each patient on the coefficients',
      caption: 'As before, for the coefficients alone. A distance of 1 is a move of one standard error.',
      label: 'Cook distance for the coefficients',
      values: fixed,
      benchmark: meanPlusSd(fixed, options.benchmark),
      supplementary: true,
    }),
  ];
  return {
    ...joinParts([
      { tables: [table], figures },
      refitPart(analysis, refits),
      localPart(analysis, information),
    ]),
    influential: unitsAt(units, standingOut),
    standingOut,
  };
}
