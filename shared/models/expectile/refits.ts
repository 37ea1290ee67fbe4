import { defineTask } from '../../job';
import { submatrix } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { indices, pick } from '../../numeric/summaries';
import { type ExpectileFit, type Panel, fitExpectile } from './fit';
import { type Working, fitGee } from './gee';
import { fitPanelQuantiles } from './panel-quantile';
import { type Levels, fitShared } from './shared-effects';

/** A subject listed twice becomes two subjects. */
export function selectPanel(
  { x, y, starts, visits }: Panel,
  subjects: Int32Array,
): Panel & { rows: Int32Array } {
  const ends = new Int32Array(subjects.length + 1);
  subjects.forEach((i, at) => (ends[at + 1] = ends[at] + starts[i + 1] - starts[i]));
  const rows = new Int32Array(ends[subjects.length]);
  subjects.forEach((i, at) => {
    for (let row = ends[at]; row < ends[at + 1]; row++) rows[row] = starts[i] + row - ends[at];
  });
  return {
    rows,
    starts: ends,
    x: submatrix(x, rows, null),
    y: pick(y, rows),
    visits: rows.map((row) => visits[row]),
  };
}

export type Model = Working | 'fixed-effects';

/** The coefficients without one subject, with everything refitted; null where that fails. */
export const deletionTask = defineTask(
  'expectile-deletion',
  ({
    panel,
    model,
    tau,
    coefficients,
    residuals,
  }: Omit<ExpectileFit, 'influence'> & { panel: Panel; model: Model }) =>
    (index) => {
      const rest = selectPanel(
        panel,
        indices(panel.starts.length - 1).filter((i) => i !== index),
      );
      const isDirect = model === 'independence' || model === 'fixed-effects';
      const fit = isDirect
        ? fitExpectile(rest, tau, model === 'fixed-effects', pick(residuals, rest.rows))
        : fitGee(rest, tau, model, coefficients);
      return fit && fit.coefficients;
    },
);

interface Resampling {
  panel: Panel;
  levels: Levels;
  lambda: number;
  coefficients: Float64Array;
  loss: 'expectile' | 'quantile';
  seed: number;
}

/** Whole subjects are drawn, and one drawn twice gets two effects. */
export const bootstrapTask = defineTask(
  'expectile-bootstrap',
  ({ panel, levels, lambda, coefficients, loss, seed }: Resampling) =>
    (index) => {
      const [random, n] = [new Random(seed, index), panel.starts.length - 1];
      const drawn = selectPanel(
        panel,
        indices(n).map(() => random.integer(n)),
      );
      return (
        (loss === 'expectile' ? fitShared : fitPanelQuantiles)(drawn, levels, lambda, coefficients)
          ?.coefficients ?? null
      );
    },
);
