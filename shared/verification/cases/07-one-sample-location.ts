/** Hollander, Wolfe and Chicken (2014), chapter 3. */
import { cellText } from '../../data/table';
import { jointLevel } from '../../models/location/sign';
import { untiedLaw } from '../../models/location/signed-rank';
import type { Result } from '../../report/result';
import { type CaseContext, type Obtained, type Suite, prefixed, rowsOf, valueAt } from '../suite';

/** The options that keep one of the stacked sets. */
function only({ table }: CaseContext, set: string) {
  const [sets] = table.columns;
  const exclude = Array.from(sets.values).flatMap((_, i) => (cellText(sets, i) === set ? [] : i + 1));
  return {
    exclude,
    ...(table.columns.length === 2 ? { outcome: 'value' } : { outcome: 'after', baseline: 'before' }),
  };
}

const locate = ({ run }: CaseContext, options: object) => run('one-sample-location', options);

function tested(result: Result): Obtained {
  const of = (id: string) => valueAt(result, 'test', id);
  const side = String(result.options.alternative).replace('-', '.');
  return {
    'T+': of('statistic'),
    B: of('statistic'),
    [`exact p (${side})`]: of('exactP'),
    'exact p': of('exactP'),
    'null variance': of('variance'),
    z: of('z'),
    'z, no continuity correction': of('z'),
    'normal p': of('normalP'),
    'normal p, no continuity correction': of('normalP'),
  };
}

const limit = (result: Result, interval: string, id: string) =>
  valueAt(result, 'intervals', id, { interval });

function estimated(
  result: Result,
  label = `${Number((100 * Number(result.options.level)).toFixed(1))}% `,
): Obtained {
  const large = rowsOf(result, 'intervals', { interval: 'Large-sample' })[0];
  return prefixed(label, {
    estimate: valueAt(result, 'estimates', 'estimate'),
    C: limit(result, 'Reported', 'depth'),
    lower: valueAt(result, 'estimates', 'lower'),
    upper: valueAt(result, 'estimates', 'upper'),
    'attained level': valueAt(result, 'estimates', 'level'),
    'large-sample lower': Number(large?.lower),
    'large-sample upper': Number(large?.upper),
  });
}

async function triples({ run }: CaseContext, label: string, options: object): Promise<Obtained> {
  const result = await run('symmetry-test', options);
  return prefixed(`${label}: `, {
    T: valueAt(result, 'test', 'total'),
    'sum of B_t^2': valueAt(result, 'sums', 'singleSquares'),
    'sum of B_st^2': valueAt(result, 'sums', 'pairSquares'),
    'variance (3.78)': valueAt(result, 'test', 'variance'),
    V: valueAt(result, 'test', 'statistic'),
    'two-sided p': valueAt(result, 'test', 'p'),
    'V with the U-statistic variance': valueAt(
      await run('symmetry-test', { ...options, variance: 'unbiased' }),
      'test',
      'statistic',
    ),
  });
}

async function swapped({ run }: CaseContext, label: string, options: object): Promise<Obtained> {
  const result = await run('exchangeability-test', options);
  const [{ wholeStatistic, statistic, p }] = rowsOf(result, 'test');
  return {
    ...prefixed(`${label} `, { 'n^2 A': Number(wholeStatistic), A: Number(statistic), 'exact p': Number(p) }),
    ...Object.fromEntries(
      rowsOf(result, 'null-distribution').map((row) => [
        `swaps with n^2 A = ${row.wholeStatistic}`,
        Number(row.swaps),
      ]),
    ),
  };
}

const BEAK = { outcome: 'light', baseline: 'dark' };

