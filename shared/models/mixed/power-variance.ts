/** The normal mixed model with an error SD proportional to a power of the fitted value (Davidian and Giltinan 1995). */
import { parseCurve, substitute } from '../../formula/curve';
import { type Matrix, matrixOf } from '../../numeric/matrix';
import { minimizeScalar } from '../../numeric/search';
import { mean, sum } from '../../numeric/summaries';
import { workingModel } from './converge';
import { type MixedData, type MixedMean, linearizeMean } from './data';
import { type MixedFit, refitMixed } from './fit';

const POWERS = { lowest: -1, highest: 2 };
const MOST_ROUNDS = 20;
/** A round that moves the power by less ends the search. */
const TOLERANCE = 2e-4;
/** No formula can name this column. */
const DIVISOR = '\0sd';

function dividedMean(original: MixedMean, sds: Float64Array): MixedMean {
  const divided = (x: Matrix) => matrixOf(x.rows, x.cols, (i, j) => x.data[i * x.cols + j] / sds[i]);
  if (original.kind === 'linear') return { ...original, x: divided(original.x), z: divided(original.z) };
  const { curve } = original;
  const parts = new Map([
    ['curve', curve.formula],
    ['sd', { kind: 'name' as const, name: DIVISOR, at: 0, end: 0 }],
  ]);
  const columns = [...curve.columns, { name: DIVISOR, values: sds }];
  return { ...original, curve: { ...curve, formula: substitute(parseCurve('curve/sd'), parts), columns } };
}

/**
 * Each round holds the fitted values and the curve's linearisation, and maximises over the power, as nlme does.
 * Null unless the fitted values stay positive and the rounds settle.
 */
export function fitPowerVariance(
  data: MixedData,
  constant: MixedFit,
): { fit: MixedFit; power: number } | null {
  let [fit, power] = [constant, 0];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const logs = linearizeMean(data, fit.parameters.beta, fit.effects).values.map(Math.log);
    if (!Number.isFinite(sum(logs))) return null;
    // With a geometric mean of 1 the SDs add nothing to the log-likelihood.
    const [centre, start] = [mean(logs), fit];
    const working = workingModel(data, fit.parameters.beta, fit.effects);
    const at = (model: MixedData, exponent: number) => {
      const sds = logs.map((log) => Math.exp(exponent * (log - centre)));
      return refitMixed(
        { ...model, y: model.y.map((value, row) => value / sds[row]), mean: dividedMean(model.mean, sds) },
        start,
      );
    };
    const best = minimizeScalar(
      (exponent) => -at(working, exponent).logLikelihood || Number.MAX_VALUE,
      POWERS.lowest,
      POWERS.highest,
      TOLERANCE / 4,
    ).x;
    fit = at(data, best);
    if (round > 0 && Math.abs(best - power) < TOLERANCE) return fit.converged ? { fit, power: best } : null;
    power = best;
  }
  return null;
}
