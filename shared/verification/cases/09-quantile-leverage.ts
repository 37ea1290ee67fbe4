import { tableOf } from '../../data/table';
import type { Cell, Result } from '../../report/result';
import { type CaseContext, type Obtained, type Suite, rowsOf, valueAt } from '../suite';

const MEASURES = {
  'lower breakpoint': 'from',
  'upper breakpoint': 'to',
  '-ln T': 'minusLog',
  'weight omega': 'weight',
  'trace of H_IJ': 'trace',
  'norm of H_J': 'ownNorm',
  'norm of H_I': 'othersNorm',
  'bound (3.6)': 'normBound',
  'bound (3.7)': 'traceBound',
  'bound (3.8)': 'productBound',
};

/** The outcome is the last column, and the predictors are the others. */
function runOn({ run }: CaseContext, table: CaseContext['table']): Promise<Result> {
  const names = table.columns.map(({ name }) => name);
  return run(
    'quantile-leverage',
    { outcome: names.at(-1), predictors: names.slice(0, -1), cutOff: 'ck/K' },
    table,
  );
}

function setValues(result: Result, levels: number[]): Obtained {
  const bounds = rowsOf(result, 'setBounds');
  const sets = rowsOf(result, 'sets').map((set, at): Record<string, Cell> => ({ ...set, ...bounds[at] }));
  const values: Obtained = {
    'number of elemental sets in the process': sets.length,
    '-ln(2k/K)': valueAt(result, 'cutOffs', 'minusLog', { rule: '2k/K' }),
    'smallest -ln T': Number(sets[0].minusLog),
  };
  for (const { rule, above } of rowsOf(result, 'cutOffs')) values[`sets above ${rule}`] = Number(above);
  for (const tau of levels) {
    const set = sets.find(({ from, to }) => Number(from) <= tau && tau < Number(to))!;
    const name = `tau ${tau}, set {${String(set.rows).replace(/[*,]/g, '')}}`;
    for (const [what, column] of Object.entries(MEASURES)) values[`${name}: ${what}`] = Number(set[column]);
  }
  return values;
}

export const suite: Suite = {
  'leverage-hald': async (context) =>
    setValues(await runOn(context, context.table), [0.5, 0.4, 0.32, 0.24, 0.85]),

  async 'leverage-gunst-mason'(context) {
    const columns = context.table.columns.map(({ name, values }) => [
      name,
      Array.from(name === 'gnp' ? values.map(Math.log) : values),
    ]);
    return setValues(await runOn(context, tableOf(Object.fromEntries(columns))), [0.771, 0.95, 0.5, 0.058]);
  },

  async 'leverage-hbk'(context) {
    const result = await runOn(context, context.table);
    const values = { ...setValues(result, [0.5, 0.03]), 'residual scale': valueAt(result, 'lines', 'scale') };
    const counted = (what: string, column: string, line: number) => {
      const cases = rowsOf(result, 'cases').filter((row) => Math.abs(Number(row[column])) > line);
      return { [`cases ${what} (rows ${cases[0].row}-${cases.at(-1)!.row})`]: cases.length };
    };
    return {
      ...values,
      ...counted('above the robust-distance cut-off', 'distance', valueAt(result, 'lines', 'distance')),
      ...counted('with hat value above 2k/n', 'hat', valueAt(result, 'lines', 'hat')),
      ...counted('with scaled residual above 3', 'scaledResidual', 3),
    };
  },
};
