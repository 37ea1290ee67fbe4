/** Tables with a line for each row of the data. */
import { type Matrix, entry } from '../../../numeric/matrix';
import { type ColumnSpec, makeTable } from '../../../report/result';
import type { Fitted } from './fitting';
import type { CaseValues } from './residuals';

export interface Deletion {
  changes: Matrix;
  cook: Float64Array;
  /** For the parameters of the curve alone. */
  curveCook: Float64Array;
  displacement: Float64Array;
}

export function casesTable(
  { sample, limits, fit }: Fitted,
  cases: CaseValues,
  cook?: Float64Array,
  flagged = new Set(cases.outliers),
) {
  const note =
    'Censored rows show their limit or midpoint, and have no plain residual. ' +
    'Quantile residuals are standard normal if the model holds.' +
    `${cook ? ' Flagged rows are outliers, or have a Cook distance above twice the number of parameters over the number of rows.' : ''}`;
  const sides = ['Below', 'No', 'Above', 'Range'];
  return makeTable(
    {
      id: 'cases',
      title: 'Fit of each row',
      note,
      section: cook ? 'influence' : 'assumptions',
      supplementary: true,
    },
    sample.rows,
    [
      ['row', 'Row', (row) => row, 'integer'],
      ['observed', 'Observed', (_, i) => limits.values[i]],
      limits.censoredCount > 0 && ['censored', 'Censored', (_, i) => sides[limits.sides[i] + 1], 'text'],
      ['fitted', 'Fitted', (_, i) => cases.fitted[i]],
      ['residual', 'Residual', (_, i) => cases.raw[i]],
      cases.pearson.some(Number.isFinite) && ['pearson', 'Pearson', (_, i) => cases.pearson[i]],
      ['quantileResidual', 'Quantile', (_, i) => cases.quantile[i]],
      ['martingale', 'Martingale-type', (_, i) => cases.martingale[i]],
      fit.problem.family !== 'normal' && ['weight', 'Weight', (_, i) => cases.weights[i]],
      cook && ['cook', 'Cook distance', (_, i) => cook[i]],
      ['flagged', 'Flagged', (_, i) => flagged.has(i)],
    ],
  );
}

export function deletionTables(
  { sample }: Fitted,
  oneStep: Deletion,
  refitted: Deletion | undefined,
  terms: string[],
  flagged: Set<number>,
) {
  const place = { section: 'influence' as const, group: 'Leaving out each row', supplementary: true };
  const columns = (deletion: Deletion, suffix: string, words: string): ColumnSpec<number>[] => [
    [`cook${suffix}`, `GD, ${words}`, (_, i) => deletion.cook[i]],
    [`curveCook${suffix}`, `GD for the curve, ${words}`, (_, i) => deletion.curveCook[i]],
    [`displacement${suffix}`, `LD, ${words}`, (_, i) => deletion.displacement[i]],
  ];
  const row: ColumnSpec<number> = ['row', 'Row', (number) => number, 'integer'];
  const flag: ColumnSpec<number> = ['flagged', 'Flagged', (_, i) => flagged.has(i)];
  const note =
    'GD is the generalized Cook distance and LD the likelihood distance. The tail parameters keep their values from all rows.';
  const changes = terms.map((term, j): ColumnSpec<number> => [
    `change${j + 1}`,
    term,
    (_, i) => entry((refitted ?? oneStep).changes, i, j),
  ]);
  return [
    makeTable({ id: 'casesDeletion', title: 'Deletion measures', note, ...place }, sample.rows, [
      row,
      ...columns(oneStep, 'OneStep', 'one step'),
      ...(refitted ? columns(refitted, 'Refitted', 'refitted') : []),
      flag,
    ]),
    makeTable(
      { id: 'casesChanges', title: 'Change in each estimate without the row', ...place },
      sample.rows,
      [row, ...changes, flag],
    ),
  ];
}
