import type { Sample } from '../../../data/sample';
import { kernelStatistic } from '../../../models/serial/kernel';
import { selfNormalizedUpper } from '../../../models/serial/law';
import { runningAutocorrelation } from '../../../models/serial/running';
import { lobatoStatistic, recursiveStatistic } from '../../../models/serial/self-normalized';
import { chiSquaredUpper } from '../../../numeric/distributions';
import { Refusal } from '../../../refusal';
import { type Check, type Findings, makeTable } from '../../../report/result';
import { count, formatNumber, pPhrase } from '../../../report/words';
import { joinParts } from '../../present/parts';
import { correlogramPart } from '../correlogram';
import { takeSeries } from '../../present/series';
import { type Options, TESTS, fewestReadings } from './definition';

/** With fewer readings for each lag, the recursive test raises too many false alarms. */
const READINGS_A_LAG = 30;
const STATISTICS = { recursive: recursiveStatistic, lobato: lobatoStatistic, kernel: kernelStatistic };

const TEST_NAMES = {
  recursive: 'the recursive self-normalized test',
  lobato: 'Lobato’s (2001) test',
  kernel: 'a test with a prewhitened Bartlett kernel covariance',
};

export function run(sample: Sample, options: Options): Findings {
  const { lags, method, level } = options;
  const series = takeSeries(sample, options, fewestReadings(options));
  const { values, name } = series;
  const tests = [...new Set([method, ...(Object.keys(TESTS) as (typeof method)[])])].map((test) => {
    const statistic = STATISTICS[test](values, lags);
    return {
      test,
      statistic,
      p: test === 'kernel' ? chiSquaredUpper(statistic, lags) : selfNormalizedUpper(statistic, lags),
    };
  });
  const [{ p }] = tests;
  if (Number.isNaN(p))
    throw new Refusal(
      `${name} repeats itself too exactly for this test. Test fewer lags, or choose another test.`,
      'lags',
    );
  const checks: Check[] = [...series.checks];
  if (method === 'recursive' && lags * READINGS_A_LAG > values.length)
    checks.push({
      level: 'warning',
      message:
        `With ${count(lags, 'lag')} in ${count(values.length, 'reading')}, ` +
        'this test raises too many false alarms. Test fewer lags, or choose Lobato’s test.',
    });
  const span = lags === 1 ? 'at lag 1' : `at lags 1 to ${lags}`;
  return joinParts([
    {
      summary: [
        `The correlation between each reading of ${name} and the next is ${formatNumber(runningAutocorrelation(values, 1).at(-1)!, 2)}.`,
        p < 1 - level
          ? `There is evidence of correlation ${span} (${pPhrase(p)}).`
          : `The test does not establish a correlation ${span} (${pPhrase(p)}). ` +
            'It has little power in short series, so do not take the readings as independent on this ground.',
      ],
      checks,
      tables: [
        makeTable(
          {
            id: 'tests',
            title: `Tests of no correlation ${span}`,
            note: 'The first row is the test chosen. Only the kernel statistic is χ².',
          },
          tests,
          [
            ['test', 'Test', ({ test }) => TESTS[test], 'text'],
            ['statistic', 'Statistic', ({ statistic }) => statistic],
            ['p', 'P', (test) => test.p, 'p'],
          ],
        ),
      ],
      methods:
        `Zero autocorrelation ${span} in ${count(values.length, 'successive reading')} of ${name} was ` +
        'examined by ' +
        `${TEST_NAMES[method]}, ` +
        'which allows for dependence other than correlation (Shao 2010).',
    },
    correlogramPart(series, level, lags, true),
  ]);
}
