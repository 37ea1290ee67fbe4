/** Comparing a fit with the same fit without some rows: the side-by-side view, and the verdict on influence. */
import type { Figure } from '../../report/figure';
import { type Effect, type ResultTable, type Unit, makeTable } from '../../report/result';
import { capitalize, formatNumber, listOf } from '../../report/words';

/** A move of a quarter of a 95% interval's width is about one standard error. */
const NOTABLE_MOVE = 0.25;

/** The verdict refits without at most this many units: it asks about a few patients, not a subgroup. */
export const MOST_INFLUENTIAL = 5;

export interface Comparison {
  before: Effect;
  after?: Effect;
}

export function compareEffects(before: Effect[], after: Effect[]): Comparison[] {
  const byLabel = new Map(after.map((effect) => [effect.label, effect]));
  return before.map((effect) => ({ before: effect, after: byLabel.get(effect.label) }));
}

const hasInterval = ({ lower, upper }: Effect) => !Number.isNaN(lower) && !Number.isNaN(upper);

/** What happened to an effect, or undefined where nothing of note did. */
function change({ before, after }: Comparison): string | undefined {
  if (!after || Number.isNaN(after.estimate)) return 'can no longer be estimated';
  const { neutral = 0 } = before;
  const move = `from ${formatNumber(before.estimate)} to ${formatNumber(after.estimate)}`;
  if (neutral !== null && hasInterval(before) && hasInterval(after)) {
    const [was, is] = [before, after].map(({ lower, upper }) => lower > neutral || upper < neutral);
    const flips = (before.estimate - neutral) * (after.estimate - neutral) < 0;
    if (flips) return `changes sign (${move}${was || is ? '' : ', not significant in either fit'})`;
    if (was !== is) return `${was ? 'is no longer' : 'becomes'} statistically significant (${move})`;
  }
  const width = before.upper - before.lower;
  const notable = NOTABLE_MOVE * (Number.isFinite(width) ? width : Math.abs(before.estimate));
  return Math.abs(after.estimate - before.estimate) > notable ? `changes in size (${move})` : undefined;
}

/** Completes "Without them, …". */
export function changesClause(comparisons: Comparison[]): string {
  const changes = comparisons.flatMap((pair) => (change(pair) ? `${pair.before.label} ${change(pair)}` : []));
  if (changes.length > 0) return listOf(changes, 4);
  return comparisons.every(({ before, after }) => hasInterval(before) && hasInterval(after!))
    ? 'no estimate changes sign or significance, or moves by more than about one standard error'
    : 'no estimate moves much';
}

/** `outcome` completes "Without them, …". */
export function verdictSentence(influential: Unit[], outcome: string): string {
  const names = listOf(influential.slice(0, MOST_INFLUENTIAL).map(({ name }) => name));
  const one = influential.length === 1;
  const who =
    influential.length > MOST_INFLUENTIAL
      ? `The most influential of the ${influential.length} that stand out are ${names}`
      : `${capitalize(names)} ${one ? 'stands' : 'stand'} out as influential`;
  return `${who}. Without ${one ? 'it' : 'them'}, ${outcome}. Influence is a reason to check a record, not to delete it.`;
}

export function comparisonTable(
  id: string,
  without: string,
  comparisons: Comparison[],
  group: string,
): ResultTable {
  const note = 'Each estimate is followed by the limits of its interval. The data are unchanged.';
  return makeTable(
    { id, title: `With and without ${without}`, section: 'influence', group, note },
    comparisons,
    [
      ['term', 'Effect', ({ before }) => before.label, 'text'],
      ['estimate', 'With', ({ before }) => before.estimate],
      ['lower', 'Lower', ({ before }) => before.lower],
      ['upper', 'Upper', ({ before }) => before.upper],
      ['estimateWithout', 'Without', ({ after }) => after?.estimate],
      ['lowerWithout', 'Lower', ({ after }) => after?.lower],
      ['upperWithout', 'Upper', ({ after }) => after?.upper],
      [
        'change',
        'Change',
        ({ before, after }) => (before.estimate === 0 ? NaN : (after?.estimate ?? NaN) / before.estimate - 1),
        'percent',
      ],
      ['note', 'Verdict', (pair) => change(pair)?.replace(/ \(.*/, '') ?? 'changes little', 'text'],
    ],
  );
}

/** Effects have different units, so each is drawn relative to its own interval from the full fit. */
export function comparisonFigure(without: string, all: Comparison[], group: string): Figure[] {
  const pairs = all.filter(
    ({ before, after }) => after && before.upper - before.lower > 0 && before.upper - before.lower < Infinity,
  );
  if (pairs.length === 0) return [];
  const layer = (side: keyof Comparison, name: string, color: number, offset: number) => {
    const scaled = (part: 'estimate' | 'lower' | 'upper') =>
      pairs.map(
        (pair) => (2 * (pair[side]![part] - pair.before.estimate)) / (pair.before.upper - pair.before.lower),
      );
    const at = pairs.map((_, i) => i + offset);
    return {
      kind: 'interval',
      horizontal: true,
      name,
      color,
      at,
      estimate: scaled('estimate'),
      lower: scaled('lower'),
      upper: scaled('upper'),
    } as const;
  };
  return [
    {
      id: 'refit',
      title: `Estimates with and without ${without}`,
      caption:
        'Each effect is centred on its estimate from all rows and scaled by its margin of error, ' +
        'so a move of 1 takes it to the edge of its original interval.',
      section: 'influence',
      group,
      x: { label: 'Move, in margins of error' },
      y: { label: '', categories: pairs.map(({ before }) => before.label) },
      layers: [{ kind: 'rule', x: 0 }, layer('before', 'With', 0, -0.15), layer('after', 'Without', 1, 0.15)],
    },
  ];
}
