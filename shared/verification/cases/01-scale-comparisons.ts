import type { Result } from '../../report/result';
import { type Obtained, type Suite, rowsOf, valueAt } from '../suite';

function values(result: Result): Obtained {
  const ratios = rowsOf(result, 'ratios').flatMap(({ comparison, estimate, lower, upper, p, adjustedP }) =>
    Object.entries({
      '': estimate,
      ' lower': lower,
      ' upper': upper,
      ' raw p': p,
      ' adjusted p': adjustedP,
    }).map(([part, value]) => [String(comparison).replaceAll(' ', '') + part, value]),
  );
  return {
    ...Object.fromEntries([
      ...ratios,
      ...rowsOf(result, 'groups').map(({ group, meanDeviation }) => [
        `mean deviation, ${group}`,
        meanDeviation,
      ]),
    ]),
    c: valueAt(result, 'ratios', 'critical'),
    'Brown-Forsythe F': valueAt(result, 'overall', 'f'),
    'Brown-Forsythe p': valueAt(result, 'overall', 'p'),
  };
}

const CHICKS = { outcome: 'weight', group: 'feed' };

export const suite: Suite = {
  'scale-chickwts-exact': async ({ run }) => values(await run('scale-comparisons', CHICKS)),
  'scale-insect-sprays-ties': async ({ run }) =>
    values(await run('scale-comparisons', { outcome: 'count', group: 'spray' })),

  async 'scale-chickwts-other-methods'({ run }) {
    const firstPair = async (method: string) =>
      rowsOf(
        await run('scale-comparisons', { ...CHICKS, method, resamples: 200_000 }),
        'ratios',
      )[0] as Obtained;
    const [pivot, percentile, f] = [
      await firstPair('bootstrap-pivot-bonferroni'),
      await firstPair('bootstrap-percentile-bonferroni'),
      await firstPair('f-bonferroni'),
    ];
    return {
      'permutation-bonferroni c': (await firstPair('permutation-bonferroni')).critical,
      'bootstrap-max c': (await firstPair('bootstrap-max')).critical,
      'bootstrap-pivot lower': pivot.lower,
      'bootstrap-pivot upper': pivot.upper,
      'bootstrap-percentile lower': percentile.lower,
      'bootstrap-percentile upper': percentile.upper,
      'f-bonferroni lower (SD ratio)': f.lower,
      'f-bonferroni upper (SD ratio)': f.upper,
    };
  },
};
