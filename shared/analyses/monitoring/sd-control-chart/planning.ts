/** The estimators compared on simulated baselines that hold errors. */
import type { Job } from '../../../job';
import { type Scenario, contaminationTask } from '../../../models/monitoring/contamination';
import { Refusal } from '../../../refusal';
import type { Figure } from '../../../report/figure';
import { type ColumnSpec, makeTable } from '../../../report/result';
import { count } from '../../../report/words';
import type { Part } from '../../present/parts';
import type { Chart } from './chart';
import { ESTIMATORS, type Options } from './definition';

const MODELS: Record<Scenario['model'], [title: string, size: string]> = {
  symmetric: ['5% of values are more scattered', 'Their SD, in usual SDs'],
  asymmetric: ['5% of values have a positive error', 'Mean error, in usual SDs'],
  runs: ['10% of runs are more scattered', 'Their SD, in usual SDs'],
  shifted: ['5% of values are shifted', 'Shift, in usual SDs'],
};
const SIZES = [1, 2, 3, 4];
/** Values drawn for one scenario; about a minute's work in all. */
const MOST_DRAWS = 1e7;
/** More lines than these, and the chosen one, cannot be told apart. */
const DRAWN = ['adm-screened', 'tatum', 'pooled', 'adm', 'mdm'];
const placement = { section: 'assumptions', group: 'Faulty baselines (simulated)' } as const;

export async function planningPart(
  { n, k, estimates, chosen }: Chart,
  options: Options,
  job: Job,
): Promise<Part> {
  const { multiples, replicates, seed, alpha, tuning } = options;
  if (n * k * replicates > MOST_DRAWS)
    throw new Refusal(
      `Simulating ${count(replicates, 'baseline')} of this size would take too long. Ask for fewer, or use fewer baseline runs.`,
      'replicates',
    );
  const models = Object.keys(MODELS) as Scenario['model'][];
  const scenarios = models.flatMap((model) =>
    SIZES.map((size) => ({ model, size, lambdas: size === SIZES.at(-1) ? multiples : [] })),
  );
  const study = { n, k, c: tuning, alpha, seed, replicates, scenarios, designs: estimates };
  const found = await job.map(contaminationTask, study, scenarios.length, 'Simulating faulty baselines');
  const bySize = (m: number) => found.slice(m * SIZES.length, (m + 1) * SIZES.length);
  const tables = models.map((model, m) =>
    makeTable(
      {
        id: `planning-${model}`,
        title: `When ${MODELS[model][0]}`,
        note: 'With errors of 4 usual SDs. The other columns are the average runs to an alarm, when the SD is multiplied as shown.',
        ...placement,
      },
      bySize(m).at(-1)!,
      [
        ['estimator', 'Estimate', (_, e) => ESTIMATORS[estimates[e].estimator], 'text'],
        ['meanSquaredError', 'Mean squared error', ({ meanSquaredError }) => meanSquaredError],
        ...multiples.map((lambda, at): ColumnSpec<(typeof found)[0][0]> => [
          `runLength${at + 1}`,
          `SD × ${lambda}`,
          ({ runLengths }) => runLengths[at],
        ]),
      ],
    ),
  );
  const drawn = [...estimates.keys()].filter(
    (e) => estimates[e] === chosen || DRAWN.includes(estimates[e].estimator),
  );
  const figures = models.map((model, m): Figure => ({
    id: `planning-${model}`,
    title: `Error of the estimates when ${MODELS[model][0]}`,
    caption: 'Lower is better. A flat line marks an estimate that the errors do not move.',
    ...placement,
    x: { label: MODELS[model][1] },
    y: { label: 'Mean squared error', scale: 'log' },
    layers: drawn.map((e, color) => ({
      kind: 'line',
      name: ESTIMATORS[estimates[e].estimator],
      color,
      x: SIZES,
      y: bySize(m).map((each) => each[e].meanSquaredError),
    })),
  }));
  return {
    tables,
    figures,
    methods: `Robustness was compared in ${count(replicates, 'simulated baseline')} for each kind of error (seed ${seed}).`,
  };
}
