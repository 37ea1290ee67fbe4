import type { QuantileTest } from '../../../models/qanova/permutation';
import { criticalValue } from '../../../numeric/distributions';
import { entry } from '../../../numeric/matrix';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { capitalize, listOf } from '../../../report/words';
import { type Inference, estimateColumns } from '../../present/coefficients';
import { ERROR_METHODS } from './definition';
import type { Difference, Qanova } from './run';

/** A region with more dimensions than this is not tabulated. */
const MAX_REGION = 12;

/** θ ± c·se for a test with one degree of freedom. Unless given, c is the one that makes it agree with the test. */
export function intervalOf(
  { gap, covariance, critical, p, isSingular }: QuantileTest,
  multiplier = Math.sqrt(critical),
): Inference {
  const se = isSingular ? NaN : Math.sqrt(covariance.data[0]);
  return {
    estimate: gap[0],
    se,
    lower: gap[0] - multiplier * se,
    upper: gap[0] + multiplier * se,
    p: isSingular ? NaN : p,
  };
}

function regionTables({ effects, versions, target }: Qanova): ResultTable[] {
  return effects.flatMap(({ id, phrase, rowNames }, e) => {
    const { gap, covariance, critical, df } = versions[0].tests[e];
    if (df === 1 || df > MAX_REGION) return [];
    const names = rowNames.flatMap((row) =>
      target.names.map((part) => (target.names.length > 1 ? `${row}, ${part}` : row)),
    );
    const note =
      'The region holds the values θ for which (estimate − θ)′ V⁻¹ (estimate − θ) is at most the ' +
      'critical value. V is the covariance, by line number.';
    return makeTable(
      { id: `region-${id}`, title: `Joint confidence region for ${phrase}`, note, supplementary: true },
      names,
      [
        ['contrast', 'Contrast', (name) => name, 'text'],
        ['estimate', 'Estimate', (_, i) => gap[i]],
        ...names.map((_, j): ColumnSpec<string> => [
          `covariance${j + 1}`,
          `V ${j + 1}`,
          (__, i) => entry(covariance, Math.max(i, j), Math.min(i, j)),
        ]),
        ['critical', 'Critical value', () => critical],
      ],
    );
  });
}

export function tablesOf(qanova: Qanova): ResultTable[] {
  const { options, effects, versions, differences, cells, target, estimates } = qanova;
  const lines = versions.map(({ method, tests }) =>
    tests.map((test, e) => ({ ...test, method, effect: effects[e].id })),
  );
  const testColumns: ColumnSpec<(typeof lines)[0][0]>[] = [
    ['effect', 'Effect', ({ effect }) => effect, 'text'],
    ['statistic', 'Wald statistic', (test) => (test.isSingular ? NaN : test.statistic)],
    ['df', 'Degrees of freedom', ({ df }) => df, 'integer'],
    ['p', 'Permutation P', (test) => (test.isSingular ? NaN : test.p), 'p'],
    ['monteCarloError', 'Its Monte Carlo error', ({ monteCarloError }) => monteCarloError],
    ['chiSquaredP', 'Chi-squared P', (test) => (test.isSingular ? NaN : test.chiSquaredP), 'p'],
  ];
  const isJoint = target.names.length > 1;
  const differenceKeys: (ColumnSpec<Difference> | false)[] = [
    ['comparison', 'Comparison', ({ label }) => label, 'text'],
    isJoint && ['target', 'Of the', ({ part }) => part, 'text'],
  ];
  const what = `${listOf(target.names)} of ${options.outcome}`;
  const cellParts = cells.flatMap((cell, c) => target.names.map((name, part) => ({ cell, c, name, part })));
  return [
    makeTable(
      {
        id: 'effects',
        title: `Tests for the ${what}`,
        note: 'Rely on the permutation P. Two names joined by a colon are an interaction.',
      },
      lines[0],
      testColumns,
    ),
    makeTable(
      {
        id: 'differences',
        title: `Differences in the ${what}`,
        note: 'Permutation intervals, each by itself: they are not adjusted for their number.',
      },
      differences,
      [...differenceKeys, ...estimateColumns(({ test }: Difference) => intervalOf(test), options.level)],
    ),
    makeTable(
      {
        id: 'cells',
        title: `${capitalize(what)} in each cell`,
        note: 'A quantile here is always an observed value: the median of an even number is the lower middle one.',
      },
      cellParts,
      [
        ['cell', 'Cell', ({ cell }) => cell.label, 'text'],
        isJoint && ['target', 'Quantity', ({ name }) => name, 'text'],
        ['n', 'n', ({ cell }) => cell.members.length, 'integer'],
        ['estimate', 'Estimate', ({ c, part }) => estimates.estimates[c][part]],
        ['se', 'SE', ({ c, part }) => Math.sqrt(entry(estimates.covariances[c], part, part))],
      ],
    ),
    makeTable(
      { id: 'sensitivity', title: 'The tests under each kind of standard error', section: 'assumptions' },
      versions.length > 1 ? lines.flat() : [],
      [['method', 'Standard errors', ({ method }) => ERROR_METHODS[method], 'text'], ...testColumns],
    ),
    makeTable(
      { id: 'normal-intervals', title: 'The differences with large-sample intervals', supplementary: true },
      differences,
      [
        ...differenceKeys,
        ...estimateColumns(
          ({ test }: Difference) => intervalOf(test, criticalValue(options.level)),
          options.level,
          ['p'],
        ),
        ['critical', 'Multiplier of the permutation interval', ({ test }) => Math.sqrt(test.critical)],
      ],
    ),
    ...regionTables(qanova),
  ].filter(({ rows }) => rows.length > 0);
}
