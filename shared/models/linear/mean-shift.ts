/** Outliers as shifts in the mean: each suspect row gets an indicator column (Thiart 1994, section 6.4). */
import { exceeding } from '../../influence/benchmarks';
import { fUpper } from '../../numeric/distributions';
import { entry, matrixOf } from '../../numeric/matrix';
import { deleteEachCase } from './deletion';
import { type LinearFit, fitLinear } from './fit';

/** Null where the other rows do not determine the model. */
function withIndicators({ x, y, errors, df }: LinearFit, rows: readonly number[]): LinearFit | null {
  if (rows.length >= df) return null;
  return fitLinear(
    matrixOf(x.rows, x.cols + rows.length, (i, j) =>
      j < x.cols ? entry(x, i, j) : Number(rows[j - x.cols] === i),
    ),
    y,
    errors,
  );
}

/** Q = e_I'(I − H_II)⁻¹e_I is the fall in the residual sum of squares. P holds only for rows chosen beforehand. */
export function testMeanShift(fit: LinearFit, rows: readonly number[]) {
  const shifted = withIndicators(fit, rows);
  if (!shifted) return null;
  const sumOfSquares = fit.sumOfSquares - shifted.sumOfSquares;
  const f = sumOfSquares / rows.length / (shifted.sumOfSquares / shifted.df);
  return {
    sumOfSquares,
    f,
    df1: rows.length,
    df2: shifted.df,
    p: f === Infinity ? 0 : fUpper(f, rows.length, shifted.df),
  };
}

export interface RowStep {
  action: 'add' | 'drop';
  row: number;
  f: number;
  df: number;
}

function nextStep(
  shifted: LinearFit,
  rows: number[],
  limits: { enter: number; remove: number },
): RowStep | undefined {
  const first = shifted.x.cols - rows.length;
  const [weakest] = rows
    .map((row, j) => ({
      row,
      f:
        shifted.coefficients[first + j] ** 2 /
        (shifted.variance * entry(shifted.unscaledCovariance, first + j, first + j)),
    }))
    .sort((a, b) => a.f - b.f);
  if (weakest?.f < limits.remove) return { action: 'drop', ...weakest, df: shifted.df };
  const { studentized } = deleteEachCase(shifted);
  const [row] = exceeding(studentized, Math.sqrt(limits.enter));
  return row === undefined ? undefined : { action: 'add', row, f: studentized[row] ** 2, df: shifted.df - 1 };
}

/** A stepwise search over the indicators, with the predictors held in the model. A row's F to enter is its studentised residual squared. */
export function searchRows(
  fit: LinearFit,
  limits: { enter: number; remove: number },
  mostSteps: number,
): { steps: RowStep[]; rows: number[]; finished: boolean } {
  const steps: RowStep[] = [];
  let rows: number[] = [];
  for (;;) {
    const shifted = withIndicators(fit, rows);
    const step = shifted ? nextStep(shifted, rows, limits) : undefined;
    if (!step || steps.length === mostSteps) return { steps, rows, finished: !step };
    steps.push(step);
    rows = step.action === 'add' ? [...rows, step.row] : rows.filter((row) => row !== step.row);
  }
}
