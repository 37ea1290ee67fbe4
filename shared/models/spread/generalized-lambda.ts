/** The generalized lambda distribution in the form of Freimer, Kollia, Mudholkar and Lin (1988), and its fit. */
import { nelderMead } from '../../numeric/nelder-mead';
import { quantileOfSorted } from '../../numeric/summaries';

export interface Distribution {
  density(x: number): number;
  cdf(x: number): number;
}

/** Location, inverse scale, and the shapes of the lower and upper tail. */
type Lambda = readonly number[];

const START_SHAPES = [-0.9, -0.5, -0.1, 0, 0.1, 0.2, 0.4, 0.8, 1, 1.5];

/** The criterion has further maxima at large shapes, which describe the middle of the data badly. */
const MAX_SHAPE = 3;

/** The starting grid is judged on at most this many order statistics. */
const START_POINTS = 1000;

/** Probabilities are handled as logits, within this range, so that both tails keep their digits. */
const MAX_LOGIT = 700;

const logistic = (t: number) => 1 / (1 + Math.exp(-t));
const boxCox = (log: number, shape: number) => (shape === 0 ? log : Math.expm1(shape * log) / shape);

/** Q(u) = λ₁ + [(u^λ₃ − 1)/λ₃ − ((1 − u)^λ₄ − 1)/λ₄]/λ₂. */
function quantileAt([location, inverseScale, left, right]: Lambda, u: number): number {
  return location + (boxCox(Math.log(u), left) - boxCox(Math.log1p(-u), right)) / inverseScale;
}

/** The logit of F(x), by Newton steps within a shrinking bracket; infinite outside the support. */
function logitOfCdf(lambda: Lambda, x: number, guess: number): number {
  const [left, right] = [lambda[2], lambda[3]];
  const target = (x - lambda[0]) * lambda[1];
  if (left > 0 && target <= -1 / left) return -Infinity;
  if (right > 0 && target >= 1 / right) return Infinity;
  let [low, high, t] = [-MAX_LOGIT, MAX_LOGIT, Number.isFinite(guess) ? guess : 0];
  for (let step = 0; step < 200; step++) {
    const logU = -Math.log1p(Math.exp(-t));
    const [u, lower, upper] = [Math.exp(logU), boxCox(logU, left), boxCox(logU - t, right)];
    const gap = lower - upper - target;
    if (gap > 0) high = t;
    else low = t;
    const move = gap / ((1 + left * lower) * (1 - u) + (1 + right * upper) * u);
    // Convergence is quadratic, so a step this small leaves an error near rounding.
    if (Math.abs(move) < 1e-7) return t - move;
    t = t - move > low && t - move < high && step < 30 ? t - move : (low + high) / 2;
  }
  return t;
}

function densityAtLogit([, inverseScale, left, right]: Lambda, t: number): number {
  return Number.isFinite(t) ? inverseScale / (logistic(t) ** (left - 1) + logistic(-t) ** (right - 1)) : 0;
}

/** Minus Titterington's (1985) criterion: the mean log spacing of F at the midpoints of neighbouring values. */
function spacingLoss(ascending: Float64Array): (lambda: Lambda) => number {
  const midpoints = ascending.subarray(1).map((value, i) => (value + ascending[i]) / 2);
  const logits = midpoints.map((_, i) => Math.log((i + 1) / (midpoints.length - i)));
  return (lambda) => {
    if (lambda[2] > MAX_SHAPE || lambda[3] > MAX_SHAPE) return Infinity;
    let [total, previous] = [0, -Infinity];
    for (let i = 0; i < midpoints.length; i++) {
      const isTied = midpoints[i] - midpoints[i - 1] < 1e-10;
      const t = isTied ? previous : logitOfCdf(lambda, midpoints[i], logits[i]);
      if (!Number.isFinite(t)) return Infinity;
      const spacing = t > 0 ? logistic(-previous) - logistic(-t) : logistic(t) - logistic(previous);
      total += Math.log(isTied ? densityAtLogit(lambda, t) : spacing);
      previous = logits[i] = t;
    }
    return -(total + Math.log(logistic(-previous))) / ascending.length;
  };
}

/** The local maximum reached from the best of a grid of shapes; undefined where the fit fails. */
export function fitGeneralizedLambda(ascending: Float64Array): Distribution | undefined {
  const centre = quantileOfSorted(ascending, 0.5);
  const scale = quantileOfSorted(ascending, 0.75) - quantileOfSorted(ascending, 0.25);
  if (!(scale > 0)) return undefined;
  const standard = ascending.map((value) => (value - centre) / scale);
  const stride = Math.ceil(standard.length / START_POINTS);
  const roughLoss = spacingLoss(
    standard.filter((_, i) => i % stride === 0 || i < 2 || i >= standard.length - 2),
  );
  const starts = START_SHAPES.flatMap((left) =>
    START_SHAPES.map((right) => {
      const inverseScale = quantileAt([0, 1, left, right], 0.75) - quantileAt([0, 1, left, right], 0.25);
      const lambda = [-quantileAt([0, inverseScale, left, right], 0.5), inverseScale, left, right];
      return { lambda, loss: roughLoss(lambda) };
    }),
  );
  const start = starts.reduce((best, other) => (other.loss < best.loss ? other : best)).lambda;
  const loss = spacingLoss(standard);
  const { x: lambda, converged } = nelderMead(
    (trial) => (trial[1] > 0 ? loss(trial) : Infinity),
    start,
    0.05,
  );
  if (!converged) return undefined;
  const logit = (x: number) => logitOfCdf(lambda, (x - centre) / scale, 0);
  return { cdf: (x) => logistic(logit(x)), density: (x) => densityAtLogit(lambda, logit(x)) / scale };
}
