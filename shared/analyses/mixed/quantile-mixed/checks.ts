/** Whether each level's fit can be trusted, and how much of it rests on readings beyond a limit. */
import { meanAt } from '../../../models/mixed/data';
import { criticalValue } from '../../../numeric/distributions';
import { extent, indices, pick } from '../../../numeric/summaries';
import { type Check, makeTable } from '../../../report/result';
import { count, formatNumber, formatPercent, listOf } from '../../../report/words';
import type { Part } from '../../present/parts';
import { levelsPhrase } from '../../quantile/common/setting';
import { typicalCurves } from '../profiles';
import { type MixedStructure, effectLabels, timePhrase } from '../structure';
import { levelColumns } from './estimates';
import type { Level, Setting } from './levels';

const FEW_SUBJECTS = 20;
const MOST_VISITS = 15;
/** A gap in the log-likelihood of this size could move an estimate by half its standard error. */
const ROUGH_INTEGRAL = 0.1;
/** A standard error this many times the normal fit's marks a parameter that is running away. */
const RUNAWAY = 20;

/** The readings at each visit; with many distinct times, in ten spans of equal length. */
export function visitsOf(structure: MixedStructure): { at: number; label: string; rows: Int32Array }[] {
  const { time } = structure.data;
  const distinct = [...new Set(time)].sort((a, b) => a - b);
  const all = indices(time.length);
  if (distinct.length <= MOST_VISITS)
    return distinct.map((at) => ({
      at,
      label: timePhrase(structure, at),
      rows: all.filter((row) => time[row] === at),
    }));
  const [first, last] = extent(time);
  const width = (last - first) / 10;
  return Array.from(indices(10), (k) => ({
    at: first + (k + 0.5) * width,
    label: `${timePhrase(structure, first + k * width)} to ${formatNumber(first + (k + 1) * width)}`,
    rows: all.filter((row) => Math.min(9, Math.floor((time[row] - first) / width)) === k),
  })).filter(({ rows }) => rows.length > 0);
}

function censoringPart({ structure }: Setting, levels: Level[]): Part {
  const { sides, y } = structure.data;
  if (!sides.some(Boolean)) return {};
  const visits = visitsOf(structure);
  const share = (rows: Int32Array, side: number) => pick(sides, rows).filter((own) => own === side).length;
  const hidden = visits.filter(({ rows }) => rows.every((row) => sides[row] !== 0));
  const beyond = levels.filter(({ typical }) =>
    typical.some((value, row) => sides[row] * (value - y[row]) > 0),
  );
  const tail = 'The estimate there rests on the assumed Laplace tail, not on measurements.';
  const messages = [
    hidden.length > 0 &&
      `Every reading at ${listOf(
        hidden.map(({ label }) => label),
        3,
      )} is beyond a limit. ${tail}`,
    beyond.length > 0 &&
      `For a typical patient, ${levelsPhrase(beyond.map(({ tau }) => tau))} would lie beyond the detection limit at some visits. ${tail}`,
  ];
  const table = makeTable(
    { id: 'censoring', title: 'Readings beyond a limit, by visit', section: 'assumptions' },
    visits,
    [
      ['visit', 'Visit', ({ label }) => label, 'text'],
      ['readings', 'Readings', ({ rows }) => rows.length, 'integer'],
      ['below', 'Below a limit', ({ rows }) => share(rows, -1), 'integer'],
      ['above', 'Above a limit', ({ rows }) => share(rows, 1), 'integer'],
    ],
  );
  return {
    checks: messages.flatMap((message): Check[] => (message ? [{ level: 'warning', message }] : [])),
    tables: [table],
  };
}

function crossing(structure: MixedStructure, levels: Level[]): boolean {
  const curves = typicalCurves(structure).map(({ mean }) =>
    levels.map(({ reported }) => meanAt(mean, reported.beta).values),
  );
  return [levels.map(({ typical }) => typical), ...curves].some((set) =>
    set.some((values, at) => at > 0 && values.some((value, row) => value < set[at - 1][row])),
  );
}

