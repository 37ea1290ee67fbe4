import { Sample } from '../../data/sample';
import type { Cell, Result } from '../../report/result';
import { type Obtained, type Suite, rowsOf, valueAt } from '../suite';

function limits(result: Result, table: string, prefix = table, where: Record<string, Cell> = {}): Obtained {
  const [row] = rowsOf(result, table, where);
  return Object.fromEntries(
    ['estimate', 'lower', 'upper', 'p'].map((part) => [`${prefix} ${part}`, Number(row[part])]),
  );
}

const testP = (result: Result, name: string) =>
  Number(rowsOf(result, 'tests').find(({ test }) => String(test).startsWith(name))?.p);

const twoGroups = (result: Result) => ({
  ...limits(result, 'mean-differences'),
  ...limits(result, 'shifts'),
  student: testP(result, 'Student'),
});

export const suite: Suite = {
  'two-groups-ties': async ({ run }) =>
    twoGroups(await run('compare-groups', { outcome: 'bwt', group: 'smoke' })),

  async 'two-groups-exact'({ run, table }) {
    const { levels, members } = Sample.of(table).factor('feed');
    const exclude = members.flatMap((rows, g) =>
      ['linseed', 'horsebean'].includes(levels[g]) ? [] : Array.from(rows, (i) => i + 1),
    );
    return twoGroups(await run('compare-groups', { outcome: 'weight', group: 'feed', exclude }));
  },

  async 'many-groups'({ run }) {
    const result = await run('compare-groups', { outcome: 'weight', group: 'feed' });
    const pair = { comparison: 'linseed vs casein' };
    return {
      welch: testP(result, 'Welch'),
      anova: testP(result, 'ANOVA'),
      kruskal: testP(result, 'Kruskal'),
      'adjusted t': valueAt(result, 'mean-differences', 'adjustedP', pair),
      'adjusted rank': valueAt(result, 'shifts', 'adjustedP', pair),
      'simultaneous lower': valueAt(result, 'mean-differences', 'lower', pair),
    };
  },

  async 'two-by-two'({ run }) {
    const result = await run('compare-groups', { outcome: 'low', group: 'smoke' });
    return {
      pearson: testP(result, 'Pearson'),
      yates: testP(result, 'Chi-squared with Yates'),
      fisher: testP(result, 'Fisher'),
      'Wald lower': valueAt(result, 'other-intervals', 'lower'),
      'Wilson lower': valueAt(result, 'risks', 'lower', { group: '1' }),
      ...limits(result, 'effects', 'Risk ratio', { measure: 'Risk ratio' }),
      ...limits(result, 'effects', 'Odds ratio', { measure: 'Odds ratio' }),
      ...limits(result, 'other-intervals', 'conditional', { measure: 'Odds ratio, conditional and exact' }),
    };
  },

  async 'three-by-four'({ run }) {
    const result = await run('compare-groups', { outcome: 'ptl', group: 'race', method: 'proportions' });
    return { pearson: testP(result, 'Pearson'), fisher: testP(result, 'Fisher') };
  },

  async 'table-one'({ run }) {
    const result = await run('describe', { columns: ['lwt', 'race'], group: 'smoke' });
    return Object.fromEntries([
      ...['mean', 'sd', 'q1', 'median', 'q3'].map((part) => [
        part,
        valueAt(result, 'measurements', part, { variable: 'lwt', group: '1' }),
      ]),
      ...['lwt', 'race'].map((variable) => [
        `difference ${variable}`,
        valueAt(result, 'differences', 'smd', { variable }),
      ]),
    ]);
  },
};
