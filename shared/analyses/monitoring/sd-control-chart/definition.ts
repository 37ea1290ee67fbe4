import type { Sample } from '../../../data/sample';
import { pick } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { count, listOf } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';

/** Constants for larger runs would be simulated from too few of them. */
const LARGEST_RUN = 500;

export const ESTIMATORS = {
  'adm-screened': 'Mean deviation, after screening runs',
  tatum: 'Tatum’s biweight',
  pooled: 'Pooled SD',
  'mean-sd': 'Mean SD',
  'trimmed-subgroups': 'Mean SD without the widest runs',
  'trimmed-values': 'Mean SD without extreme values',
  range: 'Mean range',
  iqr: 'Mean interquartile range',
  gini: 'Gini’s mean difference',
  adm: 'Mean deviation from the median',
  mdm: 'Median deviation from the median',
  'mad-mean': 'Median deviation from the mean',
};

const fields = {
  outcome: field.optional(common.outcome({ label: 'Measurement', help: 'One row for each replicate.' })),
  group: field.optional(
    common.group({ label: 'Run', help: 'The run, batch or day of each row.', uncompared: true }),
  ),
  columns: field.columns({
    label: 'Or the replicates’ columns',
    help: 'For a sheet with one row a run.',
    accepts: 'number',
    keepMissing: true,
  }),
  baselineRuns: field.optional(
    field.number({
      label: 'Baseline runs',
      help: 'The first so many runs set the limits, and later ones are monitored. Left empty, all of them.',
      integer: true,
      min: 2,
      step: 'variables',
    }),
  ),
  estimator: field.choice({
    label: 'Estimate of the SD',
    help: 'The default resists whole runs that went wrong. Choose Tatum’s if single stray values are expected.',
    choices: ESTIMATORS,
    default: 'adm-screened',
  }),
  tuning: field.number({
    label: 'Tatum’s constant',
    help: '7 resists stray values better; 10 is more precise without them.',
    min: 5,
    max: 20,
    default: 7,
    advanced: true,
  }),
  alpha: field.number({
    label: 'False alarms for each run',
    help: '0.0027 matches three-sigma limits.',
    min: 1e-8,
    max: 0.2,
    default: 0.0027,
    advanced: true,
  }),
  multiples: field.numbers({
    label: 'Changes of the SD to plan for',
    help: '2 means that the SD has doubled.',
    min: 0.05,
    max: 20,
    fewest: 1,
    default: [0.5, 1, 1.5, 2],
    advanced: true,
  }),
  planning: field.flag({
    label: 'Simulate faulty baselines',
    help: 'Compares the estimates under four kinds of error, for runs like these. It takes some seconds.',
    default: false,
    step: 'diagnostics',
  }),
  replicates: field.number({
    label: 'Simulated baselines',
    help: 'For each kind and size of error.',
    integer: true,
    min: 100,
    max: 100_000,
    default: 1000,
    step: 'diagnostics',
    advanced: true,
    when: ({ planning }) => planning === true,
  }),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export interface Run {
  name: string;
  /** In increasing order, each with its row of the sheet. */
  values: Float64Array;
  rows: number[];
}

function runOf(name: string, values: number[], rows: number[]): Run {
  const kept = [...values.keys()]
    .filter((i) => !Number.isNaN(values[i]))
    .sort((a, b) => values[a] - values[b]);
  return { name, values: pick(values, kept), rows: kept.map((i) => rows[i]) };
}

/** Numbered and dated runs are in that order; named ones in the order of the sheet. */
function allRuns(sample: Sample, { outcome, group, columns }: Options): Run[] {
  if (columns.length > 0 && outcome !== undefined)
    throw new Refusal('Both a measurement and replicates’ columns are chosen. Clear one of them.', 'columns');
  const factor = group === undefined ? undefined : sample.factor(group);
  if (columns.length > 0)
    return Array.from(sample.rows, (row, i) =>
      runOf(
        factor?.levels[factor.codes[i]] ?? String(row),
        columns.map((name) => sample.numbers(name)[i]),
        columns.map(() => row),
      ),
    );
  if (outcome === undefined)
    throw new Refusal(
      'No measurement is chosen. Choose it and the run, or the replicates’ columns.',
      'outcome',
    );
  if (!factor)
    throw new Refusal(
      'No run is chosen. Choose the column that says which run each row belongs to.',
      'group',
    );
  const runs = factor.members.map((members, g) =>
    runOf(factor.levels[g], [...pick(sample.numbers(outcome), members)], [...pick(sample.rows, members)]),
  );
  const { values, levels } = sample.column(factor.name);
  const position = factor.members.map(([first]) => (levels ? first : values[first]));
  return [...runs.keys()].sort((a, b) => position[a] - position[b]).map((g) => runs[g]);
}

export function takeRuns(sample: Sample, options: Options): { baseline: Run[]; later: Run[] } {
  const runs = allRuns(sample, options);
  const k = options.baselineRuns ?? runs.length;
  if (k > runs.length || k < 2)
    throw new Refusal(
      `There ${runs.length === 1 ? 'is' : 'are'} only ${count(runs.length, 'run')}${sample.leftOut}. ` +
        'A baseline needs at least 2, and no more than there are.',
      'baselineRuns',
    );
  const baseline = runs.slice(0, k);
  const n = baseline.map(({ values }) => values.length).sort((a, b) => a - b)[k >> 1];
  const odd = baseline.filter(({ values }) => values.length !== n);
  if (odd.length > 0)
    throw new Refusal(
      `Baseline runs must be of equal size. Most have ${count(n, 'value')}, ` +
        `but not ${listOf(odd.map(({ name, values }) => `${name} (${values.length})`))}. ` +
        'Complete those runs, or leave their rows out.',
      'group',
    );
  if (n < 2 || n > LARGEST_RUN)
    throw new Refusal(
      `Each run has ${count(n, 'value')}, and from 2 to ${LARGEST_RUN} are needed. Check the column that names the run.`,
      'group',
    );
  return { baseline, later: runs.slice(k) };
}

export default defineAnalysis({
  id: 'sd-control-chart',
  title: 'Is the precision stable? (SD control chart)',
  question:
    'Does an assay’s or device’s scatter stay the same from run to run, and where should the alarm limits be?',
  family: 'series',
  synonyms: [
    'quality control',
    'QC',
    'Shewhart',
    'S chart',
    'statistical process control',
    'SPC',
    'imprecision',
    'repeatability',
  ],
  help: {
    when: 'Each run has a few replicate measurements of the same material.',
    assumes: [
      'Values within a run are independent and roughly normal.',
      'Most baseline runs were in control.',
    ],
  },
  fields,
  references: [
    'Schoonhoven (2011). Estimation methods for statistical process control, chapter 2.',
    'Tatum (1997). Robust estimation of the process standard deviation for control charts.',
  ],
  example: {
    data: 'pitch-diameter.csv',
    title: 'Scatter in 20 runs of 5 measurements',
    options: { outcome: 'diameter', group: 'sample' },
  },
  check: (sample, options) => void takeRuns(sample, options),
  load: () => import('./run'),
});
