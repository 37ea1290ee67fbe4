/** Patients' profiles over time, linked to the sheet, and the grids on which typical curves are drawn. */
import type { Profile } from '../../formula/design';
import type { MixedMean } from '../../models/mixed/data';
import { extent, grid, pick } from '../../numeric/summaries';
import type { Axis, Figure, Layer, PathsLayer } from '../../report/figure';
import type { Placement } from '../../report/result';
import { listOf } from '../../report/words';
import { axisOf } from '../present/plots';
import type { MixedStructure } from './structure';

const GRID_POINTS = 81;
/** More colours than this cannot be told apart. */
const MOST_GROUPS = 6;

/** With more patients, a dot at every reading would hide the fitted curves. */
const MOST_DOTTED = 20;

export function timeAxis({ sample, time }: MixedStructure): Axis {
  return time === undefined ? { label: 'Reading number', integer: true } : axisOf(sample, time);
}

export interface SubjectGroup {
  /** Undefined for the one group of all subjects. */
  name?: string;
  profile: Profile;
  subjects: number[];
}

/** Subjects by the model's first variable that has a few values and never changes within a subject, such as the arm. */
export function subjectGroups({ sample, variables, subjects, time }: MixedStructure): SubjectGroup[] {
  const all = [...subjects.members.keys()];
  for (const { name, levels: categories } of variables) {
    if (name === time) continue;
    const { levels, codes } = sample.factor(name);
    if (levels.length > (categories ? MOST_GROUPS : 2)) continue;
    if (!subjects.members.every((rows) => rows.every((row) => codes[row] === codes[rows[0]]))) continue;
    return levels.map((level, code) => ({
      name: `${name}: ${level}`,
      profile: { [name]: level },
      subjects: all.filter((i) => codes[subjects.members[i][0]] === code),
    }));
  }
  return [{ profile: {}, subjects: all }];
}

export interface TypicalCurve extends SubjectGroup {
  /** The group's colour in `profileFigure`. */
  color: number;
  x: Float64Array;
  /** Evaluate it with `meanAt`. */
  mean: MixedMean;
}

/** The mean over the observed times, for each group. None where time is not a variable of the model. */
export function typicalCurves(structure: MixedStructure): TypicalCurve[] {
  const { time, variables, data } = structure;
  const variable = variables.find(({ name }) => name === time);
  if (!variable) return [];
  const x = variable.levels
    ? Float64Array.from(variable.levels, Number).sort()
    : grid(...extent(data.time), GRID_POINTS);
  return subjectGroups(structure).map((group, color) => ({
    ...group,
    color,
    x,
    mean: structure.at(Array.from(x, (at) => ({ ...group.profile, [variable.name]: at }))),
  }));
}

/** A caption's sentence on the variables that `typicalCurves` holds fixed; empty where there are none. */
export function heldFixedNote(structure: MixedStructure): string {
  const shown = [structure.time, ...Object.keys(subjectGroups(structure)[0].profile)];
  const held = structure.variables.map(({ name }) => name).filter((name) => !shown.includes(name));
  return held.length > 0 ? ` Curves hold ${listOf(held)} at the median or the reference level.` : '';
}

/** One line for each of the subjects, through `values` (one a row). */
export function subjectPaths(
  { data, subjects, units }: MixedStructure,
  values: ArrayLike<number>,
  which: readonly number[],
): PathsLayer['paths'] {
  return which.map((i) => ({
    x: pick(data.time, subjects.members[i]),
    y: pick(values, subjects.members[i]),
    rows: units.rows[i],
    label: units.ids[i],
  }));
}

export interface ProfilePlot extends Placement {
  id: string;
  title: string;
  /** Follows the sentences on how to read the profiles. */
  caption?: string;
  /** Drawn on top: fitted curves and their bands. */
  layers?: Layer[];
  /** Subjects to pick out and name. */
  flagged?: readonly number[];
  /** Grey profiles, for when the colours of `layers` mean something else than the group. */
  muted?: boolean;
}

/** Every patient's readings joined over time. A click on a line or a reading selects the whole patient. */
export function profileFigure(structure: MixedStructure, plot: ProfilePlot): Figure {
  const { caption = '', layers = [], flagged = [], muted, ...heading } = plot;
  const { data, subjects, units, sample, outcome } = structure;
  const groups = muted
    ? [{ name: undefined, subjects: [...subjects.members.keys()] }]
    : subjectGroups(structure);
  const profiles = groups.flatMap(({ name, subjects: members }, index): Layer[] => {
    const color = groups.length > 1 ? index : 'muted';
    const isMarked = (row: number, i: number) =>
      subjects.members.length <= MOST_DOTTED ||
      data.sides[row] !== 0 ||
      subjects.members[i].length === 1 ||
      flagged.includes(i);
    const rows = members.flatMap((i) => Array.from(subjects.members[i]).filter((row) => isMarked(row, i)));
    return [
      { kind: 'paths', name, color, paths: subjectPaths(structure, data.y, members) },
      {
        kind: 'points',
        name,
        color,
        x: pick(data.time, rows),
        y: pick(data.y, rows),
        censoring: pick(data.sides, rows),
        rows: rows.map((row) => units.rows[subjects.codes[row]]),
        labels: rows.map((row) => units.ids[subjects.codes[row]]),
        flagged: flagged.map((i) => rows.indexOf(data.starts[i + 1] - 1)).filter((at) => at >= 0),
      },
    ];
  });
  if (flagged.length > 0)
    profiles.push({
      kind: 'paths',
      name: 'Influential',
      color: 'ink',
      paths: subjectPaths(structure, data.y, flagged),
    });
  const limits = data.sides.some(Boolean)
    ? ' Readings beyond a limit are drawn at the limit, with their own symbol.'
    : '';
  return {
    ...heading,
    caption: `Each thin line joins one patient’s readings.${limits} ${caption}`.trim(),
    x: timeAxis(structure),
    y: axisOf(sample, outcome),
    layers: [...profiles, ...layers],
  };
}
