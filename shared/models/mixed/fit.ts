/** Maximum likelihood for the mixed model with censored readings and correlated errors. Matos, Castro and Lachos (2016). */
import {
  type Matrix,
  columnAt,
  dot,
  multiply,
  scaled,
  submatrix,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { leastSquares } from '../../numeric/qr';
import { variance } from '../../numeric/summaries';
import { type MixedFit, type MixedState, ROUGH_TOLERANCE, converge, workingModel } from './converge';
import { whitening } from './coordinates';
import { type MixedData, fixedCount, randomCount, subjectCount } from './data';
import { Likelihood } from './likelihood';
import { Search } from './maximize';
import { type Correlation, type MixedSettings, typicalGap } from './parameters';
import { conditioningOrder } from './row-order';

export type { MixedFit };
export type WarmStart = Pick<MixedFit, 'settings' | 'parameters' | 'effects'>;

/** A mean square below this, when a constant is regressed on Z, means that Z holds a constant. */
const SPANS_CONSTANT = 1e-12;
/** With more subjects than this the likelihood seldom has a second peak, and AR(1) gets one start. */
const MANY_SUBJECTS = 200;

/** A later start wins only if its ℓ is higher by this much. */
const SAME_PEAK = 1e-3;

/** Each structure starts from the fit of the one nested in it. */
const SIMPLER = { ar1: 'none', exchangeable: 'none', dec: 'ar1' } as const;
const CORRELATION_PARAMETERS = { none: 0, ar1: 1, exchangeable: 1, dec: 2 };

/** Least squares with limits taken as values; its residual variance is shared equally between b and e. */
function coldStart(data: MixedData, diagonal: boolean, curveStart?: Float64Array): MixedState {
  const effects = zeros(subjectCount(data), randomCount(data.mean));
  const origin = curveStart ?? new Float64Array(fixedCount(data.mean));
  const { y, mean } = workingModel(data, origin, effects);
  const plain = leastSquares(mean.x, y);
  const sigma2 = (plain ? plain.sumOfSquares / y.length : variance(data.y)) / 2;
  const white = whitening(mean.z, diagonal);
  const d = scaled(multiply(white, transpose(white)), sigma2 / mean.z.cols);
  return {
    effects,
    parameters: {
      beta: curveStart ?? plain?.coefficients ?? origin,
      d,
      sigma2,
      decay: Infinity,
      shape: 1,
      gap: typicalGap(data),
    },
  };
}

/** Serial correlation competes with the random effects, so the second start hands most of their variance to the errors. */
function startsFor(correlation: Correlation, { parameters, effects }: MixedState, z: Matrix): MixedState[] {
  const between = dot(multiply(z, parameters.d).data, z.data) / z.rows;
  const from = (neighbours: number, shape: number, handed: number) => ({
    effects: scaled(effects, 1 - handed),
    parameters: {
      ...parameters,
      d: scaled(parameters.d, 1 - handed),
      sigma2: parameters.sigma2 + handed * between,
      decay: -Math.log(neighbours),
      shape,
    },
  });
  if (correlation === 'exchangeable') return [from(0.3, 0, 0.2)];
  if (correlation === 'dec')
    return [
      parameters.decay < Infinity ? { parameters, effects } : from(0.3, 1, 0),
      from(0.7, 0.3, 0.8),
      from(0.3, 1.6, 0),
    ];
  return [from(0.3, 1, 0.1), ...(effects.rows > MANY_SUBJECTS ? [] : [from(0.8, 1, 0.8)])];
}

/** The best fit from several starts. A curve's peaks depend on where it is linearised, so two of its starts go all the way. */
function extend(
  data: MixedData,
  settings: MixedSettings,
  simpler: MixedState,
  onRound: () => void,
): MixedFit {
  const working = workingModel(data, simpler.parameters.beta, simpler.effects);
  const starts = startsFor(settings.correlation, simpler, working.mean.z);
  if (data.mean.kind === 'curve') {
    const fits = starts.slice(0, 2).map((start) => converge(data, settings, start, onRound));
    return fits.reduce((best, fit) =>
      fit.converged && (!best.converged || fit.logLikelihood > best.logLikelihood + SAME_PEAK) ? fit : best,
    );
  }
  const likelihood = new Likelihood(working, conditioningOrder(working, simpler.parameters), 'coarse');
  const searches = starts.map(({ parameters }) => new Search(settings, parameters));
  for (const search of searches) {
    onRound();
    search.climb(likelihood, ROUGH_TOLERANCE);
  }
  const best = searches.reduce((leader, search) =>
    search.logLikelihood > leader.logLikelihood + SAME_PEAK ? search : leader,
  );
  return converge(data, settings, simpler, onRound, best);
}

/**
 * Fits any correlation structure on request, remembering those that it has fitted.
 * @param curveStart β for a curve, such as its pooled least-squares fit.
 */
export function mixedFitter(
  data: MixedData,
  diagonal: boolean,
  curveStart?: Float64Array,
  onRound?: (correlation: Correlation) => void,
): (correlation: Correlation) => MixedFit {
  const fits: Partial<Record<Correlation, MixedFit>> = {};
  const cold = coldStart(data, diagonal, curveStart);
  function fit(correlation: Correlation): MixedFit {
    const report = () => onRound?.(correlation);
    if (correlation === 'none')
      return (fits.none ??= converge(data, { correlation, diagonal }, cold, report));
    if (fits[correlation]) return fits[correlation];
    const simpler = fit(SIMPLER[correlation]);
    return (fits[correlation] = extend(
      data,
      { correlation, diagonal },
      simpler.converged ? simpler : cold,
      report,
    ));
  }
  return fit;
}

export function fitMixed(
  data: MixedData,
  { correlation, diagonal }: MixedSettings,
  curveStart?: Float64Array,
): MixedFit {
  return mixedFitter(data, diagonal, curveStart)(correlation);
}

/** The same model on part of the data, from a warm start. `subjects` lists the full fit's subjects that the part keeps. */
export function refitMixed(
  part: MixedData,
  { settings, parameters, effects }: WarmStart,
  subjects: ArrayLike<number> | null = null,
): MixedFit {
  return converge(part, settings, { parameters, effects: submatrix(effects, subjects, null) });
}

/** Whether the random effects can shift a whole profile. D then absorbs an exchangeable correlation, which is not identifiable. */
export function shiftsWholeProfile({ working, settings }: MixedFit): boolean {
  const { z } = working.mean;
  const ones = new Float64Array(z.rows).fill(1);
  const parts = settings.diagonal
    ? Array.from({ length: z.cols }, (_, j) => ({ rows: z.rows, cols: 1, data: columnAt(z, j) }))
    : [z];
  return parts.some(
    (part) => part.cols > 0 && (leastSquares(part, ones)?.sumOfSquares ?? Infinity) < SPANS_CONSTANT * z.rows,
  );
}

/** BIC counts rows. AICc is that of Hurvich and Tsai (1989). */
export function informationCriteria({ working, settings, logLikelihood }: MixedFit) {
  const { x, z } = working.mean;
  const count =
    x.cols +
    (settings.diagonal ? z.cols : (z.cols * (z.cols + 1)) / 2) +
    1 +
    CORRELATION_PARAMETERS[settings.correlation];
  const aic = 2 * count - 2 * logLikelihood;
  const aicc = x.rows > count + 1 ? aic + (2 * count * (count + 1)) / (x.rows - count - 1) : NaN;
  return { count, aic, aicc, bic: count * Math.log(x.rows) - 2 * logLikelihood };
}
