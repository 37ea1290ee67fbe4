/** The sensitivity curve of one case, for a quantile and for the mean. */
import type { QuantileModel } from '../../../models/quantile/model';
import { sensitivityCurve } from '../../../models/quantile/sensitivity';
import { rowOf, times } from '../../../numeric/matrix';
import { grid, pick, standardDeviation } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { quantileName } from '../../../report/words';
import { type Setting, levelHeading } from '../common/setting';
import type { MeanFit } from '../quantile-regression/mean-fit';

/** In standard deviations of the outcome. */
const RAISES = grid(0, 10, 41);

/** More lines than this cannot be told apart. */
const MOST_LINES = 6;

/** @param row A row of the model's data. */
export function sensitivityFigure(
  setting: Setting,
  model: QuantileModel,
  mean: MeanFit,
  row: number,
  isAskedFor: boolean,
): Figure[] {
  const { design, sample, source, multipliers, outcome } = setting;
  const sd = standardDeviation(pick(setting.y, source));
  const curve = sensitivityCurve(
    model,
    row,
    RAISES.map((raise) => raise * sd * multipliers[row]),
  );
  const meanRates = times(mean.unscaledCovariance, rowOf(design.x, source[row])).map(
    (rate) => rate * sd * multipliers[row],
  );
  const columns = [...design.coefficients.keys()]
    .filter((j) => model.coefficients[j] !== 0 && mean.coefficients[j] !== 0)
    .slice(0, MOST_LINES);
  if (columns.length === 0) return [];
  const layers = columns.flatMap((j, color): Layer[] => {
    const line = { kind: 'line', x: RAISES, name: design.coefficients[j].name, color } as const;
    return [
      {
        ...line,
        y: curve.map((coefficients) => 100 * Math.abs(coefficients[j] / model.coefficients[j] - 1)),
      },
      {
        ...line,
        y: RAISES.map((raise) => 100 * Math.abs((raise * meanRates[j]) / mean.coefficients[j])),
        dashed: true,
      },
    ];
  });
  return [
    {
      id: `sensitivity-${model.tau}`,
      title: `If ${outcome} in row ${sample.rows[source[row]]} were higher`,
      caption:
        `Solid lines are the ${quantileName(model.tau)}, which stops moving once the case is above it. ` +
        'Dashed lines are least squares, which follows the case without limit.',
      section: 'influence',
      group: levelHeading(model.tau),
      supplementary: !isAskedFor,
      x: { label: `Added to ${outcome}, in standard deviations` },
      y: { label: 'Change in the coefficient (%)' },
      layers,
    },
  ];
}
