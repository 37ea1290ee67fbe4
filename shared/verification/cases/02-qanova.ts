import { Sample } from '../../data/sample';
import type { Result } from '../../report/result';
import { type CaseContext, type Obtained, type Suite, rowsOf, valueAt } from '../suite';

const BIRTHS = { outcome: 'bwt', factors: ['race', 'smoke'], pairs: 'none' };

/** Names as in "statistic, race". */
function effects(result: Result, prefix = ''): Obtained {
  const lines = rowsOf(result, 'effects').flatMap(({ effect, statistic, df, chiSquaredP, p }) =>
    Object.entries({ statistic, df, 'chi-square p': chiSquaredP, 'permutation p': p }).map(
      ([what, value]) => [`${prefix}${what}, ${effect}`, value],
    ),
  );
  return Object.fromEntries(lines);
}

async function withEachError(
  { run }: CaseContext,
  options: object,
  read: (result: Result, se: string) => Obtained,
): Promise<Obtained> {
  const obtained: Obtained = {};
  for (const se of ['interval', 'kernel', 'boot'])
    Object.assign(obtained, read(await run('qanova', { ...options, se }), se));
  return obtained;
}

export const suite: Suite = {
  'qanova-birthwt-median': (context) =>
    withEachError(context, BIRTHS, (result, se) => ({
      ...effects(result, `${se}: `),
      'median, race 1 smoke 0': valueAt(result, 'cells', 'estimate'),
      'median, race 2 smoke 1': valueAt(result, 'cells', 'estimate', { cell: 'race 2, smoke 1' }),
      [`${se} se, race 1 smoke 0`]: valueAt(result, 'cells', 'se'),
    })),

  'qanova-birthwt-quartiles': async ({ run }) =>
    effects(await run('qanova', { ...BIRTHS, tau: [0.25, 0.5, 0.75] })),

  'qanova-birthwt-iqr': (context) =>
    withEachError(context, { ...BIRTHS, factors: ['race'], target: 'iqr' }, (result, se) => ({
      ...Object.fromEntries(
        rowsOf(result, 'cells').map(({ cell, estimate }) => [`IQR, ${cell}`, Number(estimate)]),
      ),
      [`${se} statistic`]: valueAt(result, 'effects', 'statistic'),
      [`${se} permutation p`]: valueAt(result, 'effects', 'p'),
    })),

  'qanova-birthwt-interval'(context) {
    const exclude = [...Sample.of(context.table).numbers('race')].flatMap((race, i) =>
      race === 1 ? [] : i + 1,
    );
    return withEachError(context, { ...BIRTHS, factors: ['smoke'], exclude }, (result, se) => ({
      difference: valueAt(result, 'differences', 'estimate'),
      [`${se} se`]: valueAt(result, 'differences', 'se'),
      [`${se} normal lower`]: valueAt(result, 'normal-intervals', 'lower'),
      [`${se} normal upper`]: valueAt(result, 'normal-intervals', 'upper'),
      [`${se} permutation lower`]: valueAt(result, 'differences', 'lower'),
      [`${se} permutation upper`]: valueAt(result, 'differences', 'upper'),
      [`${se} permutation critical value`]: valueAt(result, 'normal-intervals', 'critical'),
    }));
  },

  async 'qanova-prostate-n25'({ run }) {
    const result = await run('qanova', { outcome: 'HDKFZp564A072', factors: ['tissue'], se: 'interval' });
    return {
      statistic: valueAt(result, 'effects', 'statistic'),
      'chi-square p': valueAt(result, 'effects', 'chiSquaredP'),
    };
  },
};
