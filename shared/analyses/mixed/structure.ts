/** From the shared options to subjects, times, limits and a mean: the structure of every mixed analysis. */
import { type Factor, Sample } from '../../data/sample';
import type { Column } from '../../data/table';
import { type Design, INTERCEPT, type Profile, buildDesign } from '../../formula/design';
import { type Units, subjectsOf } from '../../influence/figures';
import type { MixedData, MixedMean } from '../../models/mixed/data';
import { zeros } from '../../numeric/matrix';
import { indices } from '../../numeric/summaries';
import { Refusal } from '../../refusal';
import type { Check } from '../../report/result';
import { count, formatNumber, listOf, subjectName, withUnit } from '../../report/words';
import { fitFromStart } from '../curves/curve-start';
import { type LimitOptions, limitChecks, takeLimits } from '../curves/limits';
import { type CurveModel, type CurveOptions, resolveCurve } from '../curves/resolve-curve';
import { coefficientLabel } from '../present/coefficients';

/** Fewer cannot show how patients differ. */
const FEWEST_SUBJECTS = 3;
/** An unstructured covariance of more has over 50 parameters. */
const MOST_RANDOM_EFFECTS = 10;

export interface MixedOptions
  extends Omit<LimitOptions, 'upper'>, Partial<Omit<CurveOptions, 'group' | 'byGroup'>> {
  subject: string;
  random?: string[];
  intercept?: boolean;
  randomIntercept?: boolean;
}

interface MeanStructure {
  mean: MixedMean;
  /** One of the two is set. */
  design?: Design;
  model?: CurveModel;
  fixedNames: string[];
  randomNames: string[];
  /** The sheet's columns that the mean reads; `levels` marks those read as categories. */
  variables: { name: string; levels?: string[] }[];
  /** The mean at new rows. A variable left out takes its median or its reference level; other keys are ignored. */
  at(profiles: readonly Profile[]): MixedMean;
}

export interface MixedStructure extends Omit<MeanStructure, 'mean'> {
  /** In the order of `data`: by subject, then time. Its `rows` lead back to the sheet. */
  sample: Sample;
  data: MixedData;
  outcome: string;
  /** Without one, `data.time` counts each subject's rows from 1. */
  time?: string;
  subjects: Factor;
  units: Units & { noun: 'subject' };
  /** What a reader should know of the subjects, times and limits. */
  checks: Check[];
}

function inSubjectOrder(sample: Sample, { subject, time }: MixedOptions): Sample {
  const { codes } = sample.factor(subject);
  const times = time === undefined ? indices(sample.size) : sample.numbers(time);
  return sample.subset(
    indices(sample.size).sort((a, b) => codes[a] - codes[b] || times[a] - times[b] || a - b),
  );
}

function withDaysFromFirst(sample: Sample, time: string, { codes, members }: Factor): Sample {
  const dates = sample.numbers(time);
  const values = dates.map((date, row) => date - dates[members[codes[row]][0]]);
  const days: Column = { name: time, type: 'number', values, unit: 'days' };
  const columns = sample.table.columns.map((column) => (column.name === time ? days : column));
  return new Sample({ ...sample.table, columns }, sample.rows, sample.leftOut);
}

function narrowed(profiles: readonly Profile[], variables: readonly { name: string }[]): Profile[] {
  return profiles.map((profile) =>
    Object.fromEntries(
      variables.flatMap(({ name }) => (Object.hasOwn(profile, name) ? [[name, profile[name]]] : [])),
    ),
  );
}

function randomDesign(
  sample: Sample,
  { random = [], randomIntercept = true }: MixedOptions,
): Design | undefined {
  const terms = random.filter((term) => term !== INTERCEPT && term !== '1');
  try {
    return terms.length > 0 || randomIntercept
      ? buildDesign(sample, terms, { intercept: randomIntercept })
      : undefined;
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.message, 'random') : error;
  }
}

function linearStructure(sample: Sample, options: MixedOptions): MeanStructure {
  const design = buildDesign(sample, options.predictors ?? [], { intercept: options.intercept });
  const varying = randomDesign(sample, options);
  const variables = new Map(
    [...(varying?.variables ?? []), ...design.variables].map(({ name, levels }) => [name, { name, levels }]),
  );
  return {
    mean: { kind: 'linear', x: design.x, z: varying?.x ?? zeros(sample.size, 0) },
    design,
    fixedNames: design.coefficients.map(coefficientLabel),
    randomNames: varying?.coefficients.map(coefficientLabel) ?? [],
    variables: [...variables.values()],
    at: (profiles) => ({
      kind: 'linear',
      x: design.encode(narrowed(profiles, design.variables)),
      z: varying?.encode(narrowed(profiles, varying.variables)) ?? zeros(profiles.length, 0),
    }),
  };
}