export function checksPart(setting: Setting, levels: Level[]): Part {
  const { structure, options, normal } = setting;
  const { data, subjects, fixedNames } = structure;
  const checks: Check[] = [
    {
      level: 'ok',
      message: `The likelihood was maximised at ${levelsPhrase(levels.map(({ tau }) => tau))}.`,
    },
  ];
  const add = (level: Check['level'], affected: Level[], message: (where: string) => string) =>
    affected.length > 0 &&
    checks.push({ level, message: message(levelsPhrase(affected.map(({ tau }) => tau))) });
  if (options.method === 'laplace-smoothed')
    checks.push({
      level: 'warning',
      message:
        'This is an approximation whose estimates depend on the smoothing width ω, ' +
        'and can be far from the exact fit away from the median. Prefer the exact method.',
    });
  if (subjects.levels.length < FEW_SUBJECTS)
    checks.push({
      level: 'warning',
      message:
        `With only ${count(subjects.levels.length, 'patient')}, the intervals are rough and may be too ` +
        `narrow. About ${FEW_SUBJECTS} or more are needed.`,
    });
  add(
    'info',
    levels.filter(({ tau }) => Math.abs(tau - 0.5) > 0.3),
    (where) =>
      `Intervals at ${where} cover the truth somewhat less often than stated (about 90 to 94 times in 100 for a 95% interval, in simulations).`,
  );
  effectLabels(structure).forEach((name, k) =>
    add(
      'info',
      levels.filter(({ faded }) => faded.includes(k)),
      (where) =>
        `At ${where}, patients are estimated not to differ in their ${name}: ` +
        'its variance is about zero. Fewer such effects may do, and the bootstrap gives safer intervals.',
    ),
  );
  fixedNames.forEach((name, j) =>
    add(
      'warning',
      levels.filter(
        ({ estimates }) =>
          estimates[j].se > RUNAWAY * Math.sqrt(normal.covariance.data[j * (fixedNames.length + 1)]),
      ),
      (where) =>
        `At ${where}, ${name} is hardly determined and may be running to infinity. Hold it fixed, or choose a simpler curve.`,
    ),
  );
  add(
    'warning',
    levels.filter(({ fit }) => 'integrationGap' in fit && fit.integrationGap > ROUGH_INTEGRAL),
    (where) =>
      `At ${where}, the integral over patients’ effects is rough. Let fewer effects vary, or confirm the result with the Bayesian method.`,
  );
  add(
    'warning',
    levels.filter(({ lostResamples }) => lostResamples > 0),
    (where) =>
      `At ${where}, some resamples gave no fit and were left out (at most ` +
      `${Math.max(...levels.map(({ lostResamples }) => lostResamples))} of ${options.replicates}).`,
  );
  if (crossing(structure, levels))
    checks.push({
      level: 'warning',
      message:
        'The fitted percentiles cross: somewhere a lower one lies above a higher one. ' +
        'Each is fitted separately, so do not interpret their gap where they are close.',
    });

  const measured = indices(data.y.length).filter((row) => data.sides[row] === 0);
  const margin = (tau: number) =>
    criticalValue(options.level) * Math.sqrt((tau * (1 - tau)) / measured.length);
  const note =
    'The share of measured readings below the patient’s own fitted percentile should be near the ' +
    `quantile; the range holds it ${formatPercent(options.level)} of the time by chance. ` +
    'With few readings a patient, or many beyond a limit, it can stray further.';
  const table = makeTable(
    { id: 'fit', title: 'Fit at each quantile', note, section: 'assumptions' },
    levels,
    [
      ...levelColumns<Level>(),
      [
        'logLikelihood',
        options.method === 'laplace-smoothed' ? 'Log-likelihood (approximate)' : 'Log-likelihood',
        ({ fit }) => fit.logLikelihood,
      ],
      [
        'negativeShare',
        'Share below',
        ({ own }) => measured.filter((row) => data.y[row] < own[row]).length / measured.length,
      ],
      ['lower', 'Expected from', ({ tau }) => Math.max(0, tau - margin(tau))],
      ['upper', 'To', ({ tau }) => Math.min(1, tau + margin(tau))],
    ],
  );
  const censoring = censoringPart(setting, levels);
  return {
    checks: [...checks, ...(censoring.checks ?? []), ...structure.checks],
    tables: [table, ...(censoring.tables ?? [])],
  };
}
