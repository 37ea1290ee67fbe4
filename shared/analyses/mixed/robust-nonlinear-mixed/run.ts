/** The Bayesian nonlinear mixed model with heavy tails. Lachos, Castro and Dey (2013). */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { linearizeMean } from '../../../models/mixed/data';
import type { FamilyName } from '../../../models/robust-mixed/families';
import type { PosteriorSummary } from '../../../numeric/mcmc/summary';
import { type Findings, makeTable } from '../../../report/result';
import { count, formatPercent, listOf } from '../../../report/words';
import { type Part, joinParts } from '../../present/parts';
import { residualsAgainstFit } from '../../regression/common/residual-figures';
import { describeFixedEffects } from '../fixed-effects';
import { failedFindings, normalFit } from '../normal-fit';
import {
  chainsPart,
  chainsSentence,
  mixingCheck,
  posteriorColumns,
  posteriorCovariance,
  summarize,
} from '../posterior';
import { PRIOR_FACTORS, priorTable, sensitivityTable, withRandomScale } from '../priors';
import { FAMILY_NAMES, type Options, checkedStructure } from './definition';
import { chooseFamily, curvesFigure, familiesPart, meanBeta } from './families';
import {
  ERROR_SCALE,
  type FamilyFit,
  SHAPE_NAMES,
  type Setting,
  fitFamily,
  priorsFor,
  samplePosterior,
} from './fitting';
import { flaggedSubjects, influencePart } from './influence';

function estimatesPart({ structure, options: { level } }: Setting, fit: FamilyFit): Part {
  const { fixedNames, outcome, model } = structure;
  const p = fixedNames.length;
  const part = describeFixedEffects(
    {
      structure,
      beta: meanBeta(structure, fit),
      covariance: posteriorCovariance(fit.posterior, p),
      estimates: fit.summaries.slice(0, p),
      level,
      centre: 'mean',
      interval: 'credible interval',
    },
    false,
  );
  const table = (id: string, title: string, note: string, from: number, to?: number) =>
    makeTable({ id, title: `${title} (${fit.model})`, note }, fit.summaries.slice(from, to), [
      ['term', 'Parameter', (_, j) => fit.names[from + j], 'text'],
      ...posteriorColumns<PosteriorSummary>((summary) => summary, level),
    ]);
  const scales =
    fit.family === 'normal'
      ? 'Under the normal distribution each scale is a variance.'
      : 'Multiply a scale by the variance factor to get a variance. Read the median of ν, whose posterior has a long tail.';
  const tables = [
    table(
      'coefficients',
      'The typical patient’s curve',
      `${outcome} = ${model!.text}. Intervals are equal-tailed.`,
      0,
      p,
    ),
    ...part.tables!,
    table('variances', 'Scatter, and differences between patients', scales, p),
  ];
  return { ...part, tables };
}

function residualPart({ structure }: Setting, fit: FamilyFit): Part {
  const { data, sample, outcome } = structure;
  const { effects } = fit.sampled.start;
  const own = { ...effects, data: fit.posterior.latentMeans.slice(2 * effects.rows) };
  const { values } = linearizeMean(data, meanBeta(structure, fit), own);
  const residuals = {
    sample,
    values: values.map((value, row) => data.y[row] - value),
    label: 'Reading less the patient’s own curve',
  };
  return { figures: [residualsAgainstFit(residuals, outcome, values)] };
}

async function priorsPart(
  { structure, options, priors }: Setting,
  fits: FamilyFit[],
  chosen: FamilyFit,
  job: Job,
): Promise<Part> {
  const shapes: Record<FamilyName, string[]> = {
    normal: [],
    t: [`2 + exponential: rate ${options.priorT}`],
    slash: [`Gamma: shape ${options.priorSlash[0]}, rate ${options.priorSlash[1]}`],
    contaminated: [options.priorShare, options.priorWeight].map(([a, b]) => `Beta: ${a}, ${b}`),
  };
  const more = fits.flatMap(({ family, model }) =>
    SHAPE_NAMES[family].map((name, at) => [`${name} (${model})`, shapes[family][at]]),
  );
  const tables = [priorTable(structure, priors, ERROR_SCALE, more)];
  if (!options.priorSensitivity) return { tables };
  const reruns = [];
  for (const factor of PRIOR_FACTORS)
    reruns.push(
      await samplePosterior({ ...chosen.sampled, priors: withRandomScale(priors, factor) }, options, job),
    );
  const checks = reruns.map((posterior, at) =>
    mixingCheck({ ...chosen, posterior, model: `Prior scale × ${PRIOR_FACTORS[at]}` }, false),
  );
  const summaries = reruns.map((posterior) => summarize(posterior, options.level));
  return {
    checks,
    tables: [...tables, sensitivityTable(chosen.model, chosen.names, chosen.summaries, summaries)],
  };
}

function methods({ structure, options }: Setting, fits: FamilyFit[], chosen: FamilyFit): string {
  const { outcome, model, randomNames, subjects, sample } = structure;
  return [
    `${count(sample.size, 'reading')} from ${count(subjects.levels.length, 'patient')} were fitted ` +
      `by a Bayesian nonlinear mixed model (Lachos, Castro and Dey 2013), ${outcome} = ${model!.text}, ` +
      `with ${listOf(randomNames)} varying between patients.`,
    fits.length > 1
      ? 'Normal, Student t, slash and contaminated normal distributions were compared by the log ' +
        `pseudo-marginal likelihood, and the ${chosen.model} fit is reported.`
      : `Errors and patients’ effects followed the ${chosen.model} distribution.`,
    'Priors are as tabulated; those not given were scaled to a normal maximum-likelihood fit.',
    chainsSentence(chosen.posterior, options.seed),
    `Estimates are posterior means with equal-tailed ${formatPercent(options.level, 5)} credible intervals.`,
    options.diagnostics
      ? 'Influence was measured by the divergence between the posteriors with and without each patient.'
      : '',
  ]
    .join(' ')
    .trim();
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const structure = checkedStructure(sample, options);
  const normal = normalFit(structure, false, options.start);
  if (typeof normal === 'string') return failedFindings(structure, normal);
  const setting = { structure, options, normal, priors: priorsFor(normal, options) };
  const fits: FamilyFit[] = [];
  for (const family of options.errors === 'best'
    ? (Object.keys(FAMILY_NAMES) as FamilyName[])
    : [options.errors])
    fits.push(await fitFamily(setting, family, job));
  const chosen = chooseFamily(fits);
  return joinParts([
    { checks: [...fits.map((fit) => mixingCheck(fit, fit === chosen)), ...structure.checks] },
    estimatesPart(setting, chosen),
    { figures: [curvesFigure(setting, fits, options.diagnostics ? flaggedSubjects(setting, chosen) : [])] },
    familiesPart(setting, fits, chosen),
    residualPart(setting, chosen),
    await priorsPart(setting, fits, chosen, job),
    chainsPart(fits, [chosen]),
    options.diagnostics && influencePart(setting, fits, chosen),
    { methods: methods(setting, fits, chosen) },
  ]);
}
