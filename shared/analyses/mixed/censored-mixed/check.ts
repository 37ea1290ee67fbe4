/** What can be refused before fitting. */
import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import { listOf, rowsPhrase, subjectName } from '../../../report/words';
import { refuseDiverging } from '../diverging';
import { type MixedStructure, buildStructure } from '../structure';
import type { Options } from './fields';

/** The work for a subject grows with the cube of its rows. */
const MOST_ROWS_A_SUBJECT = 300;
/** Past this many dimensions the lattice is too sparse to trust. */
const MOST_CENSORED_A_SUBJECT = 60;

/** Says which rows repeat a subject's time; undefined where none does. */
export function describeTies({ data, subjects, sample, time }: MixedStructure): string | undefined {
  const repeats = (row: number) =>
    subjects.codes[row] === subjects.codes[row - 1] && data.time[row] === data.time[row - 1];
  const rows = [...data.time.keys()]
    .filter((row) => repeats(row) || repeats(row + 1))
    .map((row) => sample.rows[row]);
  return rows.length > 0
    ? `Some patients have two readings at the same ${time} (${rowsPhrase(rows, 10)})`
    : undefined;
}

function refuseLongSeries({ subjects, data }: MixedStructure): void {
  subjects.members.forEach((rows, i) => {
    const censored = rows.filter((row) => data.sides[row] !== 0).length;
    if (rows.length <= MOST_ROWS_A_SUBJECT && censored <= MOST_CENSORED_A_SUBJECT) return;
    throw new Refusal(
      `There are ${rows.length} readings for ${subjectName(subjects.levels[i])}, ` +
        `${censored} of them censored; the most for a patient is ${MOST_ROWS_A_SUBJECT}, ` +
        `with ${MOST_CENSORED_A_SUBJECT} censored. Check the patient column, or keep fewer visits.`,
      'subject',
    );
  });
}

function refuseCorrelation(structure: MixedStructure, { correlation, time }: Options): void {
  if (correlation !== 'ar1' && correlation !== 'dec') return;
  if (time === undefined)
    throw new Refusal(
      'A correlation that fades with time needs the time of each reading. Choose the time column.',
      'time',
    );
  const ties = describeTies(structure);
  if (ties)
    throw new Refusal(
      `${ties}, which this correlation would force to be equal. Correct the times, keep one reading of each pair, or set the correlation to none.`,
      'correlation',
    );
}

/** The variables that local influence can nudge. */
export function numericVariables({ variables }: MixedStructure): string[] {
  return variables.filter(({ levels }) => !levels).map(({ name }) => name);
}

function refuseRequests(structure: MixedStructure, { predict, perturb, subject, time }: Options): void {
  const allowed = [
    ...new Set([
      subject,
      ...(time === undefined ? [] : [time]),
      ...structure.variables.map(({ name }) => name),
    ]),
  ];
  for (const profile of predict) {
    const unknown = Object.keys(profile).find((name) => !allowed.includes(name));
    if (unknown !== undefined)
      throw new Refusal(
        `${unknown} is not in the model. Give values for ${listOf(allowed)} only.`,
        'predict',
      );
    if (profile[subject] !== undefined && !structure.subjects.levels.includes(String(profile[subject]))) {
      throw new Refusal(
        `No patient has ${subject} "${profile[subject]}" in the rows used. Correct it, or leave it empty for a new patient.`,
        'predict',
      );
    }
    if (time !== undefined && (profile[time] === '' || !Number.isFinite(Number(profile[time])))) {
      throw new Refusal(
        `A forecast needs a time. Give a number for ${time} (for dates, the days since the patient’s first reading).`,
        'predict',
      );
    }
  }
  if (perturb !== undefined && !numericVariables(structure).includes(perturb)) {
    throw new Refusal(
      `${perturb} is not a numeric predictor of the model, so it cannot be nudged. Choose another, or leave this empty.`,
      'perturb',
    );
  }
}

export function checkedStructure(sample: Sample, options: Options): MixedStructure {
  const structure = buildStructure(sample, options);
  refuseLongSeries(structure);
  refuseCorrelation(structure, options);
  refuseRequests(structure, options);
  refuseDiverging(structure);
  return structure;
}
