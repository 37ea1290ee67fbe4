// Whatever the data, an analysis gives a result fit to be read or refuses in words.
import { expect, test } from 'vitest';
import { Refusal } from '../../shared/refusal';
import { expectPresentable, run } from '../support/analysis';
import { EXAMPLES, changeColumn } from '../support/examples';
import { takeRows } from '../support/repeated';

function hardships({ cells, rows, outcome, options }) {
  const few = (n) =>
    takeRows(
      cells,
      Array.from({ length: n }, (_, j) => Math.floor((j * rows.length) / n)),
    );
  const other =
    options.group ?? options.factors?.[0] ?? options.predictors?.[0] ?? options.x ?? options.time ?? outcome;
  return {
    'one row': few(1),
    'three rows': few(3),
    'six rows': few(6),
    'a constant outcome': { ...cells, [outcome]: rows.map(() => 5) },
    'one value that differs': { ...cells, [outcome]: rows.map((row) => (row === 1 ? 6 : 5)) },
    'a wild value': changeColumn(cells, outcome, (value, row) => (row === 2 ? 1e7 : value)),
    'a constant predictor': { ...cells, [other]: rows.map(() => cells[other][0]) },
    'an outcome that copies a predictor': { ...cells, [outcome]: cells[other] },
  };
}

test.for(EXAMPLES)('$id', async (example) => {
  for (const [name, cells] of Object.entries(hardships(example))) {
    const outcome = await run(example.id, cells, example.options).catch((error) => error);
    if (!(outcome instanceof Error)) expectPresentable(outcome);
    else {
      expect(outcome, name).toBeInstanceOf(Refusal);
      expect(outcome.message, name).not.toMatch(/NaN|undefined/);
    }
  }
});
