/** The change between two visits that a mixed model implies, in each group. */
import { meanAt } from '../../models/mixed/data';
import { quadraticForm, rowOf } from '../../numeric/matrix';
import { sorted } from '../../numeric/summaries';
import { type Estimate, waldEstimate } from '../../numeric/wald';
import { makeTable } from '../../report/result';
import { estimatePhrase, listOf } from '../../report/words';
import { estimateColumns } from '../present/coefficients';
import type { Part } from '../present/parts';
import type { FixedEffects } from './fixed-effects';
import { heldFixedNote, subjectGroups } from './profiles';
import { type MixedStructure, timePhrase } from './structure';

/** The time of the middle patient's first or last reading. It is an observed time, so it serves where time is a category too. */
export function usualTime(structure: MixedStructure, end: 0 | -1): number {
  const times = sorted(structure.subjects.members.map((rows) => structure.data.time[rows.at(end)!]));
  return times[times.length >> 1];
}

/** Each group's change from the usual first visit to the horizon, and its difference from the first group's. */
export function changePart(fixed: FixedEffects, until?: number): Part {
  const { structure, beta, covariance, level, centre, interval } = fixed;
  const { time, variables } = structure;
  if (time === undefined || !variables.some(({ name }) => name === time)) return {};
  const [start, horizon] = [usualTime(structure, 0), until ?? usualTime(structure, -1)];
  const minus = (a: Float64Array, b: Float64Array) => a.map((value, j) => value - b[j]);
  const estimate = ({ value, gradient }: { value: number; gradient: Float64Array }) =>
    waldEstimate(value, Math.sqrt(quadraticForm(covariance, gradient)), level, fixed.df);
  const changes = subjectGroups(structure).map(({ name, profile }) => {
    const { values, w } = meanAt(
      structure.at([start, horizon].map((at) => ({ ...profile, [time]: at }))),
      beta,
    );
    return {
      name: name?.replace(':', ''),
      level: Object.values(profile)[0],
      value: values[1] - values[0],
      gradient: minus(rowOf(w, 1), rowOf(w, 0)),
    };
  });
  const [first, ...others] = changes;
  const own = changes.map((change) => ({ name: change.name, ...estimate(change) }));
  if (!own.every(({ se }) => se > 0)) return {};
  const differences = others
    .map(({ name, value, gradient }) => ({
      name: `${name} minus ${first.level}`,
      ...estimate({ value: value - first.value, gradient: minus(gradient, first.gradient) }),
    }))
    .filter(({ se }) => se > Math.sqrt(Number.EPSILON) * own[0].se);
  const span = `${timePhrase(structure, start)} to ${timePhrase(structure, horizon)}`;
  const amount = (item: Estimate) =>
    estimatePhrase(item, level, structure.sample.unit(structure.outcome), interval);
  const held = heldFixedNote(structure);
  const told =
    differences.length > 0
      ? listOf(own.map((item) => `${amount({ ...item, p: NaN })} for ${item.name}`))
      : amount(own[0]);
  const summary = [
    `From ${span}, the ${centre} ${structure.outcome} changes by ${told}${held ? ', with the other predictors held fixed' : ''}.`,
    ...differences.map((item) => `The difference between the changes, ${item.name}, is ${amount(item)}.`),
  ];
  const table = makeTable(
    {
      id: 'change',
      title: `Change from ${span}`,
      note: `${structure.model ? 'For a typical patient' : 'From the fitted model'}. P tests for no change, or no difference.${held}`,
    },
    [...own, ...differences],
    [
      ['group', 'Group', ({ name = 'All patients' }) => name, 'text'],
      ...estimateColumns((item: Estimate) => item, level),
    ],
  );
  return { summary: structure.model ? [] : summary, tables: [table] };
}