export const suite: Suite = {
  async 'loc-hamilton'(context) {
    const pairs = { outcome: 'post', baseline: 'pre' };
    const [both, less] = [
      await locate(context, { ...pairs, level: 0.96 }),
      await locate(context, { ...pairs, alternative: 'less', level: 0.97 }),
    ];
    const mean = rowsOf(both, 'estimates')[1];
    return {
      ...tested(less),
      ...estimated(both),
      '97% upper bound (attained 0.9727)': valueAt(less, 'estimates', 'upper'),
      'interval midpoint': limit(both, 'Reported', 'midpoint'),
      'standard error from the interval': limit(both, 'Reported', 'se'),
      'paired t': Number(mean.statistic),
      'paired t two-sided p': Number(mean.p),
    };
  },
  async 'loc-salaries-ties'(context) {
    const pairs = { outcome: 'private', baseline: 'government' };
    return {
      ...tested(await locate(context, { ...pairs, alternative: 'greater' })),
      ...estimated(await locate(context, pairs)),
      'p from the untied table, P(T+ >= 63), as printed': 1 - untiedLaw(12).cdf(62),
    };
  },
  async 'loc-mass-ratio'(context) {
    const result = await locate(context, { outcome: 'ratio', nullValue: 81.3035 });
    return {
      ...tested(result),
      ...estimated(result),
      ...estimated(await locate(context, { outcome: 'ratio', level: 0.954 })),
    };
  },
  async 'loc-small-ties'(context) {
    const of = async (set: string, options: object) =>
      prefixed(`${set}: `, tested(await locate(context, { ...only(context, set), ...options })));
    const greater = { alternative: 'greater' };
    return {
      ...(await of('comment-11', greater)),
      ...(await of('problem-9', greater)),
      ...(await of('dew-oxidant', { nullValue: 0.25 })),
    };
  },
  async 'loc-zeros'(context) {
    const of = async (set: string, options: object) =>
      tested(await locate(context, { ...only(context, set), alternative: 'greater', ...options }));
    const values = estimated(await locate(context, only(context, 'problem-15')));
    for (const rule of ['drop', 'Pratt', 'conservative'])
      Object.assign(values, prefixed(`${rule}: `, await of('problem-15', { zeros: rule.toLowerCase() })));
    const [dropped, kept] = [
      await of('problem-54', { method: 'sign' }),
      await of('problem-54', { method: 'sign', zeros: 'conservative' }),
    ];
    return {
      ...values,
      'sign B': dropped.B,
      'sign p, zeros dropped': dropped['exact p'],
      'sign p, conservative': kept['exact p'],
    };
  },
  async 'loc-hydroxyproline-zero'(context) {
    const pairs = only(context, 'hydroxyproline');
    return {
      ...tested(await locate(context, { ...pairs, alternative: 'greater' })),
      ...estimated(await locate(context, { ...pairs, level: 0.92 })),
    };
  },
  async 'loc-beak-sign'(context) {
    const [both, greater] = [
      await locate(context, { ...BEAK, method: 'sign' }),
      await locate(context, { ...BEAK, method: 'sign', alternative: 'greater' }),
    ];
    return {
      ...tested(greater),
      ...estimated(both),
      'critical B at one-sided 0.05': valueAt(greater, 'test', 'critical'),
      'its attained size': valueAt(greater, 'test', 'size'),
      ...Object.fromEntries(
        ['level', 'lower', 'upper'].map((id) => [
          `next narrower interval, ${id}`,
          limit(both, 'Next narrower', id),
        ]),
      ),
      ...Object.fromEntries(
        ['lower', 'upper'].map((id) => [`interpolated 95% ${id}`, limit(both, 'Interpolated', id)]),
      ),
      'interpolated one-sided 95% lower bound': limit(greater, 'Interpolated', 'lower'),
      'exact one-sided 95% lower bound': valueAt(greater, 'estimates', 'lower'),
      'interval midpoint': limit(both, 'Reported', 'midpoint'),
      'standard error of Comment 46': valueAt(both, 'median', 'windowSe'),
    };
  },
  async 'loc-settling-sign'(context) {
    const result = await locate(context, {
      outcome: 'velocity',
      nullValue: 14,
      method: 'sign',
      level: 0.875,
    });
    return { ...tested(result), ...estimated(result) };
  },
  async 'loc-bleeding-time'(context) {
    const pairs = only(context, 'bleeding-time');
    const both = await locate(context, { ...pairs, method: 'sign', level: 0.94 });
    const sign = tested(await locate(context, { ...pairs, method: 'sign', alternative: 'greater' }));
    return {
      ...tested(await locate(context, { ...pairs, alternative: 'greater' })),
      ...estimated(both, '94% sign '),
      B: sign.B,
      'sign p (greater)': sign['exact p'],
      ...Object.fromEntries(
        [1, 2, 3].map((k) => [`quasimedian ${k}`, valueAt(both, 'median', `quasimedian${k}`)]),
      ),
    };
  },
  async 'loc-quantile-test'(context) {
    const result = await context.run('quantile-test', {
      ...only(context, 'mayfly'),
      tau: [0.75],
      nullValue: 25,
      alternative: 'greater',
    });
    const of = (id: string) => valueAt(result, 'tests', id);
    return {
      'count above 25': of('above'),
      'exact p (greater)': of('p'),
      'estimate of P(Z > 25)': of('share'),
    };
  },
  async 'loc-quantile-intervals'({ run }) {
    const result = await run('quantile-test', { ...BEAK, tau: [0.25] });
    const of = (id: string) => valueAt(result, 'quantiles', id);
    const ranks = [
      [2, 12],
      [7, 19],
      [14, 24],
    ].map(([lower, upper]) => ({ lower, upper }));
    return {
      'lower rank': of('lowerRank'),
      'upper rank': of('upperRank'),
      lower: of('lower'),
      upper: of('upper'),
      'attained level': of('level'),
      'joint level': jointLevel(25, [0.25, 0.5, 0.75], ranks),
    };
  },
  'loc-triples': async (context) => ({
    ...(await triples(context, 'first five', { outcome: 'chromium', exclude: [6, 7, 8, 9, 10, 11, 12] })),
    ...(await triples(context, 'all', { outcome: 'chromium' })),
  }),
  'loc-triples-decimal': (context) => triples(context, 'dew', only(context, 'dew-oxidant')),
  'loc-exchangeability': (context) => swapped(context, 'inulin', { outcome: 'donor', baseline: 'recipient' }),
  async 'loc-exchangeability-more'(context) {
    const values = {};
    for (const set of ['albumin', 'insulin', 'bleeding-time'])
      Object.assign(values, await swapped(context, set, only(context, set)));
    return values;
  },
  async 'loc-planning'({ run }) {
    const plan = (options: object) => run('location-power', { alternative: 'greater', ...options });
    // Rejecting from T+ = 44 has size 0.0527.
    const ranks = await plan({ shift: 1.5, sd: 2, size: 10, alpha: 0.053 });
    const ranksSize = await plan({ probability: 0.8, alpha: 0.025, power: 0.95 });
    const sign = await plan({ method: 'sign', probability: 0.75, size: 10 });
    const signSize = await plan({ method: 'sign', probability: 0.7, alpha: 0.04, power: 0.975, size: 87 });
    const efficiency = (id: string, distribution: string) =>
      valueAt(sign, 'efficiency', id, { distribution });
    return {
      'signed rank attained size': valueAt(ranks, 'power', 'size'),
      'signed rank approximate power (3.20)': valueAt(ranks, 'power', 'approximate'),
      'signed rank true power': valueAt(ranks, 'power', 'power'),
      'signed rank n (3.22), unrounded': valueAt(ranksSize, 'size', 'formula'),
      'signed rank n': valueAt(ranksSize, 'size', 'needed'),
      'sign exact power': valueAt(sign, 'power', 'power'),
      'sign approximate power (3.54)': valueAt(sign, 'power', 'approximate'),
      'sign n (3.56), unrounded': valueAt(signSize, 'size', 'formula'),
      'sign n (3.56)': Math.ceil(valueAt(signSize, 'size', 'formula')),
      'sign exact power at n = 87': valueAt(signSize, 'power', 'power'),
      'sign: first n with enough exact power': valueAt(signSize, 'size', 'first'),
      'sign: n from which exact power stays enough': valueAt(signSize, 'size', 'needed'),
      'efficiency, signed rank, normal': efficiency('signedRank', 'Normal'),
      'efficiency, signed rank, logistic': efficiency('signedRank', 'Logistic'),
      'efficiency, sign, normal': efficiency('sign', 'Normal'),
      'efficiency, sign, logistic': efficiency('sign', 'Logistic'),
    };
  },
};
