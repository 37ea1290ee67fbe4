// Writes assets/data/dose-response-sim.csv: npx tsx test/reference/simulate-dose-response.ts
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../shared/numeric/random';
import { ROOT } from '../support/data';

const DOSES = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500];
const LIMIT = 50;
const OUTLIERS = { 15: -150, 41: 170 };

const random = new Random(7);
const lines = DOSES.flatMap((dose) => Array(6).fill(dose)).map((dose, i) => {
  const marker = 45 + (400 - 45) / (1 + (dose / 12) ** 1.3) + 15 * random.normal() + (OUTLIERS[i + 1] ?? 0);
  return `${i + 1},${dose},${marker < LIMIT ? `<${LIMIT}` : marker.toFixed(1)}`;
});
writeFileSync(
  join(ROOT, 'assets', 'data', 'dose-response-sim.csv'),
  ['sample,dose,marker', ...lines, ''].join('\n'),
);
