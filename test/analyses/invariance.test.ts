// A result depends neither on the order of the rows nor on the outcome's unit.
import { expect, test } from 'vitest';
import { Random } from '../../shared/numeric/random';
import { run } from '../support/analysis';
import { EXAMPLES, changeColumn } from '../support/examples';
import { takeRows } from '../support/repeated';

const numbers = (tables, wanted) =>
  tables.flatMap(({ id, rows }) =>
    rows.flatMap((row, i) =>
      Object.entries(row).flatMap(([column, cell]) =>
        typeof cell === 'number' && wanted(column) ? [[`${id} ${i} ${column}`, cell]] : [],
      ),
    ),
  );

function expectAlike(before, after, factor = 1) {
  expect(before.length).toBeGreaterThan(0);
  expect(after.length).toBe(before.length);
  const differs = ([, value], i) =>
    !(Math.abs(factor * value - after[i][1]) <= 1e-4 * Math.abs(factor * value) + 1e-9);
  expect(
    before
      .flatMap((entry, i) => (differs(entry, i) ? `${entry.join(' = ')}, then ${after[i][1]}` : []))
      .slice(0, 4),
  ).toEqual([]);
}

/** It draws its training rows by position, so that another order is another seed. */
const DRAW_ROWS = ['item-index-prediction'];

test.for(EXAMPLES.filter(({ id }) => !DRAW_ROWS.includes(id)))(
  '$id ignores the order of rows',
  async ({ id, cells, rows, options }) => {
    const shuffled = takeRows(cells, new Random(7).shuffle([...rows]));
    const [before, after] = [await run(id, cells, options), await run(id, shuffled, options)].map(
      ({ tables }) =>
        numbers(
          tables.slice(0, id === 'describe' ? 2 : 1),
          (column) => !['row', 'decisive'].includes(column),
        ),
    );
    expectAlike(before, after);
  },
);

/** The priors of one have units, and the other adds distances in several columns. */
const HAVE_UNITS = ['robust-nonlinear-mixed', 'multivariate-centre'];

test.for(EXAMPLES.filter(({ id }) => !HAVE_UNITS.includes(id)))(
  '$id ignores the unit',
  async ({ id, cells, options, outcome }) => {
    // A power of two changes no rounding, and so breaks no tie.
    const scaled = [outcome, options.baseline ?? []]
      .flat()
      .reduce((data, name) => changeColumn(data, name, (value) => 1024 * value), cells);
    // The elastic net adds penalties of different units.
    if (id === 'quantile-shrinkage') options = { ...options, penalties: ['lasso', 'ridge'] };
    const nullValue = options.nullValue && { nullValue: 1024 * options.nullValue };
    const [before, after] = [
      await run(id, cells, options),
      await run(id, scaled, { ...options, ...nullValue }),
    ];
    const values = ({ tables }) =>
      numbers(tables, (column) => ['p', 'smd', 'index', 'auc', 'trees', 'ratio'].includes(column));
    if (values(before).length > 0) return expectAlike(values(before), values(after));
    const first = ({ tables }) =>
      numbers(tables.slice(0, 2), (column) => ['estimate', 'mean', 'sigma', 'lasso'].includes(column));
    expectAlike(first(before), first(after), 1024);
  },
);
