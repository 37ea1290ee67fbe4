/** Expectile regression with an effect for each patient. Barry (2019), chapters 3 and 4. */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { type ExpectileFit, fitExpectile } from '../../../models/expectile/fit';
import type { Check, Findings } from '../../../report/result';
import { count, formatNumber, listOf } from '../../../report/words';
import { joinParts } from '../../present/parts';
import { type Level, assessLevels, influencePart } from '../levels';
import { errorsNote, methodsOpening, presentLevels } from '../present';
import { type Setting, notConverged, prepare } from '../setting';
import { comparatorPart } from './comparator';
import { type Options, isJoint } from './definition';
import { penalizedLevels, sharedLevels } from './joint';
import { constancyFigure, examineWithin, withColumns } from './within';

/** With fewer visits a patient, slopes away from the mean are pulled toward the mean's by up to two fifths. */
const FEW_VISITS = 10;

async function separateLevels(setting: Setting, job: Job): Promise<Level[] | null> {
  const fits: ExpectileFit[] = [];
  for (const tau of setting.taus) {
    job.progress('Fitting', fits.length / setting.taus.length);
    const fit = fitExpectile(setting.panel, tau, true, fits.at(-1)?.residuals);
    if (!fit) return null;
    fits.push(fit);
  }
  return assessLevels(setting, fits, 'fixed-effects', job);
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const all = prepare(sample, options);
  const within = examineWithin(all);
  const isPenalized = options.penalty === 'lasso';
  const setting = isPenalized ? all : withColumns(all, [...(options.shared ? [0] : []), ...within.varying]);
  const penalized = isPenalized ? await penalizedLevels(setting, within, options, job) : undefined;
  const levels = isPenalized
    ? penalized?.levels
    : options.shared
      ? sharedLevels(setting, options)
      : await separateLevels(setting, job);
  if (!levels) return notConverged('Choose levels nearer 0.5, or fewer predictors.');

  const { starts } = all.panel;
  const [patients, single] = [
    starts.length - 1,
    starts.filter((start, i) => start === starts[i - 1] + 1).length,
  ];
  const dropped = all.coefficients
    .filter((each) => each.kind !== 'intercept' && !setting.coefficients.includes(each))
    .map(({ name }) => name);
  const checks: Check[] = [];
  const add = (applies: boolean, level: Check['level'], message: string) =>
    applies && checks.push({ level, message });
  add(
    dropped.length > 0,
    'warning',
    `Left out, since ${dropped.length === 1 ? 'it never changes' : 'they never change'} within a ` +
      `patient: ${listOf(dropped)}. Each patient’s own level already allows for that.`,
  );
  add(
    single > 0 && !isPenalized,
    'info',
    `${count(single, 'patient has', 'patients have')} one row, and so ${single === 1 ? 'adds' : 'add'} nothing to the slopes.`,
  );
  add(
    sample.size < FEW_VISITS * patients && all.taus.some((tau) => tau !== 0.5),
    'warning',
    `With ${formatNumber(sample.size / patients, 2)} visits a patient, ` +
      'slopes away from level 0.5 are pulled toward the mean’s if the spread changes. ' +
      `More patients do not cure that; about ${FEW_VISITS} visits do.`,
  );
  const errors = isPenalized
    ? `Intervals are percentiles of ${count(options.replicates, 'bootstrap resample')} of patients (seed ${options.seed}), with λ held fixed.`
    : errorsNote(setting);
  return joinParts([
    {
      methods:
        `${methodsOpening(setting)}, with an effect for each ` +
        `patient${isJoint(options) ? ' that the levels share' : ''} (Barry 2019). ${errors}`,
    },
    presentLevels(setting, levels, {
      note: `${errors}${options.shared && !isPenalized ? ' Intercepts are differences from that of the level nearest 0.5.' : ''}`,
      closing: isPenalized
        ? undefined
        : 'These compare each patient with themselves, so stable differences between patients cannot ' +
          'explain them. Anything else that changes over time still can.',
    }),
    penalized?.part,
    { checks, figures: [constancyFigure(all, within)] },
    options.quantile && (await comparatorPart(all, within, levels, options, job)),
    options.diagnostics && influencePart(setting, levels),
  ]);
}
