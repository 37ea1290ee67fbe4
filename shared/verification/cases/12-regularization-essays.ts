/** Marečková (2019). */
import { standardDeviation } from '../../numeric/summaries';
import type { Result } from '../../report/result';
import {
  type CaseContext,
  type Obtained,
  type Suite,
  column,
  named,
  prefixed,
  rowsOf,
  valueAt,
  valuesOf,
  withColumns,
} from '../suite';

const stores = ({ run }: CaseContext, options: object = {}) =>
  run('group-mean-shrinkage', {
    outcome: 'fte',
    group: 'state',
    factors: ['period'],
    reference: { state: 'PA', period: 'before' },
    ...options,
  });

const byGroup = (result: Result, table: string, id: string, label: string): Obtained =>
  Object.fromEntries(
    rowsOf(result, table).map((row) => [
      `${row.block ?? ''} ${label} ${String(row.group).replace(',', '')}`.trim(),
      Number(row[id]),
    ]),
  );

/** The slopes are reported for one unit, and the cases give them for one SD. */
async function twoSlopes({ run, table }: CaseContext, options: object) {
  const result = await run('structural-breaks', {
    outcome: 'y',
    time: 't',
    predictors: ['x1', 'x2'],
    intercept: false,
    comparison: false,
    ...options,
  });
  const slopes = (tableId: string, id: string, k: number) =>
    column(result, tableId, id, { term: `X${k}` }).map(
      (value) => value * standardDeviation(valuesOf(table, `x${k}`)),
    );
  return { result, slopes, fit: (id: string) => valueAt(result, 'fit', id) };
}

const SCALES = ['A', 'C', 'E', 'N', 'O'];
const ITEMS = SCALES.flatMap((scale) => [1, 2, 3, 4, 5].map((item) => scale + item));
const INDEX = { outcome: 'male', items: ITEMS, predictors: ['age'], split: 'split', fold: 'fold' };
const model = (name: string) => ({ model: `${name}, with controls` });

