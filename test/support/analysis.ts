import { expect } from 'vitest';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { runAnalysis } from '../../shared/analyses/frame/run-analysis';
import { tableOf } from '../../shared/data/table';
import { Refusal } from '../../shared/refusal';
import { loadData } from './data';

export { rowsOf, valueAt } from '../../shared/verification/suite';

/** `data` is a file's name, a table, or columns of cells by name. */
export function run(id, data, options) {
  const table = typeof data === 'string' ? loadData(data) : 'rowCount' in data ? data : tableOf(data);
  return runAnalysis(findAnalysis(id), table, options);
}

/** The message with which the analysis refuses. Fails if it runs, or throws anything else. */
export async function refusal(id, data, options) {
  const error = await run(id, data, options).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(Refusal);
  return error.message;
}

/** Everything that a reader sees as words. */
export function textOf(result) {
  const cells = result.tables
    .flatMap((table) => table.rows.flatMap(Object.values))
    .filter((cell) => typeof cell === 'string' && !/^-?Infinity$/.test(cell));
  return [
    ...result.summary,
    ...result.checks.map((check) => check.message),
    result.methods,
    ...result.tables.flatMap((table) => [
      table.title,
      table.note ?? '',
      ...table.columns.map((column) => column.title),
    ]),
    ...result.figures.flatMap((figure) => [figure.title, figure.caption, figure.x.label, figure.y.label]),
    ...cells,
  ].join('\n');
}

/** What must hold of any result. */
export function expectPresentable(result) {
  expect(textOf(result)).not.toMatch(/\bNaN\b|\bundefined\b|\bnull\b(?! hypothesis)|Infinity|\[object/);
  expect(result.summary.length).toBeGreaterThan(0);
  for (const items of [result.tables, result.figures]) {
    const ids = items.map((item) => item.id);
    expect(ids).toEqual([...new Set(ids)]);
  }
  for (const figure of result.figures) expect(figure.layers.length, figure.id).toBeGreaterThan(0);
}
