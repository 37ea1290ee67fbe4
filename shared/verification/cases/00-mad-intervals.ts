import type { Result } from '../../report/result';
import { type CaseContext, type Obtained, type Suite, rowsOf } from '../suite';

function values(result: Result) {
  const numbers = (table: string) => rowsOf(result, table) as Record<string, number>[];
  const [[first, second], [, squared, difference], [variances, deviations]] = [
    'mad',
    'comparison',
    'other-measures',
  ].map(numbers);
  const limits = (prefix: string): Obtained => ({
    [`${prefix}squared ratio lower`]: squared.lower,
    [`${prefix}squared ratio upper`]: squared.upper,
    [`${prefix}difference lower`]: difference.lower,
    [`${prefix}difference upper`]: difference.upper,
  });
  const bonettSeier = {
    'mean deviation ratio': deviations.estimate,
    'Bonett-Seier lower': deviations.lower,
    'Bonett-Seier upper': deviations.upper,
  };
  return { first, second, squared, difference, variances, limits, bonettSeier };
}

async function genes({ run }: CaseContext): Promise<Obtained> {
  const obtained: Obtained = {};
  for (const outcome of ['G6pd', 'HDKFZp564A072', 'S100cbpA4']) {
    const { first, second, squared, difference, variances, limits, bonettSeier } = values(
      await run('mad-interval', { outcome, group: 'tissue' }),
    );
    const own = {
      'squared MAD ratio': squared.estimate,
      'MAD difference': difference.estimate,
      'variance ratio': variances.estimate,
      'F lower': variances.lower,
      'F upper': variances.upper,
      'se of MAD, normal': first.se,
      'se of MAD, tumour': second.se,
      ...limits(''),
      ...bonettSeier,
    };
    for (const [what, value] of Object.entries(own)) obtained[`${outcome}: ${what}`] = value;
  }
  return obtained;
}

export const suite: Suite = {
  'mad-prostate-table3': genes,
  'mad-prostate-gld': genes,

  async 'mad-prostate-kernel'({ run }) {
    const { first, second, limits } = values(
      await run('mad-interval', { outcome: 'HDKFZp564A072', group: 'tissue', density: 'kernel' }),
    );
    return {
      'MAD, normal': first.estimate,
      'MAD, tumour': second.estimate,
      'se, normal': first.se,
      'se, tumour': second.se,
      ...limits(''),
    };
  },

  async 'mad-birthwt-smoking'({ run }) {
    const { first, second, squared, limits, bonettSeier } = values(
      await run('mad-interval', { outcome: 'bwt', group: 'smoke' }),
    );
    const kernel = values(await run('mad-interval', { outcome: 'bwt', group: 'smoke', density: 'kernel' }));
    return {
      'MAD, non-smokers': first.estimate,
      'MAD, smokers': second.estimate,
      'squared ratio': squared.estimate,
      'GLD se, non-smokers': first.se,
      'GLD se, smokers': second.se,
      'kernel se, non-smokers': kernel.first.se,
      'kernel se, smokers': kernel.second.se,
      ...limits('GLD '),
      ...bonettSeier,
    };
  },
};
