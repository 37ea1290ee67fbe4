import type { Sample } from '../../../data/sample';
import { curveValues } from '../../../formula/curve';
import type { Figure } from '../../../report/figure';
import { formatNumber, listOf } from '../../../report/words';
import { startingValues } from '../curve-start';
import { curveFigure } from './curve-figure';
import type { Options } from './fields';
import { setUp } from './setup';

/** The curve that the fit will start from, over the data. */
export function previewCurve(sample: Sample, options: Options): Figure | undefined {
  const setup = setUp(sample, options);
  const { model } = setup;
  if (!model) return undefined;
  const theta = startingValues(sample, model, setup.limits.values, options.start);
  const values = model.pooled.parameters.map(
    (name) => `${name} = ${formatNumber(theta[model.parameters.findIndex(({ base }) => base === name)])}`,
  );
  const caption = `The fit starts from ${listOf(values, 10)}. If the line is far from the points, try another curve or other starting values.`;
  const at = (profiles: Parameters<typeof model.at>[0]) => ({
    estimate: curveValues(model.at(profiles), theta),
  });
  return curveFigure(setup, model.x, { id: 'start', title: 'Starting curve', caption }, [{ at }]);
}
