/** Two-part quantile regression with latent classes. Merlo, Maruotti and Petrella (2022). */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import type { Findings } from '../../../report/result';
import { count, listOf, quantileName } from '../../../report/words';
import { joinParts } from '../../present/parts';
import { levelsPhrase } from '../../quantile/common/setting';
import { comparisonPart } from './comparison';
import type { Options } from './definition';
import { descriptionPart } from './describe';
import { estimatesPart } from './estimates';
import { type Level, fitLevel } from './levels';
import { selectionPart } from './selection';
import { type Setting, prepare } from './setting';

function methods({ sample, options, subjects, zero, taus }: Setting, levels: Level[]): string {
  const { outcome, intervals, classes } = options;
  const counts = [...new Set(levels.map(({ fit }) => fit.shares.length))].sort((a, b) => a - b);
  return [
    `${outcome} (${count(sample.size, 'row')}` +
      `${subjects ? ` from ${count(subjects.levels.length, 'patient')}` : ''}) was analysed by a ` +
      'two-part model (Merlo, Maruotti and Petrella 2022):',
    `${zero ? 'logistic regression for a zero, and ' : ''}quantile regression for ` +
      `${levelsPhrase(taus)} of the ${options.scale === 'log' ? 'log of the ' : ''}positive values, ` +
      `on ${listOf(options.predictors, 30) || 'a constant'}.`,
    counts.at(-1)! > 1 &&
      `Patients fell into ${listOf(counts, 10, 'or')} latent ` +
        `classes${classes ? '' : ', chosen by BIC'}, fitted by the EM algorithm from ` +
        `${count(options.starts, 'start')}.`,
    options.lasso &&
      `The slopes of the amount had a lasso penalty${options.lambda ? ` (λ = ${options.lambda})` : ', chosen by ten-fold cross-validation'}.`,
    intervals !== 'none' &&
      'Intervals are normal, with standard errors from ' +
        `${count(options.replicates, intervals === 'parametric' ? 'parametric resample' : 'bootstrap resample')}` +
        `${subjects && intervals === 'subjects' ? ' of whole patients' : ''} (seed ${options.seed}).`,
  ]
    .filter(Boolean)
    .join(' ');
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const setting = prepare(sample, options);
  const levels: Level[] = [];
  for (const tau of setting.taus) {
    const staged: Job = {
      ...job,
      map: (task, input, size, stage) => job.map(task, input, size, `${stage}: ${quantileName(tau)}`),
    };
    const level = await fitLevel(setting, tau, staged);
    const message =
      `The fit did not converge at the ${quantileName(tau)}, so no estimates are shown. ` +
      'Use fewer predictors, or quantiles nearer the median.';
    if (!level)
      return joinParts([
        { checks: [{ level: 'error', message }], methods: 'The two-part model gave no usable fit.' },
        descriptionPart(setting),
      ]);
    levels.push(level);
  }
  const { summary, figures, tables } = descriptionPart(setting);
  const isRepeated = setting.subjects?.members.some((rows) => rows.length > 1);
  return joinParts([
    { summary, figures, methods: methods(setting, levels) },
    estimatesPart(setting, levels),
    selectionPart(setting, levels),
    { tables },
    options.comparison && isRepeated && (await comparisonPart(setting, levels, job)),
  ]);
}
