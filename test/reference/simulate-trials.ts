// Writes three simulated studies to assets/data: npx tsx test/reference/simulate-trials.ts
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../shared/numeric/random';
import { ROOT } from '../support/data';

function write(name, header, patients, rowsOf) {
  const random = new Random(11);
  const lines = Array.from({ length: patients }, (_, i) =>
    rowsOf(random, i).map((row) => [`P${String(i + 1).padStart(3, '0')}`, ...row].join()),
  );
  writeFileSync(join(ROOT, 'assets', 'data', name), [header, ...lines.flat(), ''].join('\n'));
}

write('pain-trial-sim.csv', 'id,arm,week,sleep,pain', 80, (random, i) => {
  const [isTreated, level, usualSleep] = [i % 2, 8 * random.normal(), 6.5 + 0.6 * random.normal()];
  return [0, 1, 2, 3, 4, 5].map((week) => {
    const sleep = usualSleep + 0.8 * random.normal();
    const error = (9 - 1.1 * week * isTreated) * (random.gamma(4) / 2 - 2);
    const pain = 55 + level - (1 + 2.5 * isTreated) * week - 2 * (sleep - 6.5) + error;
    return [isTreated ? 'Treatment' : 'Placebo', week, sleep.toFixed(1), pain.toFixed(0)];
  });
});

write('costs-sim.csv', 'id,year,age,diabetes,cost', 150, (random) => {
  const [age, diabetes, isHigh] = [
    30 + random.integer(50),
    Number(random.uniform() < 0.3),
    Number(random.uniform() < 0.35),
  ];
  return [1, 2, 3, 4].map((year) => {
    const isZero = random.uniform() < 1 / (1 + Math.exp(0.2 + 1.6 * isHigh + diabetes + 0.02 * (age - 55)));
    const cost = Math.exp(5.5 + 1.5 * isHigh + 0.5 * diabetes + 0.015 * (age - 55) + 0.7 * random.normal());
    return [year, age + year - 1, diabetes ? 'Yes' : 'No', isZero ? 0 : cost.toFixed(0)];
  });
});

write('two-methods-sim.csv', 'id,laboratory,meter', 60, (random, i) => {
  const truth = 6.5 * Math.exp(0.35 * random.normal());
  return [
    [truth, 0.2 + 1.06 * truth + (i === 17 ? 3 : 0)].map((value) =>
      (value + 0.25 * random.normal()).toFixed(1),
    ),
  ];
});
