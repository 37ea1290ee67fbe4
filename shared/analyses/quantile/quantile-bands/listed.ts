/** The rows that the tables list: new patients, rows of the sheet, and values along the plotted predictor. */
import type { Profile } from '../../../formula/design';
import { rowOf } from '../../../numeric/matrix';
import { type Panel, outsideData, profileName } from '../common/panels';
import type { Setting } from '../common/setting';
import { type Options, splitPatient } from './definition';

/** About this many round values are listed where none is given. */
const ROUND_VALUES = 8;

export interface Listed {
  /** "age 6, sex male", after "Row 12: " for a row of the sheet. */
  name: string;
  profile: Profile;
  x: Float64Array;
  /** The patient's own outcome. */
  value?: number;
  isPatient: boolean;
  isOutside: boolean;
}

/** Multiples of 1, 2 or 5 times a power of ten. */
function roundValues(from: number, to: number): number[] {
  if (from === to) return [from];
  const rough = (to - from) / ROUND_VALUES;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= 0.8 * rough) ?? 10);
  const first = Math.ceil(from / step);
  const length = Math.floor(to / step) - first + 1;
  return Array.from({ length }, (_, at) => Number(((first + at) * step).toPrecision(12)) + 0);
}

function gridProfiles({ along, axis, at, profiles }: Panel, given: number[]): Profile[] {
  if (axis.categories) return profiles;
  const values = given.length > 0 ? given : roundValues(at[0], at.at(-1)!);
  return values.map((value) => ({ ...profiles[0], [along]: value }));
}

function sheetProfile({ sample, design }: Setting, i: number): Profile {
  return Object.fromEntries(
    design.variables.map(({ name, levels }) => [
      name,
      levels ? levels[sample.factor(name).codes[i]] : sample.numbers(name)[i],
    ]),
  );
}

export function listRows(setting: Setting, panels: Panel[], options: Options): Listed[] {
  const typed = options.predict.map((patient) => ({ ...splitPatient(patient, setting.outcome), prefix: '' }));
  const fromSheet = options.rows.map((row) => {
    const i = setting.sample.rows.indexOf(row);
    return { profile: sheetProfile(setting, i), value: setting.y[i], prefix: `Row ${row}: ` };
  });
  const patients = [...typed, ...fromSheet];
  // A chart keeps its table of values beside a patient, unless that would widen intervals that hold for all listed rows.
  const hasGrid =
    options.grid.length > 0 || patients.length === 0 || (options.smooth && options.scope !== 'listed-rows');
  const grid = hasGrid ? panels.flatMap((panel) => gridProfiles(panel, options.grid)) : [];
  if (patients.length + grid.length === 0) grid.push({});
  const all = [...patients, ...grid.map((profile) => ({ profile, value: undefined, prefix: '' }))];
  const profiles = all.map(({ profile }) => profile);
  const [x, outside] = [setting.design.encode(profiles), outsideData(setting, profiles)];
  return all.map(({ profile, value, prefix }, i) => ({
    name: prefix + profileName(setting, profile),
    profile,
    x: rowOf(x, i),
    value,
    isPatient: i < patients.length,
    isOutside: outside[i],
  }));
}
