// The analyses' examples as columns of cells, with few resamples, for tests that alter them.
import { CATALOGUE } from '../../shared/analyses/catalogue';
import { cellValue } from '../../shared/data/table';
import { loadData } from './data';

const FEW = {
  replicates: 200,
  permutations: 999,
  resamples: 1000,
  maxSweeps: 1500,
  effectiveSize: 100,
  chains: 2,
  simulations: 19,
  starts: 3,
  pathLength: 10,
};
const LESS = {
  'quantile-mixed': { tau: [0.5] },
  'two-part-quantile': { tau: [0.5], intervals: 'none' },
  'robust-nonlinear-mixed': { errors: 't' },
  'quantile-shrinkage': { comparison: 'held-out' },
};

export const EXAMPLES = CATALOGUE.filter(({ example }) => example.data).map(({ id, example, fields }) => {
  const few = Object.entries(FEW).filter(([name, value]) => fields[name]?.schema.safeParse(value).success);
  const { predict: _, ...given } = example.options;
  const options = { ...given, ...Object.fromEntries(few), ...LESS[id] };
  const { columns, rowCount } = loadData(example.data);
  const rows = Array.from({ length: rowCount }, (__, row) => row);
  const cells = Object.fromEntries(
    columns.map((column) => [column.name, rows.map((row) => cellValue(column, row))]),
  );
  return { id, fields, options, cells, rows, outcome: options.outcome ?? options.columns[0] };
});

/** Applies `change` to a column's numbers and lower limits. */
export function changeColumn(cells, name, change) {
  const changed = (cell, row) =>
    typeof cell === 'number'
      ? change(cell, row)
      : cell?.below === undefined
        ? cell
        : { below: change(cell.below, row) };
  return { ...cells, [name]: cells[name].map(changed) };
}
