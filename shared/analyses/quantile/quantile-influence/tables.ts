/** The influence measures as tables, with a row for each case at each quantile. */
import { SCHEMES } from '../../../influence/figures';
import { entry } from '../../../numeric/matrix';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { capitalize } from '../../../report/words';
import type { Setting } from '../common/setting';
import type { Assessment, Local } from './assess';
import { residualMeasures } from './measures';

const PLACE = { section: 'influence', group: 'Measures for each case', supplementary: true } as const;

/** The coefficients without each case are listed while the table has at most this many cells. */
const MOST_DELETION_CELLS = 1_000_000;

interface Case {
  of: Assessment & ReturnType<typeof residualMeasures> & { isFlagged: Set<number> };
  /** Its position in the list, and its row of the model's data. */
  at: number;
  i: number;
}

const NAMING: ColumnSpec<Case>[] = [
  ['tau', 'Quantile', ({ of }) => of.model.tau],
  ['row', 'Row', ({ of, at }) => of.rows[at], 'integer'],
];

const FLAGGED: ColumnSpec<Case> = ['flagged', 'Stands out', ({ of, at }) => of.isFlagged.has(at)];

function mainTable({ y, source, multipliers }: Setting, cases: Case[]): ResultTable {
  const note =
    'LD is how far the likelihood of all the data falls when the fit is made without the case; ' +
    'LD(β) counts the change in the coefficients only. ' +
    'Cases often share a value, because they move the fit to the same place.';
  const residual = ({ of, i }: Case) => of.model.residuals[i] / multipliers[i];
  return makeTable(
    { id: 'cases', title: 'Residuals and exact deletion', note, ...PLACE, supplementary: false },
    cases,
    [
      ...NAMING,
      ['observed', 'Observed', ({ i }) => y[source[i]]],
      ['fitted', 'Fitted', (item) => y[source[item.i]] - residual(item)],
      ['residual', 'Residual', residual],
      ['ld', 'LD', ({ of, at }) => of.deletions.displacement[at]],
      ['ldBeta', 'LD(β)', ({ of, at }) => of.deletions.coefficientDisplacement[at]],
      FLAGGED,
    ],
  );
}

function oneStepTable(cases: Case[]): ResultTable {
  const note =
    'd is the size of the residual over σ, and W its loss over σ. ' +
    'GD is the generalized Cook distance and QD the Q-distance. ' +
    'At the exact fit the part of GD for the coefficients is zero, so both see only the residual.';
  return makeTable({ id: 'casesOneStep', title: 'One-step deletion', note, ...PLACE }, cases, [
    ...NAMING,
    ['distance', 'd', ({ of, at }) => of.distance[at]],
    ['weight', 'EM weight', ({ of, at }) => of.weight[at]],
    ['scaledLoss', 'W', ({ of, at }) => of.scaledLoss[at]],
    ['gd', 'GD', ({ of, at }) => of.cookDistance[at]],
    ['gdBeta', 'GD(β)', () => 0],
    ['gdSigma', 'GD(σ)', ({ of, at }) => of.cookDistance[at]],
    ['qd', 'QD', ({ of, at }) => of.qDistance[at]],
    ['flagged', 'GD above its line', ({ of, at }) => of.cookDistance[at] > of.oneStepBenchmark],
  ]);
}

function deletionTable({ design }: Setting, cases: Case[], essential: Set<number>): ResultTable[] {
  if (cases.length * design.x.cols > MOST_DELETION_CELLS) return [];
  const without = ({ of, at, i }: Case, j: number) =>
    essential.has(i) ? NaN : of.model.coefficients[j] + entry(of.deletions.changes, at, j);
  const note =
    'Each row is the fit without that case. Where the fit of all the cases is still among the best, it is kept.';
  return [
    makeTable({ id: 'casesDeleted', title: 'Coefficients without each case', note, ...PLACE }, cases, [
      ...NAMING,
      ...design.coefficients.map(({ name }, j): ColumnSpec<Case> => [
        `coefficient${j + 1}`,
        name,
        (item) => without(item, j),
      ]),
      FLAGGED,
    ]),
  ];
}

function localTables(assessments: Assessment[], cases: Case[]): ResultTable[] {
  const schemes = [...new Set(assessments.flatMap(({ locals }) => locals.map(({ scheme }) => scheme)))];
  const note =
    'C is the curvature for the case, C(β) its part for the coefficients, ' +
    'M its share of the total and dmax its weight in the direction of largest curvature.';
  return schemes.map((scheme) => {
    const local = ({ of }: Case): Local | undefined => of.locals.find((other) => other.scheme === scheme);
    const id = `casesLocal${scheme.split('-').map(capitalize).join('')}`;
    return makeTable({ id, title: `Local influence: ${SCHEMES[scheme].name}`, note, ...PLACE }, cases, [
      ...NAMING,
      ['curvature', 'C', (item) => local(item)?.all.curvature[item.i]],
      ['curvatureBeta', 'C(β)', (item) => local(item)?.coefficients.curvature[item.i]],
      ['conformal', 'M', (item) => local(item)?.all.conformal[item.i]],
      ['direction', 'dmax', (item) => local(item)?.all.direction?.[item.i]],
      FLAGGED,
    ]);
  });
}

function smoothingTable({ design }: Setting, assessments: Assessment[]): ResultTable[] {
  const rows = assessments.flatMap(({ model, smoothed, locals }) => {
    if (!smoothed || locals.length === 0) return [];
    const values: [string, number][] = [
      ...locals.map(({ scheme, all }): [string, number] => [`Cmax, ${SCHEMES[scheme].name}`, all.maximum]),
      ['Bandwidth', smoothed.bandwidth],
      ['Smoothed σ', smoothed.sigma],
      ...design.coefficients.map(({ name }, j): [string, number] => [
        `Smoothed ${name}`,
        smoothed.coefficients[j],
      ]),
    ];
    return values.map(([name, value]) => ({ tau: model.tau, name, value }));
  });
  if (rows.length === 0) return [];
  const note =
    'Local influence is measured on a smoothed fit. Its coefficients are biased: do not report them as estimates.';
  return [
    makeTable({ id: 'smoothing', title: 'The smoothed fit behind local influence', note, ...PLACE }, rows, [
      ['tau', 'Quantile', ({ tau }) => tau],
      ['quantity', 'Quantity', ({ name }) => name, 'text'],
      ['value', 'Value', ({ value }) => value],
    ]),
  ];
}

/** @param essential Rows without which some coefficient cannot be estimated. */
export function influenceTables(
  setting: Setting,
  assessments: Assessment[],
  essential: Set<number>,
): ResultTable[] {
  const cases = assessments.flatMap((assessment) => {
    const of = { ...assessment, ...residualMeasures(assessment), isFlagged: new Set(assessment.flagged) };
    return Array.from(assessment.cases, (i, at): Case => ({ of, at, i }));
  });
  return [
    mainTable(setting, cases),
    oneStepTable(cases),
    ...deletionTable(setting, cases, essential),
    ...localTables(assessments, cases),
    ...smoothingTable(setting, assessments),
  ];
}
