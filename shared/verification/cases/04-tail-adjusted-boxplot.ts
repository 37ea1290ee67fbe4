/** Bhattacharya and Beirlant (2024). */
import { Tail } from '../../models/tails/tail-index';
import { sorted } from '../../numeric/summaries';
import type { Result } from '../../report/result';
import { type CaseContext, type Obtained, type Suite, prefixed, rowsOf, valueAt, valuesOf } from '../suite';

const TAILS = { upper: 'Upper', lower: 'Lower' };

function searched(result: Result, tail: string): Obtained {
  const of = (table: string, id: string) => valueAt(result, table, id, { tail });
  const gaps = rowsOf(result, 'gaps', { tail, significant: true });
  const sizeOf = (outlierGroup: number) =>
    of('tails', 'outliers') > 0 ? rowsOf(result, 'cases-outliers', { tail, outlierGroup }).length : 0;
  return {
    k: of('search', 'tailSize'),
    'k0*': of('search', 'mostOutliers'),
    'starting index': of('search', 'startingIndex'),
    'first-pass count': of('search', 'firstCount'),
    'revised index': of('tails', 'index'),
    outliers: of('tails', 'outliers'),
    'whisker end (recorded value)': of('tails', 'whisker'),
    'number of significant gaps': gaps.length,
    'size of the outer group': sizeOf(1),
    'size of the inner group': sizeOf(2),
    ...Object.fromEntries(
      gaps.flatMap(({ rank, statistic, p }) => [
        [`E at significant gap ${rank}`, statistic],
        [`p at gap ${rank}`, p],
      ]),
    ),
  };
}

function classical(result: Result): Obtained {
  return Object.fromEntries(
    rowsOf(result, 'classical').flatMap((row, at) =>
      Object.keys(TAILS).map((side) => [
        `${at === 0 ? 'raw' : 'log'} scale, classical boxplot, ${side} outliers`,
        Number(row[side]),
      ]),
    ),
  );
}

/** Each variant under both indices. A "%" in its label stands for the tail; without one it is the upper. */
async function variants(
  { run }: CaseContext,
  base: object,
  labelled: Record<string, object>,
): Promise<Obtained> {
  const values: Obtained = {};
  for (const [label, options] of Object.entries(labelled)) {
    for (const index of ['published', 'weighted']) {
      const result = await run('tail-boxplot', { ...base, ...options, index, gaps: 'both' });
      Object.assign(values, classical(result), prefixed(`${label}: `, searched(result, 'Upper')));
      for (const [side, tail] of Object.entries(TAILS).slice(0, label.includes('%') ? 2 : 1))
        Object.assign(values, prefixed(`${index}, ${label.replace('%', side)}: `, searched(result, tail)));
    }
  }
  return values;
}

const defaults =
  (outcome: string, step: number): Suite[string] =>
  async ({ run }) => {
    const result = await run('tail-boxplot', { outcome, step });
    return {
      ...prefixed('upper: ', searched(result, 'Upper')),
      ...prefixed('lower: ', searched(result, 'Lower')),
    };
  };

export const suite: Suite = {
  'tail-condroz': (context) =>
    variants(context, { outcome: 'Ca', tailSize: 85, mostOutliers: 30, step: 0.1 }, { '%': {} }),
  async 'tail-condroz-indices'({ run, table }) {
    const result = await run('tail-boxplot', { outcome: 'Ca', tailSize: 85, mostOutliers: 30, step: 0 });
    const of = (id: string) => valueAt(result, 'indices', id);
    return {
      ...classical(result),
      'Hill H(85)': of('hill'),
      'trimmed Hill H(6,85), eq. 1.7': of('trimmedHill'),
      'T(5,85), eq. 1.8': valueAt(result, 'gaps', 'ratio', { rank: 6 }),
      'generalized Hill as printed in (1.6)': of('generalized'),
      'generalized Hill, textbook form with x[j+1] H(j)': of('textbook'),
      'GH(6,85), weighted': of('trimmedGeneralized'),
      'GH(6,85), published': new Tail(sorted(valuesOf(table, 'Ca')).reverse()).generalizedHill(
        6,
        85,
        'published',
      ),
      'level of gap 1': valueAt(result, 'gaps', 'level', { rank: 1 }),
      'level of gap 6': valueAt(result, 'gaps', 'level', { rank: 6 }),
    };
  },
  'tail-fire-claims': (context) =>
    variants(
      context,
      { outcome: 'claim', tailSize: 130, step: 1 },
      { 'k0* = 40': { mostOutliers: 40 }, 'k0* = 50': { mostOutliers: 50 } },
    ),
  'tail-uzein': (context) =>
    variants(
      context,
      { outcome: 'uzein', mostOutliers: 20, step: 0.2 },
      { 'k = 64': { tailSize: 64 }, 'k = 124': { tailSize: 124 } },
    ),
  'tail-wind-ties': (context) =>
    variants(
      context,
      { outcome: 'wind', tailSize: 76, mostOutliers: 25 },
      { 'd = 0.02, %': { step: 0.02 }, 'd = 0.575, %': { step: 0.575 } },
    ),
  'tail-toxicity': (context) =>
    variants(context, { outcome: 'lc50', tailSize: 200, mostOutliers: 30, step: 0.001 }, { '%': {} }),
  'tail-condroz-defaults': defaults('Ca', 0.1),
  'tail-fire-defaults': defaults('claim', 1),
};
