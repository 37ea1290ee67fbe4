import { Random } from '../../shared/numeric/random';

/**
 * Simulated visits with mean 4 − 0.3·time + 0.5·arm, a random intercept of variance `between`, and AR(1) errors of variance 0.5.
 * `censored` marks the readings that were raised to the limit.
 */
export function simulateVisits({
  seed = 1,
  subjects = 60,
  visits = 5,
  limit = -Infinity,
  between = 0.4,
  slopes = 0,
  phi = 0.6,
} = {}) {
  const random = new Random(seed);
  const data = { id: [], time: [], arm: [], y: [], censored: [] };
  for (let id = 1; id <= subjects; id++) {
    const [level, slope] = [
      4 + 0.5 * (id % 2) + Math.sqrt(between) * random.normal(),
      Math.sqrt(slopes) * random.normal() - 0.3,
    ];
    for (let visit = 0, time = 0, error = random.normal(); visit < visits; visit++) {
      const y = level + slope * time + Math.sqrt(0.5) * error;
      Object.entries({ id, time, arm: id % 2, y: Math.max(y, limit), censored: Number(y < limit) }).forEach(
        ([name, value]) => data[name].push(value),
      );
      const gap = 0.5 + 1.5 * random.uniform();
      time += gap;
      error = phi ** gap * error + Math.sqrt(1 - phi ** (2 * gap)) * random.normal();
    }
  }
  return data;
}

export const VISIT_OPTIONS = {
  outcome: 'y',
  subject: 'id',
  time: 'time',
  predictors: ['time', 'arm'],
  censored: 'censored',
  correlation: 'ar1',
  diagnostics: false,
};

/** The columns' rows in the given order. */
export const takeRows = (data, rows) =>
  Object.fromEntries(Object.entries(data).map(([name, values]) => [name, rows.map((row) => values[row])]));
