/** How each error distribution copes with an outlier that is made on purpose. */
import type { Job } from '../../../job';
import type { ChosenFit } from '../../../models/nonlinear/fit';
import { fitWithShift } from '../../../models/nonlinear/refits';
import { grid, mean, median, sorted } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type ColumnSpec, makeTable } from '../../../report/result';
import { capitalize } from '../../../report/words';
import { isUsable } from './families';
import type { Fitted, Part } from './fitting';
import { errorsName } from './wording';

/** Unless told otherwise, the outcome is moved by up to this many scales either way. */
const SHIFT_SCALES = 10;
const SHIFT_POINTS = 21;
const MOST_SHIFT_FIGURES = 6;

/** Garay, Labra, Lachos and Ortega (2014), section 5.4; the mean relative change is that of Garay, Lachos and Lin (2016). */
export function outlierSensitivity(fitted: Fitted, fits: ChosenFit[], scales: Float64Array, job: Job): Part {
  const { options, sample, names } = fitted;
  const [row] = options.shiftRow;
  const reach = Number((SHIFT_SCALES * median(scales)).toPrecision(1));
  const shifts = Array.from(
    options.shifts.length > 0 ? sorted(options.shifts) : grid(-reach, reach, SHIFT_POINTS),
  );
  const terms = [...names, 'σ²'];
  const compared = fits.filter(
    (fit) => fit === fitted.fit || (isUsable(fit) && fit.problem.skew === options.skew),
  );
  const lines = compared.map((fit, at) => {
    job.progress('Moving one outcome', at / compared.length);
    return shifts.map((shift) => {
      const moved = fitWithShift(fit, sample.rows.indexOf(row), shift);
      const changes = terms.map((_, j) =>
        !moved.converged
          ? NaN
          : j < names.length
            ? moved.theta[j] / fit.theta[j] - 1
            : Math.expm1(moved.theta[j] - fit.theta[j]),
      );
      return { errors: capitalize(errorsName(fit)), shift, changes, average: mean(changes.map(Math.abs)) };
    });
  });
  type Line = (typeof lines)[number][number];
  const place = { section: 'influence' as const, group: `If row ${row} were an outlier` };
  const figure = (
    id: string,
    what: string,
    value: (line: Line) => number,
    supplementary: boolean,
  ): Figure => ({
    id,
    title: `${what} as row ${row} is moved`,
    caption: 'A flat line means that the fit shrugs off the outlier. The tail parameters keep their values.',
    ...place,
    supplementary,
    x: { label: `Amount added to ${sample.label(options.outcome)}` },
    y: { label: 'Change (%)' },
    layers: lines.map((line, color) => ({
      kind: 'line',
      name: line[0].errors,
      color,
      x: shifts,
      y: line.map((point) => 100 * value(point)),
    })),
  });
  const note = 'Relative changes in the estimates. The mean is of their sizes (MMRE).';
  return {
    tables: [
      makeTable(
        { id: 'sensitivity', title: `Changes as row ${row} is moved`, note, ...place, supplementary: true },
        lines.flat(),
        [
          ['errors', 'Errors', ({ errors }) => errors, 'text'],
          ['shift', 'Moved by', ({ shift }) => shift],
          ['mmre', 'Mean', ({ average }) => average, 'percent'],
          ...terms.map((term, j): ColumnSpec<Line> => [
            `change${j + 1}`,
            term,
            ({ changes }) => changes[j],
            'percent',
          ]),
        ],
      ),
    ],
    figures: [
      figure('sensitivity', 'Mean change in the estimates', ({ average }) => average, false),
      ...names
        .slice(0, MOST_SHIFT_FIGURES)
        .map((name, j) =>
          figure(`sensitivity-${j + 1}`, `Change in ${name}`, ({ changes }) => changes[j], true),
        ),
    ],
  };
}