export const suite: Suite = {
  async 'pcs-card-krueger'(context) {
    const result = await stores(context);
    return {
      ...byGroup(result, 'means', 'raw', 'raw mean'),
      ...byGroup(result, 'means', 'shrunken', 'PCS mean'),
      'raw DiD': valueAt(result, 'contrasts', 'raw'),
      'PCS DiD': valueAt(result, 'contrasts', 'shrunken'),
      'SE of the raw DiD, independent groups': valueAt(result, 'contrasts', 'se'),
      Q: valueAt(result, 'smoothing', 'q'),
      'trace of the weight matrix': valueAt(result, 'smoothing', 'trace'),
      'weight of PA before on NJ before (row PA before)': valueAt(result, 'weights', 'weight3'),
    };
  },
  async 'pcs-card-krueger-chains'(context) {
    const result = await stores(context, { blocks: ['chain'] });
    const contrasts = rowsOf(result, 'contrasts').map(({ contrast, shrunken }) => [
      `${String(contrast).split(':')[0]} PCS DiD`,
      shrunken,
    ]);
    return { ...byGroup(result, 'means', 'shrunken', 'PCS mean'), ...Object.fromEntries(contrasts) };
  },
  async 'pcs-comparators'(context) {
    const result = await stores(context);
    const labels = {
      ridge: 'ridge',
      generalizedRidge: 'generalised ridge',
      kernel: 'kernel',
      merged: 'Cp choice',
    };
    return Object.assign(
      { 'ridge lambda': valueAt(result, 'smoothing', 'ridgeLambda') },
      ...Object.entries(labels).map(([id, label]) => byGroup(result, 'comparators', id, label)),
      byGroup(await stores(context, { variances: 'pooled' }), 'means', 'shrunken', 'pooled-variance PCS'),
    );
  },
  async 'pcs-covariate'(context) {
    const result = await stores(context, { predictors: ['hours_open'] });
    return {
      slope: valueAt(result, 'covariates', 'estimate'),
      ...byGroup(result, 'means', 'shrunken', 'group effect'),
    };
  },
  async 'pcs-day-care'({ run, table }) {
    const share = valuesOf(table, 'late').map((late, i) => late / valuesOf(table, 'children')[i]);
    const result = await run(
      'group-mean-shrinkage',
      { outcome: 'share', group: 'week', blocks: ['arm', 'period'] },
      withColumns(table, { share }),
    );
    return Object.fromEntries(
      rowsOf(result, 'means').map(({ block, group, shrunken }) => [
        `${String(block).split(',')[0]} week ${group}`,
        Number(shrunken),
      ]),
    );
  },
  async 'breaks-nile'({ run, table }) {
    const [fixed, found] = [
      await run('structural-breaks', { outcome: 'flow', time: 'year', lambda: 1000, comparison: false }),
      await run('structural-breaks', { outcome: 'flow', time: 'year' }),
    ];
    const levels = column(fixed, 'regimes', 'shrunken');
    return {
      lambda_max: valueAt(fixed, 'fit', 'largest'),
      'number of breaks at lambda 1000': levels.length - 1,
      'level in 1871': levels[0],
      'level in 1899': valueAt(fixed, 'regimes', 'shrunken', { from: 'year 1899' }),
      'level in 1970': levels.at(-1)!,
      'RSS at lambda 1000': valueAt(fixed, 'fit', 'rss'),
      'default: number of breaks': rowsOf(found, 'breaks').length,
      'default: break year': valuesOf(table, 'year')[valueAt(found, 'breaks', 'row') - 1],
      ...named(['default: level before', 'default: level after'], column(found, 'regimes', 'estimate')),
      'supF, one break': valueAt(found, 'bai-perron', 'supF'),
      ...named(
        ['least-squares RSS, one break', 'least-squares RSS, two breaks'],
        column(found, 'bai-perron', 'rss'),
      ),
    };
  },
  async 'breaks-two-slopes-fixed'(context) {
    const { slopes, fit } = await twoSlopes(context, { lambda: 20 });
    const ids = {
      lambda_max: 'largest',
      objective: 'objective',
      RSS: 'rss',
      EBIC: 'ebic',
      IC_QS: 'qs',
      IC_2: 'ic2',
      'IC_1 with delta 0.05': 'ic1',
    };
    const paths = [1, 2].map((k) => {
      const path = slopes('regimes', 'shrunken', k);
      return {
        [`slope ${k} at t = 1`]: path[0],
        [`slope ${k} at t = 120`]: path.at(-1),
        [`breaks in slope ${k}`]: path.length - 1,
      };
    });
    return Object.assign(
      Object.fromEntries(Object.entries(ids).map(([name, id]) => [name, fit(id)])),
      ...paths,
    );
  },
  async 'breaks-two-slopes-default'(context) {
    const { result, slopes, fit } = await twoSlopes(context, {});
    const each = [1, 2].map((k) =>
      prefixed(`slope ${k} `, {
        'break before relocation': valueAt(result, 'first-dates', 'row', { term: `X${k}` }),
        'break after relocation': valueAt(result, 'breaks', 'row', { term: `X${k}` }),
        'before its break': slopes('regimes', 'estimate', k)[0],
        change: slopes('breaks', 'estimate', k)[0],
      }),
    );
    return Object.assign(
      {
        'number of breaks': rowsOf(result, 'breaks').length,
        'refit RSS before relocation': fit('firstRss'),
        'refit RSS after relocation': fit('refitRss'),
      },
      ...each,
    );
  },
  async 'index-item-clusters'({ run, table }) {
    // The case clusters all the rows, and the analysis its training rows, so every row is given once for each role.
    const columns = table.columns.map((each) => ({
      ...each,
      values: Float64Array.from([...each.values, ...each.values, ...each.values]),
    }));
    const role = {
      name: 'role',
      type: 'category' as const,
      levels: ['train', 'validation', 'test'],
      values: columns[0].values.map((_, i) => Math.floor(i / table.rowCount)),
    };
    const options = {
      outcome: 'male',
      items: ITEMS,
      grouping: 'clusters',
      clusters: 5,
      lambda: 0.03,
      split: 'role',
    };
    const result = await run('item-index-prediction', options, {
      rowCount: 3 * table.rowCount,
      columns: [...columns, role],
    });
    const withE1 = rowsOf(result, 'scales')
      .map(({ items }) => String(items).split(', '))
      .find((items) => items.includes('E1'))!;
    return {
      ...named(
        ['cost of merging 2 to 1', 'cost 3 to 2', 'cost 4 to 3', 'cost 5 to 4', 'cost 6 to 5'],
        column(result, 'merging', 'cost'),
      ),
      'size of the cluster of E1, five clusters': withE1.length,
    };
  },
  async 'index-group-lasso'({ run }) {
    const [fixed, tuned] = [
      await run('item-index-prediction', { ...INDEX, lambda: 0.03 }),
      await run('item-index-prediction', INDEX),
    ];
    const of = (id: string) => valueAt(fixed, 'coefficients', id, model('Group lasso'));
    return {
      lambda_max: valueAt(fixed, 'penalty', 'largest'),
      intercept: of('intercept'),
      ...prefixed(
        'sum of coefficients, group ',
        named([...SCALES, 'age'], [...SCALES.map((_, k) => `scale${k + 1}`), 'control1'].map(of)),
      ),
      ...Object.fromEntries(
        ['A2', 'N5'].map((item) => [
          `index weight of ${item}`,
          valueAt(fixed, 'weights', 'weight', { item }),
        ]),
      ),
      'position of the best lambda (1 = lambda_max)': valueAt(tuned, 'penalty', 'position'),
      'its deviance': valueAt(tuned, 'penalty', 'deviance'),
    };
  },
  async 'index-cutoffs'({ run }) {
    const result = await run('item-index-prediction', {
      ...INDEX,
      lambda: 0.03,
      interventionCost: 100,
      eventCost: 400,
    });
    const names = {
      'group lasso': 'Group lasso',
      'equal weights': 'Equal weights',
      'PCA weights': 'Principal components',
      'post-lasso': 'Refit after the lasso',
    };
    const of = (id: string) => column(result, 'cut-offs', id);
    return {
      ...Object.fromEntries(
        Object.entries(names).map(([label, name]) => [
          `test AUC, ${label}`,
          valueAt(result, 'models', 'auc', model(name)),
        ]),
      ),
      'its DeLong SE': valueAt(result, 'models', 'se', model('Group lasso')),
      ...named(['Youden cut-off', 'cost cut-off'], of('cutOff')),
      ...named(['its test sensitivity', 'its test sensitivity (cost)'], of('sensitivity')),
      ...named(['its test specificity', 'its test specificity (cost)'], of('specificity')),
      'its test cost': of('cost')[1],
    };
  },
};
