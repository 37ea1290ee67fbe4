/** The sets of cases that the fits pass through, and which of them pass the cut-off. */
import type { Job } from '../../../job';
import { type CleanSample, simulateClean } from '../../../models/quantile/clean-leverage';
import { exactDeletion } from '../../../models/quantile/deletion';
import {
  type ElementalSet,
  type SetLeverage,
  elementalSets,
  orthonormalRows,
  setLeverage,
} from '../../../models/quantile/elemental';
import { fitModel } from '../../../models/quantile/model';
import type { Matrix } from '../../../numeric/matrix';
import { quantile } from '../../../numeric/summaries';
import { levelsOf } from '../common/fields';
import type { Setting } from '../common/setting';
import { type Options, TABULATED_MULTIPLES } from './definition';

/** The whole process is traced up to this many rows, and this many cells of the design. */
const WHOLE_UP_TO_ROWS = 500;
const WHOLE_UP_TO_CELLS = 4000;

const PERCENTILES = Array.from({ length: 99 }, (_, at) => (at + 1) / 100);

/** Clean data pass the simulated cut-off this often. */
const FALSE_ALARMS = 0.05;

/** The sets whose cases are also deleted in turn. */
const MOST_LEADING = 10;

const BOUNDS = ['norm-bound', 'trace-bound', 'product-bound'];

export interface RatedSet extends ElementalSet, SetLeverage {
  /** On the scale of `ratio`. */
  cutOff: number;
  isFlagged: boolean;
}

export interface Survey {
  q: Matrix;
  /** Undefined for the whole process. */
  levels?: number[];
  /** In order of level. */
  sets: RatedSet[];
  /** The highest sets, each with the case whose deletion moves its fit most, and that LD(β). */
  leading: (RatedSet & { decisive: number; displacement: number })[];
  multiple?: number;
  clean: CleanSample[];
  bandLevels: number[];
}

export const middleOf = ({ from, to }: ElementalSet) => (from + to) / 2;

function chosenLevels({ rows, data }: Matrix, { tau, process }: Options): number[] | undefined {
  if (tau.length > 0) return levelsOf(tau);
  const isSmall = rows <= WHOLE_UP_TO_ROWS && data.length <= WHOLE_UP_TO_CELLS;
  return process === 'whole' || (process === 'auto' && isSmall) ? undefined : PERCENTILES;
}

async function withDeletion({ data }: Setting, set: RatedSet, job: Job): Promise<Survey['leading'][number]> {
  const start = { coefficients: new Float64Array(set.cases.length), basis: set.cases };
  const { coefficientDisplacement } = await exactDeletion(
    fitModel(data, middleOf(set), { start }),
    set.cases,
    job,
  );
  const displacement = Math.max(0, ...coefficientDisplacement.filter((value) => !Number.isNaN(value)));
  return {
    ...set,
    displacement,
    decisive: set.cases[Math.max(0, coefficientDisplacement.indexOf(displacement))],
  };
}

/** Null if the solver failed. */
export async function surveySets(setting: Setting, options: Options, job: Job): Promise<Survey | null> {
  const { data, design } = setting;
  const k = design.x.cols;
  const levels = chosenLevels(design.x, options);
  const found = elementalSets(data, levels);
  const bandLevels = levels ?? PERCENTILES;
  const isSimulated = options.cutOff === 'simulated';
  const clean = isSimulated
    ? await simulateClean(
        design.x,
        { levels, bandLevels, seed: options.seed, count: options.replicates },
        job,
      )
    : [];
  if (!found || (isSimulated && clean.length === 0)) return null;

  const multiple = isSimulated
    ? quantile(
        clean.map(({ largest }) => largest),
        1 - FALSE_ALARMS,
      )
    : options.cutOff === '2k/K'
      ? 2
      : (options.multiple ?? TABULATED_MULTIPLES[k]!);
  const bound = BOUNDS.indexOf(options.cutOff);
  const q = orthonormalRows(data);
  const sets = found.map((set): RatedSet => {
    const leverage = setLeverage(q, set.cases);
    const cutOff = bound < 0 ? multiple : (multiple * leverage.bounds[bound]) / k;
    // With categories alone every set has the same T, and rounding must not flag it.
    return { ...set, ...leverage, cutOff, isFlagged: leverage.ratio > cutOff * (1 + 1e-9) };
  });
  const leading: Survey['leading'] = [];
  for (const set of [...sets].sort((a, b) => b.ratio - a.ratio).slice(0, MOST_LEADING))
    leading.push(await withDeletion(setting, set, job));
  return { q, levels, sets, leading, multiple: bound < 0 ? multiple : undefined, clean, bandLevels };
}
