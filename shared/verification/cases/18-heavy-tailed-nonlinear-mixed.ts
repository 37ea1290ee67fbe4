/** Lachos, Castro and Dey (2013). */
import { buildStructure } from '../../analyses/mixed/structure';
import { Sample } from '../../data/sample';
import { coinDivergences } from '../../models/robust-mixed/criteria';
import { SubjectLikelihood } from '../../models/robust-mixed/subject-likelihood';
import { cholesky } from '../../numeric/cholesky';
import { fromRows } from '../../numeric/matrix';
import { sum } from '../../numeric/summaries';
import type { Result } from '../../report/result';
import { type Obtained, type Suite, numbered, rowsOf, valueAt } from '../suite';

const FAMILIES = {
  normal: 'Normal',
  t: 'Student t',
  slash: 'Slash',
  contaminated: 'Contaminated normal',
} as const;
export const ACTG = {
  outcome: 'log10rna',
  subject: 'id',
  time: 'day',
  curve: 'log10(exp(beta1 - beta2*day/100) + exp(beta3 - (beta4 + beta5*cd4/100)*day/100))',
  random: ['beta1', 'beta2', 'beta3', 'beta4'],
  start: { beta1: 11.6, beta2: 30, beta3: 6.6, beta4: -1, beta5: 0.5 },
};
export const PUBLISHED_PRIORS = {
  priorMean: [0],
  priorVariance: [1000],
  priorErrorScale: 0.01,
  priorRandomDf: 4,
};
/** The refit that follows a flagged patient is not wanted here, so the cut-off flags nobody. */
const PUBLISHED = { ...PUBLISHED_PRIORS, coin: 1 - 1e-12 };

function posteriorValues(result: Result): Obtained {
  const values: Obtained = {};
  for (const [family, errors] of Object.entries(FAMILIES)) {
    const rows = rowsOf(result, 'parameters', { errors });
    if (rows.length === 0) continue;
    for (const { parameter, estimate, sd } of rows) {
      const name = { 'σ²': 'sigma2', ν: 'nu', γ: 'gamma' }[String(parameter).split(' ').at(-1)!] ?? parameter;
      values[`${family} ${name}`] = Number(estimate);
      values[`${family} posterior SD ${name}`] = Number(sd);
    }
    values[`${family} LPML`] = valueAt(result, 'families', 'lpml', { errors });
    values[`${family} DIC`] = valueAt(result, 'families', 'dic', { errors });
    const subjects = rowsOf(result, `subjects-${family}`);
    for (const { subject, kullbackLeibler, weight } of subjects) {
      const isLargest = subjects.every((other) => Number(other.kullbackLeibler) <= Number(kullbackLeibler));
      for (const suffix of isLargest ? ['', ' (largest)'] : [''])
        values[`${family} KL subject ${subject}${suffix}`] = Number(kullbackLeibler);
      values[`${family} weight of subject ${subject}`] = Number(weight);
    }
  }
  return values;
}

const normalAndT =
  (options: object): Suite[string] =>
  async ({ run }) => ({
    ...posteriorValues(await run('robust-nonlinear-mixed', { ...options, errors: 'normal' })),
    ...posteriorValues(await run('robust-nonlinear-mixed', { ...options, errors: 't' })),
  });

export const suite: Suite = {
  'actg-subject-likelihood'({ table }) {
    const { data, subjects } = buildStructure(Sample.of(table), ACTG);
    const root = cholesky(
      fromRows([
        [1, -1, 0.8, 0],
        [-1, 25, 1, 3],
        [0.8, 1, 1.5, 1.5],
        [0, 3, 1.5, 6],
      ]),
    )!;
    const shapes = { normal: [], t: [6], slash: [1.7], contaminated: [0.4, 0.3] };
    const values: Obtained = {};
    for (const family of Object.keys(shapes) as (keyof typeof shapes)[]) {
      const likelihood = new SubjectLikelihood(data, family);
      likelihood.setParameters({
        beta: Float64Array.of(11.6, 30.5, 6.6, -1.2, 0.57),
        sigma2: 0.1,
        root,
        shape: shapes[family],
      });
      values[`${family} total`] = sum(
        subjects.levels.map((_, i) => likelihood.evaluate(i, new Float64Array(4))),
      );
      const mode = new Float64Array(4);
      values[`${family} subject 17`] = likelihood.evaluate(subjects.levels.indexOf('17'), mode);
      Object.assign(values, numbered('subject 17 mode b', mode), {
        'subject 17 Mahalanobis distance': likelihood.distance,
      });
    }
    return values;
  },
  'actg-table5': async ({ run }) =>
    posteriorValues(await run('robust-nonlinear-mixed', { ...ACTG, ...PUBLISHED, priorRandomScale: [1] })),
  'actg-stated-prior': normalAndT({ ...ACTG, ...PUBLISHED, priorRandomScale: [0.01] }),
  'logistic-outlier': normalAndT({
    ...PUBLISHED,
    outcome: 'y_outlier',
    subject: 'id',
    time: 'time',
    curve: 'beta1/(1 + exp(-(time - beta2)/beta3))',
    random: ['beta1', 'beta2'],
    start: { beta1: 200, beta2: 700, beta3: 300 },
    priorVariance: [1e6],
    priorRandomScale: [100, 625],
    priorRandomDf: 3,
  }),
  'divergence-cutoffs': () =>
    Object.fromEntries(
      [0.95, 0.9].flatMap((p) => {
        const { l1, kullbackLeibler: KL, j: J } = coinDivergences(p);
        return Object.entries({ L1: l1, KL, J }).map(([name, value]) => [
          `p = ${p.toFixed(2)}: ${name}`,
          value,
        ]);
      }),
    ),
};
