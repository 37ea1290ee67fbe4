/** The Bayesian fit of each level, started at its maximum likelihood. */
import type { Job } from '../../../job';
import {
  type Priors,
  type StartingPoint,
  covarianceFrom,
  flooredCovariance,
} from '../../../models/bayes-mixed/model';
import { startFromNormalFit } from '../../../models/bayes-mixed/start';
import { quantileChains } from '../../../models/quantile-mixed/sampler';
import { diagonal, entry } from '../../../numeric/matrix';
import { sampleChains } from '../../../numeric/mcmc/chains';
import type { PosteriorSummary } from '../../../numeric/mcmc/summary';
import { type Check, makeTable } from '../../../report/result';
import { listOf } from '../../../report/words';
import type { Part } from '../../present/parts';
import { levelHeading } from '../../quantile/common/setting';
import {
  type Chains,
  chainsPart,
  chainsSentence,
  mixingCheck,
  posteriorColumns,
  summarize,
} from '../posterior';
import {
  PRIOR_FACTORS,
  choosePriors,
  covarianceNames,
  priorTable,
  sensitivityTable,
  withRandomScale,
} from '../priors';
import { covarianceForm } from './definition';
import { type Level, type Setting, withEstimate } from './levels';

/** A prior is noticed once it shifts a variance by this share, or a coefficient by this many standard errors. */
const NOTICEABLE = 0.25;
/** A scaled prior's SD, in standard errors of the normal fit. */
const PRIOR_WIDTH = 100;

type Sampled = Chains & { summaries: PosteriorSummary[] };

function priorsFor({ options, normal }: Setting): Priors {
  const { beta, d, scale } = startFromNormalFit(normal);
  const [isDiagonal, isScaled] = [
    d.rows === 1 || covarianceForm(options) === 'diagonal',
    options.priors === 'scaled',
  ];
  const defaults = {
    mean: beta.map((value) => (isScaled ? value : 0)),
    variance: diagonal(normal.covariance).map((variance) => (isScaled ? PRIOR_WIDTH ** 2 * variance : 1000)),
    errorShape: 0.1,
    errorScale: isScaled ? 0.1 * Math.min(scale, Math.sqrt(scale) / 4) : 0.1,
    // An inverse gamma(0.1, 0.1) is the inverse Wishart with 0.2 degrees of freedom and scale 0.2.
    randomScale: diagonal(d).map((variance) =>
      isScaled ? variance * (isDiagonal ? 0.2 : 1) : isDiagonal ? 0.2 : 0.01,
    ),
    randomDf: isDiagonal ? 0.2 : d.rows,
    diagonal: isDiagonal,
  };
  return choosePriors(defaults, options);
}

function swampingChecks({ structure, normal }: Setting, priors: Priors, { fit }: Level): Check[] {
  const { fixedNames, subjects, sample } = structure;
  const { d } = startFromNormalFit(normal);
  const swamped = [
    ...fixedNames.filter(
      (_, j) =>
        (Math.abs(fit.beta[j] - priors.mean[j]) * Math.sqrt(entry(normal.covariance, j, j))) /
          priors.variance[j] >
        NOTICEABLE,
    ),
    ...(priors.errorScale > NOTICEABLE * sample.size * fit.sigma ? ['σ'] : []),
    ...covarianceNames(structure, true, 'the variance').filter(
      (_, k) => priors.randomScale[k] > NOTICEABLE * subjects.levels.length * entry(d, k, k),
    ),
  ];
  const message =
    `The priors are on a different scale from these data, and distort ${listOf(swamped, 4)}. ` +
    'Under the advanced options choose priors scaled to the data, or use the exact method.';
  return swamped.length > 0 ? [{ level: 'warning', message }] : [];
}

export async function sampleLevels(
  setting: Setting,
  likelihood: Level[],
  job: Job,
): Promise<{ levels: Level[]; normal: Sampled; part: Part }> {
  const { structure, options, normal } = setting;
  const { data, fixedNames } = structure;
  const [priors, first, p] = [priorsFor(setting), startFromNormalFit(normal), fixedNames.length];
  async function sample(
    level: Level | undefined,
    used = priors,
    model = level ? levelHeading(level.tau) : 'Normal errors',
  ): Promise<Sampled> {
    const start: StartingPoint = level
      ? {
          ...level.fit,
          scale: level.fit.sigma,
          d: flooredCovariance(
            level.fit.d,
            diagonal(first.d).map((variance) => variance / 10),
          ),
        }
      : first;
    const input = {
      data,
      priors: used,
      tau: level?.tau,
      start: { beta: start.beta, d: start.d, effects: start.effects, scale: start.scale },
    };
    const posterior = await sampleChains(job, quantileChains, input, {
      ...options,
      interest: p,
      stage: `Sampling: ${model}`,
    });
    const names = [
      ...fixedNames,
      level ? 'Laplace scale σ' : 'Error variance σ²',
      ...covarianceNames(structure, priors.diagonal),
    ];
    return { model, names, posterior, summaries: summarize(posterior, options.level) };
  }
  const all: Sampled[] = [];
  for (const level of [...likelihood, undefined]) all.push(await sample(level));
  const middle = likelihood.reduce(
    (best, { tau }, at) => (Math.abs(tau - 0.5) < Math.abs(likelihood[best].tau - 0.5) ? at : best),
    0,
  );
  const reruns: Sampled[] = [];
  for (const factor of options.priorSensitivity ? PRIOR_FACTORS : [])
    reruns.push(await sample(likelihood[middle], withRandomScale(priors, factor), `Prior scale × ${factor}`));

  const levels = likelihood.map((level, at): Level => {
    const means = Float64Array.from(all[at].summaries, ({ estimate }) => estimate);
    const reported = {
      ...level.fit,
      beta: means.slice(0, p),
      sigma: means[p],
      d: covarianceFrom(means.subarray(p + 1), first.d.rows, priors.diagonal),
      effects: { ...first.effects, data: all[at].posterior.latentMeans },
    };
    return { ...level, ...withEstimate(setting, reported, level.covariance) };
  });
  const rows = all.flatMap(({ model, names, summaries }) =>
    names.map((name, j) => ({ model, name, summary: summaries[j] })),
  );
  const note =
    'These intervals take the Laplace distribution as true, and are too narrow away from the median. Report the sandwich intervals above.';
  const posterior = makeTable({ id: 'posterior', title: 'The posterior, unadjusted', note }, rows, [
    ['model', 'Model', ({ model }) => model, 'text'],
    ['parameter', 'Quantity', ({ name }) => name, 'text'],
    ...posteriorColumns<(typeof rows)[number]>(({ summary }) => summary, options.level),
  ]);
  const chains = chainsPart(all, [all[middle]]);
  const { model, names, summaries } = all[middle];
  const part = {
    checks: [
      ...[...all, ...reruns].map((each, at) => mixingCheck(each, at < levels.length)),
      ...swampingChecks(setting, priors, likelihood[middle]),
    ],
    tables: [
      posterior,
      priorTable(structure, priors, 'Laplace scale σ, or error variance σ²'),
      ...(reruns.length > 0
        ? [
            sensitivityTable(
              model,
              names,
              summaries,
              reruns.map((rerun) => rerun.summaries),
            ),
          ]
        : []),
      ...chains.tables!,
    ],
    figures: chains.figures,
    methods:
      'Estimates are posterior means from a Gibbs sampler under the tabulated priors. ' +
      `For the ${model.toLowerCase()}, ${chainsSentence(all[middle].posterior, options.seed)}`,
  };
  return { levels, normal: all.at(-1)!, part };
}
