/** Comparing the risk of an event in two groups. Each function compares `a` with `b`. */
import { criticalValue, logChoose } from '../../numeric/distributions';
import { findRoot } from '../../numeric/search';
import { sum } from '../../numeric/summaries';

export interface Risk {
  events: number;
  size: number;
}

export interface Limits {
  estimate: number;
  lower: number;
  upper: number;
}

/** No ratio in a table of two million rows has a logarithm beyond this. */
const LOG_RATIO_RANGE = 50;

/** Wilson (1927). */
export function wilsonInterval({ events, size }: Risk, level: number): Limits {
  const z = criticalValue(level);
  const [centre, margin] = [
    events + (z * z) / 2,
    z * Math.sqrt((events * (size - events)) / size + (z * z) / 4),
  ];
  const limit = (sign: number) => (centre + sign * margin) / (size + z * z);
  return {
    estimate: events / size,
    lower: events === 0 ? 0 : limit(-1),
    upper: events === size ? 1 : limit(1),
  };
}

/** Newcombe (1998), method 10: it keeps its coverage with small groups and empty cells, where Wald's does not. */
export function riskDifference(a: Risk, b: Risk, level: number): Limits {
  const [first, second] = [wilsonInterval(a, level), wilsonInterval(b, level)];
  const estimate = first.estimate - second.estimate;
  return {
    estimate,
    lower: estimate - Math.hypot(first.estimate - first.lower, second.upper - second.estimate),
    upper: estimate + Math.hypot(first.upper - first.estimate, second.estimate - second.lower),
  };
}

export function waldRiskDifference(a: Risk, b: Risk, level: number): Limits {
  const variance = ({ events, size }: Risk) => (events * (size - events)) / size ** 3;
  const [estimate, margin] = [
    a.events / a.size - b.events / b.size,
    criticalValue(level) * Math.sqrt(variance(a) + variance(b)),
  ];
  return { estimate, lower: estimate - margin, upper: estimate + margin };
}

export function hasEmptyCell(a: Risk, b: Risk): boolean {
  return [a, b].some(({ events, size }) => events === 0 || events === size);
}

function logInterval(estimate: number, variance: number, level: number): Limits {
  const factor = Math.exp(criticalValue(level) * Math.sqrt(variance));
  return { estimate, lower: estimate / factor, upper: estimate * factor };
}

/** The ratio at which a monotone function of its logarithm is zero, or `otherwise` where it never is. */
function solveRatio(f: (logRatio: number) => number, otherwise: number): number {
  const root = findRoot(f, -LOG_RATIO_RANGE, LOG_RATIO_RANGE);
  return Number.isNaN(root) ? otherwise : Math.exp(root);
}

/** Koopman's (1984) score interval. */
export function scoreRiskRatio(a: Risk, b: Risk, level: number): Limits {
  const estimate = a.events / a.size / (b.events / b.size);
  const score = (logRatio: number) => {
    const ratio = Math.exp(logRatio);
    const linear = ratio * (a.size + b.events) + a.events + b.size;
    const events = a.events + b.events;
    const second =
      (2 * events) / (linear + Math.sqrt(Math.max(0, linear ** 2 - 4 * (a.size + b.size) * ratio * events)));
    const variance =
      (ratio * second * (1 - ratio * second)) / a.size + (ratio ** 2 * second * (1 - second)) / b.size;
    return (
      (a.events / a.size - (ratio * b.events) / b.size) / Math.sqrt(Math.max(variance, Number.MIN_VALUE))
    );
  };
  const z = criticalValue(level);
  return {
    estimate,
    lower: a.events === 0 ? 0 : solveRatio((x) => score(x) - z, 0),
    upper: b.events === 0 ? Infinity : solveRatio((x) => score(x) + z, Infinity),
  };
}

/** On the log scale (Katz and others 1978); by the score method where a cell is empty. */
export function riskRatio(a: Risk, b: Risk, level: number): Limits {
  if (hasEmptyCell(a, b)) return scoreRiskRatio(a, b, level);
  return logInterval(
    a.events / a.size / (b.events / b.size),
    1 / a.events - 1 / a.size + 1 / b.events - 1 / b.size,
    level,
  );
}

/** The conditional maximum likelihood estimate with Cornfield's (1956) exact limits, as R's fisher.test gives. */
export function conditionalOddsRatio(a: Risk, b: Risk, level: number): Limits {
  const events = a.events + b.events;
  const [least, most] = [Math.max(0, events - b.size), Math.min(events, a.size)];
  if (least === most) return { estimate: NaN, lower: 0, upper: Infinity };
  const logWays = Float64Array.from(
    { length: most - least + 1 },
    (_, k) => logChoose(a.size, least + k) + logChoose(b.size, events - least - k),
  );
  const expectation = (logRatio: number, of: (excess: number) => number) => {
    const tilted = logWays.map((ways, k) => ways + k * logRatio);
    const top = tilted.reduce((best, value) => Math.max(best, value));
    const weights = tilted.map((value) => Math.exp(value - top));
    return sum(weights.map((weight, k) => weight * of(least + k - a.events))) / sum(weights);
  };
  const tail = (1 - level) / 2;
  return {
    estimate:
      a.events === least
        ? 0
        : a.events === most
          ? Infinity
          : solveRatio((x) => expectation(x, (excess) => excess), NaN),
    lower: solveRatio((x) => expectation(x, (excess) => Number(excess >= 0)) - tail, 0),
    upper: solveRatio((x) => expectation(x, (excess) => Number(excess <= 0)) - tail, Infinity),
  };
}

/** On the log scale (Woolf 1955); with exact limits where a cell is empty. */
export function oddsRatio(a: Risk, b: Risk, level: number): Limits {
  if (hasEmptyCell(a, b)) return conditionalOddsRatio(a, b, level);
  const cells = [a.events, a.size - a.events, b.events, b.size - b.events];
  return logInterval(
    (cells[0] * cells[3]) / (cells[1] * cells[2]),
    sum(cells.map((count) => 1 / count)),
    level,
  );
}
