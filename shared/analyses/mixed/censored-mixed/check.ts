/** What can be refused before fitting. */
import type { Sample } from '../../../data/sample';
import { type Matrix, columnAt, dot, rowOf, submatrix } from '../../../numeric/matrix';
import { findAliased, leastSquares } from '../../../numeric/qr';
import { indices } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { listOf, rowsPhrase, subjectName } from '../../../report/words';
import { type MixedStructure, buildStructure } from '../structure';
import type { Options } from './fields';

/** The work for a subject grows with the cube of its rows. */
const MOST_ROWS_A_SUBJECT = 300;
/** Past this many dimensions the lattice is too sparse to trust. */
const MOST_CENSORED_A_SUBJECT = 60;
/** In an exact linear combination of columns, anything smaller is rounding error. */
const ROUNDING = 1e-7;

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

/**
 * A coefficient that no measured row informs, while its censored rows all push it one way, has no finite estimate.
 * Returns its column, if there is one.
 */
export function divergingColumn(x: Matrix, sides: Int8Array): number | undefined {
  if (!sides.some(Boolean)) return undefined;
  const measured = indices(x.rows).filter((row) => sides[row] === 0);
  let columns = indices(x.cols);
  for (;;) {
    const part = submatrix(x, measured, columns);
    const aliased = columns.length > 0 && findAliased(part);
    if (!aliased) return undefined;
    const column = columns[aliased.column];
    const others = submatrix(
      x,
      null,
      aliased.madeFrom.map((j) => columns[j]),
    );
    const weights =
      leastSquares(submatrix(others, measured, null), columnAt(part, aliased.column))?.coefficients ?? [];
    const pushes = columnAt(x, column).map(
      (value, row) => sides[row] * (value - dot(weights, rowOf(others, row))),
    );
    const least = ROUNDING * Math.sqrt(dot(pushes, pushes));
    if (pushes.every((push) => push > -least) || pushes.every((push) => push < least)) return column;
    columns = columns.filter((j) => j !== column);
  }
}

function refuseLongSeries({ subjects, data }: MixedStructure): void {
  subjects.members.forEach((rows, i) => {
    const censored = rows.filter((row) => data.sides[row] !== 0).length;
    if (rows.length <= MOST_ROWS_A_SUBJECT && censored <= MOST_CENSORED_A_SUBJECT) return;
    throw new Refusal(
      `There are ${rows.length} readings for ${subjectName(subjects.levels[i])}, ${censored} of them censored; the most for a patient is ${MOST_ROWS_A_SUBJECT}, ` +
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
  const { mean, sides } = structure.data;
  refuseLongSeries(structure);
  refuseCorrelation(structure, options);
  refuseRequests(structure, options);
  const diverging = mean.kind === 'linear' ? divergingColumn(mean.x, sides) : undefined;
  if (diverging === undefined) return structure;
  throw new Refusal(
    `${structure.fixedNames[diverging]} rests only on readings beyond a limit, so it has no finite estimate. Merge that group or visit with another, leave its rows out, or remove the term.`,
    'predictors',
  );
}