function curveStructure(sample: Sample, options: MixedOptions & { curve: string }): MeanStructure {
  const model = resolveCurve(sample, options);
  const free = model.pooled.parameters;
  const unknown = options.random?.find((name) => !free.includes(name));
  if (unknown !== undefined)
    throw new Refusal(
      `${unknown} is not an estimated parameter of the curve. Choose from ${listOf(free, 20)}.`,
      'random',
    );
  const randomNames = options.random?.length ? [...new Set(options.random)] : free;
  const random = randomNames.map((name) => model.curve.parameters.indexOf(name));
  const isCategory = (name: string) =>
    sample.column(name).levels || options.covariates?.some(({ term }) => term.includes(`factor(${name})`));
  const variables = model.variables.map((name) => ({
    name,
    levels: isCategory(name) ? sample.factor(name).levels : undefined,
  }));
  return {
    mean: { kind: 'curve', curve: model.curve, random },
    model,
    fixedNames: model.curve.parameters,
    randomNames,
    variables,
    at: (profiles) => ({ kind: 'curve', curve: model.at(narrowed(profiles, variables)), random }),
  };
}

function refuseTooFew({ name, levels, members }: Factor, sample: Sample): void {
  if (levels.length < FEWEST_SUBJECTS) {
    throw new Refusal(
      `${name} has only ${count(levels.length, 'patient')}${sample.leftOut}, ` +
        `and ${FEWEST_SUBJECTS} or more are needed. Choose the column that identifies patients.`,
      'subject',
    );
  }
  if (members.every((rows) => rows.length === 1)) {
    throw new Refusal(
      `Each value of ${name} has one row${sample.leftOut}, so nothing is repeated. ` +
        'Give each visit its own row (Data > Wide to Long), or use a regression.',
      'subject',
    );
  }
}

function subjectChecks({ levels, members }: Factor, sides: Int8Array): Check[] {
  const note = (holds: (rows: Int32Array) => boolean, what: string, consequence: string): Check[] => {
    const names = levels.filter((_, i) => holds(members[i])).map(subjectName);
    const message = `${count(names.length, 'patient has', 'patients have')} ${what} (${listOf(names, 4)}). ${consequence}`;
    return names.length > 0 ? [{ level: 'info', message }] : [];
  };
  return [
    ...note(
      (rows) => rows.length === 1,
      'a single reading',
      'Such patients are kept: they inform the average level, but not the change within a patient.',
    ),
    ...note(
      (rows) => rows.every((row) => sides[row] !== 0),
      'only readings beyond a limit',
      'Such patients are kept, and their own curves rest largely on the other patients.',
    ),
  ];
}

/** Quick, and free of estimators: it serves as an analysis's `check` too. */
export function buildStructure(given: Sample, options: MixedOptions): MixedStructure {
  const { outcome, time, curve } = options;
  if (time === outcome || time === options.subject)
    throw new Refusal(`${time} is chosen twice. Choose another column for the time.`, 'time');
  const ordered = inSubjectOrder(given, options);
  const subjects = ordered.factor(options.subject);
  refuseTooFew(subjects, ordered);
  const hasDates = time !== undefined && ordered.column(time).type === 'date';
  const sample = hasDates ? withDaysFromFirst(ordered, time, subjects) : ordered;
  sample.varying(outcome);
  const limits = takeLimits(sample, options);
  const { mean, ...described } =
    curve === undefined ? linearStructure(sample, options) : curveStructure(sample, { ...options, curve });
  if (described.randomNames.length > MOST_RANDOM_EFFECTS) {
    throw new Refusal(
      `${described.randomNames.length} effects vary between patients; the most is ${MOST_RANDOM_EFFECTS}. Choose fewer.`,
      'random',
    );
  }
  const starts = new Int32Array(subjects.levels.length + 1);
  subjects.members.forEach((rows, i) => (starts[i + 1] = starts[i] + rows.length));
  const times =
    time === undefined
      ? Float64Array.from(subjects.codes, (i, row) => row - starts[i] + 1)
      : sample.numbers(time);
  const checks = [...limitChecks(limits, outcome), ...subjectChecks(subjects, limits.sides)];
  if (hasDates)
    checks.push({
      level: 'info',
      message: `${time} holds dates, so time is counted in days from each patient’s first reading used.`,
    });
  const data = { starts, time: times, y: limits.values, sides: limits.sides, mean };
  return {
    ...described,
    sample,
    data,
    outcome,
    time,
    subjects,
    units: subjectsOf(sample, subjects) as MixedStructure['units'],
    checks,
  };
}

/** A curve's β from least squares on all rows, ignoring subjects and taking limits as values. */
export function pooledStart(
  { sample, model, data }: MixedStructure,
  start?: Record<string, number>,
): Float64Array | undefined {
  return model && fitFromStart(sample, model, data.y, start).estimate;
}

/** The values of the model's variables in one row, for `at`. */
export function profileOfRow({ sample, variables }: MixedStructure, row: number): Profile {
  return Object.fromEntries(
    variables.map(({ name }) => {
      const { levels, values } = sample.column(name);
      return [name, levels ? levels[values[row]] : values[row]];
    }),
  );
}

/** What varies between patients, in words: "level", "slope for day", or a curve's parameter. */
export function effectLabels({ randomNames, design }: MixedStructure): string[] {
  return design
    ? randomNames.map((name) => (name === INTERCEPT ? 'level' : `slope for ${name}`))
    : randomNames;
}

/** "day 84", or "time 24 h". */
export function timePhrase({ time, sample }: MixedStructure, value: number): string {
  if (time === undefined) return `reading ${value}`;
  const isDates = sample.unit(time) === 'days' && /date/i.test(time);
  return isDates
    ? `day ${formatNumber(value)}`
    : `${time} ${withUnit(formatNumber(value), sample.unit(time))}`;
}
