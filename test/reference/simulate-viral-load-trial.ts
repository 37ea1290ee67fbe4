// Writes assets/data/viral-load-trial-sim.csv. Run with: npx tsx test/reference/simulate-viral-load-trial.ts
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cholesky } from '../../shared/numeric/cholesky';
import { matrixOf, times } from '../../shared/numeric/matrix';
import { Random } from '../../shared/numeric/random';
import { ROOT } from '../support/data';

const PATIENTS = 60;
const PLANNED_DAYS = [0, 7, 14, 28, 42, 56, 70, 84];
const MISSED = 0.08;
const LIMIT = 1.7;
const REBOUNDING = 38;

function patientLines(number) {
  const random = new Random(2026, number);
  const arm = number % 2 === 0 ? 'Intensified' : 'Control';
  const days = PLANNED_DAYS.filter((day) => day === 0 || random.uniform() > MISSED).map(
    (day) => day && day + random.integer(7) - 3,
  );
  const level = 4.7 + 0.4 * random.normal();
  const slope = (arm === 'Control' ? -0.031 : -0.044) + 0.008 * random.normal();
  const covariance = matrixOf(
    days.length,
    days.length,
    (j, k) => 0.16 * 0.6 ** ((Math.abs(days[j] - days[k]) / 7) ** 0.7),
  );
  const errors = times(
    cholesky(covariance),
    days.map(() => random.normal()),
  );
  return days.map((day, j) => {
    const rebound = number === REBOUNDING ? 0.065 * Math.max(0, day - 28) : 0;
    const value = level + slope * day + errors[j] + rebound;
    return `P${String(number).padStart(2, '0')},${day},${arm},${value < LIMIT ? `<${LIMIT}` : value.toFixed(2)}`;
  });
}

const lines = Array.from({ length: PATIENTS }, (_, i) => patientLines(i + 1)).flat();
writeFileSync(
  join(ROOT, 'assets', 'data', 'viral-load-trial-sim.csv'),
  ['id,day,arm,log10rna', ...lines, ''].join('\n'),
);
