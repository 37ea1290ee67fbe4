import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { type ErrorMethod, intervalRanks } from '../../../models/qanova/cell-quantiles';
import { type QuantileTest, permutationTests } from '../../../models/qanova/permutation';
import { CellEstimates } from '../../../models/qanova/wald-statistic';
import { pick } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Findings } from '../../../report/result';
import { quantileName } from '../../../report/words';
import { ERROR_METHODS, type Options } from './definition';
import { figuresOf } from './figures';
import { type Layout, layOutCells } from './layout';
import { tablesOf } from './tables';
import { checksOf, methodsOf, summaryOf } from './wording';

/** Past this many rows, the other standard errors and the pairs of cells are left to be asked for. */
const MAX_ROWS_FOR_EXTRAS = 5000;
const MAX_AUTOMATIC_PAIRS = 15;

/** One difference in one part of the target. */
export interface Difference {
  label: string;
  part: string;
  /** An effect with one degree of freedom, as opposed to a pair of cells. */
  isEffect: boolean;
  test: QuantileTest;
}

export interface Qanova extends Layout {
  options: Options;
  values: Float64Array[];
  estimates: CellEstimates;
  /** The chosen standard errors first; a test for each effect. */
  versions: { method: ErrorMethod; tests: QuantileTest[] }[];
  differences: Difference[];
  pairsLeftOut: boolean;
}

/** A cell and level at which the Price-Bonett interval has no rank inside it. */
function tooSmallForInterval({ cells, target }: Layout): string | undefined {
  for (const { members, label } of cells) {
    const level = target.levels.find(
      (p) => intervalRanks(members.length, p).reduce((low, high) => high - low) < 2,
    );
    if (level !== undefined)
      return `The cell ${label} is too small for Price-Bonett standard errors of the ${quantileName(level)}`;
  }
  return undefined;
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const layout = layOutCells(sample, options);
  const { cells, effects, target } = layout;
  const values = cells.map(({ members }) => pick(sample.numbers(options.outcome), members).sort());
  const obstacle = tooSmallForInterval(layout);
  if (obstacle && options.se === 'interval')
    throw new Refusal(`${obstacle}. Use the exact bootstrap ones.`, 'se');

  const hasRoom = sample.size <= MAX_ROWS_FOR_EXTRAS;
  const others = (Object.keys(ERROR_METHODS) as ErrorMethod[]).filter(
    (method) => hasRoom && method !== options.se && !(obstacle && method === 'interval'),
  );
  const methods = [options.se, ...others];
  const parts = [...target.names.keys()];
  const simple = effects.filter(({ contrasts }) => contrasts.length === 1);
  const singly = (contrasts: number[][]) => parts.map((part) => ({ contrasts, parts: [part] }));
  const hypotheses = [
    ...effects.map(({ contrasts }) => ({ contrasts, parts })),
    ...simple.flatMap(({ contrasts }) => singly(contrasts)),
  ];
  const plan = { target, permutations: options.permutations, seed: options.seed, level: options.level };
  const found = await permutationTests({ ...plan, cells: values, hypotheses, methods }, job, 'Shuffling');

  const undetermined = effects.find((_, e) => found[0][e].isSingular);
  if (undetermined) {
    throw new Refusal(
      `So many values of ${options.outcome} are tied, or the cells are so small, ` +
        `that a standard error for ${undetermined.phrase} is zero. ` +
        'Try other standard errors, or compare the groups by ranks.',
      'se',
    );
  }
  const differences: Difference[] = simple.flatMap(({ rowNames }, e) =>
    parts.map((part) => ({
      label: rowNames[0],
      part: target.names[part],
      isEffect: true,
      test: found[0][effects.length + e * parts.length + part],
    })),
  );

  const all =
    cells.length === 2 ? [] : cells.flatMap((_, b) => [...cells.keys()].slice(b + 1).map((a) => [a, b]));
  const neighbours = all.filter(
    ([a, b]) => cells[a].codes.filter((code, f) => code !== cells[b].codes[f]).length === 1,
  );
  const isAffordable = hasRoom && neighbours.length <= MAX_AUTOMATIC_PAIRS;
  for (const [a, b] of { all, none: [], auto: isAffordable ? neighbours : [] }[options.pairs]) {
    const label = `${cells[a].label} vs ${cells[b].label}`;
    const [tests] = await permutationTests(
      { ...plan, cells: [values[a], values[b]], hypotheses: singly([[1, -1]]), methods: [options.se] },
      job,
      `Comparing ${label}`,
    );
    differences.push(
      ...tests.map((test, part) => ({ label, part: target.names[part], isEffect: false, test })),
    );
  }

  const qanova: Qanova = {
    ...layout,
    options,
    values,
    estimates: new CellEstimates(
      values.map(({ length }) => length),
      target,
      options.se,
    ).update(values),
    versions: methods.map((method, m) => ({ method, tests: found[m].slice(0, effects.length) })),
    differences,
    pairsLeftOut: options.pairs === 'auto' && !isAffordable && all.length > 0,
  };
  return {
    summary: summaryOf(qanova, sample),
    checks: checksOf(qanova),
    tables: tablesOf(qanova),
    figures: figuresOf(qanova, sample),
    methods: methodsOf(qanova),
  };
}
