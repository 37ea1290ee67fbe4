/** Each tail of each group: its settings, and the search. */
import type { Sample } from '../../../data/sample';
import {
  type Search,
  type SearchSettings,
  asUpperTail,
  recordingStep,
  searchTail,
  spreadTies,
  usualMost,
} from '../../../models/tails/outlier-search';
import { Tail } from '../../../models/tails/tail-index';
import { indices, order, pick, sorted } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { count } from '../../../report/words';
import type { Options } from './definition';

const FEWEST_ROWS = 20;
/** The paper adds noise of ±0.01 to break ties. */
const PUBLISHED_STEP = 0.02;

export interface Batch {
  /** The group's level; undefined for all rows. */
  level?: string;
  /** Ends a phrase: " in arm B". */
  where: string;
  /** The sample's indices, in increasing order of value, and those values as recorded. */
  members: Int32Array;
  ascending: Float64Array;
  step: number;
  screens: Screen[];
}

export interface Screen extends Search {
  side: 'upper' | 'lower';
  settings: SearchSettings;
  /** As much of the tail as stays on one side of zero, which is at least what the search used. */
  tail: Tail;
  /** The sample's indices and recorded values, from the most extreme inward. */
  members: Int32Array;
  values: Float64Array;
  /** The group, from 1 outermost, of each flagged value. */
  groups: number[];
}

export function settingsFor(size: number, options: Options): SearchSettings {
  const isPublished = options.preset === 'published';
  return {
    size,
    indexSize: options.indexSize ?? size,
    most: options.mostOutliers ?? usualMost(Math.min(size, options.indexSize ?? size)),
    alpha: options.alpha,
    decay: options.decay,
    trimming: options.index ?? (isPublished ? 'published' : 'weighted'),
    fixedIndex: options.fixedIndex,
    wideOnly: (options.gaps ?? (isPublished ? 'both' : 'wide')) === 'wide',
  };
}

/** The search, or why it cannot be made. */
function screenTail(
  { members, ascending, step, where }: Omit<Batch, 'screens'>,
  side: Screen['side'],
  options: Options,
): Screen | Refusal {
  const n = ascending.length;
  const settings = settingsFor(options.tailSize ?? Math.floor(n / 2), options);
  const used = Math.max(settings.size, settings.indexSize) + 2;
  const what = `The ${side} tail of ${options.outcome}${where}`;
  if (n < FEWEST_ROWS)
    return new Refusal(
      `${what} has only ${count(n, 'row')} behind it, and ${FEWEST_ROWS} or more are needed. Use an ordinary box plot.`,
      'outcome',
    );
  if (used > n)
    return new Refusal(`${what} cannot have more than ${n - 2} values. Choose a smaller tail.`, 'tailSize');
  if (settings.most > Math.min(settings.size, settings.indexSize) - 2)
    return new Refusal(
      `${what} is too short for ${settings.most} outliers. Allow fewer outliers, or choose a longer tail.`,
      'mostOutliers',
    );
  const spread = spreadTies(ascending, step).map((value) => value + options.shift);
  const [sign, longer] = [side === 'upper' ? 1 : -1, Math.max(used, Math.floor(0.7 * n))];
  const positive = asUpperTail(spread, sign, longer) ?? asUpperTail(spread, sign, used);
  if (!positive)
    return new Refusal(
      `${what} reaches zero, and the method works on ratios. Choose a smaller tail, or add a constant to every value.`,
      'shift',
    );
  const tail = new Tail(positive);
  const search = searchTail(tail, settings);
  if (!Number.isFinite(search.startingIndex + search.index) || ascending[0] === ascending[n - 1])
    return new Refusal(
      `${what} has equal values that hide its shape. Give a recording step above zero, or choose a column with more distinct values.`,
      'step',
    );
  const cuts = search.gaps.filter(({ isSignificant }) => isSignificant).map(({ rank }) => rank);
  const groups = Array.from(indices(search.count), (at) =>
    Math.min(options.mostGroups, 1 + cuts.filter((rank) => rank <= at).length),
  );
  const [inward, values] =
    sign > 0 ? [members.slice().reverse(), ascending.slice().reverse()] : [members, ascending];
  return { ...search, side, settings, tail, members: inward, values, groups };
}

/** Tails that cannot be screened are listed as `skipped`, unless none can. */
export function screenAll(sample: Sample, options: Options): { batches: Batch[]; skipped: string[] } {
  const values = sample.numbers(options.outcome);
  const groups = options.group === undefined ? undefined : sample.factor(options.group);
  const step =
    options.step ?? (options.preset === 'published' ? PUBLISHED_STEP : recordingStep(sorted(values)));
  const refusals: Refusal[] = [];
  const batches = (groups?.members ?? [indices(sample.size)]).map((rows, g): Batch => {
    const members = order(pick(values, rows)).map((at) => rows[at]);
    const batch = {
      level: groups?.levels[g],
      where: groups ? ` in ${groups.name} ${groups.levels[g]}` : '',
      members,
      ascending: pick(values, members),
      step,
    };
    const screens = (options.tails === 'both' ? (['upper', 'lower'] as const) : [options.tails]).flatMap(
      (side) => {
        const screen = screenTail(batch, side, options);
        if (!(screen instanceof Refusal)) return [screen];
        refusals.push(screen);
        return [];
      },
    );
    return { ...batch, screens };
  });
  if (batches.every(({ screens }) => screens.length === 0)) throw refusals[0];
  return { batches, skipped: refusals.map(({ message }) => message) };
}
