import problems from '../../../assets/reference/nist-nonlinear.json';
import type { Table } from '../../data/table';
import { FIT_ONLY } from '../curve-values';
import { type CaseContext, type Obtained, type Suite, rowsOf, valueAt } from '../suite';

function withLogOutcome(table: Table): Table {
  return {
    ...table,
    columns: table.columns.map((column) =>
      column.name === 'y' ? { ...column, values: column.values.map(Math.log) } : column,
    ),
  };
}

/** Each problem is fitted from both of NIST's starts, and the value farther from the certified one is reported. */
async function solve(
  problem: (typeof problems)[number],
  { run, table, reference }: CaseContext,
): Promise<Obtained> {
  const fits: Obtained[] = [];
  for (const start of [problem.start1, problem.start2]) {
    const options = { ...FIT_ONLY, outcome: 'y', curve: problem.model, start, errors: 'normal' };
    const result = await run(
      'nonlinear-regression',
      options,
      problem.response === 'y' ? table : withLogOutcome(table),
    );
    fits.push({
      ...Object.fromEntries(rowsOf(result, 'coefficients').map(({ term, estimate }) => [term, estimate])),
      ...Object.fromEntries(rowsOf(result, 'leastSquares').map(({ term, se }) => [`SE ${term}`, se])),
      'residual sum of squares': valueAt(result, 'residualScatter', 'sumOfSquares'),
      'residual standard deviation': valueAt(result, 'residualScatter', 'sd'),
    });
  }
  const [first, second] = fits;
  return Object.fromEntries(
    reference.expect.map(({ what, value }) => [
      what,
      Math.abs(first[what] - value) <= Math.abs(second[what] - value) || Number.isNaN(second[what])
        ? second[what]
        : first[what],
    ]),
  );
}

export const suite: Suite = Object.fromEntries(
  problems.map((problem) => [problem.id, (context: CaseContext) => solve(problem, context)]),
);
