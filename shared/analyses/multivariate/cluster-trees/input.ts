/** One dissimilarity matrix for each group, computed or given. */
import type { Sample } from '../../../data/sample';
import { type Matrix, entry, matrixOf } from '../../../numeric/matrix';
import { correlation, indices, pick, standardDeviation, sum } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { count } from '../../../report/words';
import type { Options } from './definition';

/** Merging takes n³ steps. */
const MOST_OBJECTS = 300;
const MOST_GROUPS = 12;

export interface Batch {
  /** The group's level; undefined for all rows. */
  name?: string;
  sample: Sample;
}

export function checkInput(
  sample: Sample,
  { columns, group, objects, classes }: Options,
): { batches: Batch[]; names: string[] } {
  const groups = group === undefined ? undefined : sample.factor(group);
  const batches = groups?.members.map((rows, g) => ({
    name: groups.levels[g],
    sample: sample.subset(rows),
  })) ?? [{ sample }];
  const names = objects === 'rows' ? Array.from(sample.rows, (row) => `Row ${row}`) : [...new Set(columns)];
  if (objects === 'rows' && groups)
    throw new Refusal(
      'Trees of different patients cannot be compared. Clear the group, or cluster the columns.',
      'group',
    );
  if (names.length < 3 || names.length > MOST_OBJECTS)
    throw new Refusal(
      `There are ${count(names.length, 'object')} to cluster, and from 3 to ${MOST_OBJECTS} are ` +
        `needed. ${objects === 'rows' ? 'Filter the rows' : 'Change the columns'}.`,
      'columns',
    );
  if (batches.length > MOST_GROUPS)
    throw new Refusal(
      `${group} has more than ${MOST_GROUPS} groups. Merge some, or filter the rows.`,
      'group',
    );
  if (classes !== undefined && classes >= batches.length)
    throw new Refusal(
      `There must be fewer classes than the ${count(batches.length, 'tree')}. Ask for fewer, or leave this empty.`,
      'classes',
    );
  if (objects === 'matrix' && batches.some((batch) => batch.sample.size !== names.length))
    throw new Refusal(
      `A table of dissimilarities among ${names.length} objects needs ${names.length} ` +
        `rows${groups ? ' in each group' : ''}. Check the rows and columns.`,
      'objects',
    );
  return { batches, names };
}

/** The computed ones are symmetric by construction; a given one may have either triangle left empty. */
export function dissimilarities({ name, sample }: Batch, { columns: listed, objects }: Options): Matrix {
  const names = [...new Set(listed)];
  const columns = names.map((column) => sample.numbers(column));
  const where = name === undefined ? '' : ` in group ${name}`;
  const symmetric = (size: number, of: (i: number, j: number) => number) => {
    const lower = matrixOf(size, size, (i, j) => (j < i ? of(i, j) : 0));
    return matrixOf(size, size, (i, j) => entry(lower, i, j) + entry(lower, j, i));
  };
  if (objects === 'matrix')
    return symmetric(names.length, (i, j) => {
      const given = [columns[j][i], columns[i][j]].filter((value) => !Number.isNaN(value));
      if (given[0] >= 0 && Math.abs(given[0] - given.at(-1)!) <= 1e-9 * given[0]) return given[0];
      throw new Refusal(
        `The dissimilarity of ${names[i]} and ${names[j]}${where} is missing, negative, or differs between its two cells. Correct it.`,
        'columns',
      );
    });
  if (objects === 'columns')
    return symmetric(names.length, (i, j) => {
      const both = indices(sample.size).filter((row) => !Number.isNaN(columns[i][row] + columns[j][row]));
      const r = both.length > 2 ? correlation(pick(columns[i], both), pick(columns[j], both)) : NaN;
      if (!Number.isNaN(r)) return Math.max(0, 1 - Math.abs(r));
      throw new Refusal(
        `${names[i]} and ${names[j]} have no correlation${where}: one is constant, or they share fewer than 3 rows. Remove one of them.`,
        'columns',
      );
    });
  const sds = columns.map(standardDeviation);
  const bad = sds.findIndex((sd) => !(sd > 0));
  if (bad >= 0)
    throw new Refusal(
      `${names[bad]} is constant or has empty cells, so rows cannot be compared on it. Remove it, or leave those rows out.`,
      'columns',
    );
  return symmetric(sample.size, (i, j) =>
    Math.sqrt(sum(columns.map((values, c) => ((values[i] - values[j]) / sds[c]) ** 2))),
  );
}
