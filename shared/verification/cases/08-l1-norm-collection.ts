/** The papers of Student 2(2), 1997. */
import { LOSSES } from '../../analyses/multivariate/orthogonal-curve-fit/definition';
import { cellText } from '../../data/table';
import { conferenceCases } from '../biased-and-lp-cases';
import {
  type Obtained,
  type Suite,
  column,
  named,
  numbered,
  prefixed,
  rowsOf,
  rowsWhere,
  valueAt,
  valuesOf,
} from '../suite';

const boston =
  (options: object): Suite[string] =>
  async ({ run, table }) => {
    const result = await run('sliced-inverse-regression', {
      outcome: 'medv',
      predictors: table.columns.slice(0, 13).map(({ name }) => name),
      ...options,
    });
    const of = (id: string) => column(result, 'dimensions', id);
    return {
      ...numbered('eigenvalue ', of('eigenvalue')),
      ...numbered('jackknife risk, q = ', of('jackknife')),
      ...numbered('closed-form risk, q = ', of('closed')),
      [`Li statistic for dimension 3 (${of('df')[3]} df)`]: of('statistic')[3],
    };
  };

export const suite: Suite = {
  ...conferenceCases,
  async 'arch-rank'({ run }) {
    const values = {};
    for (const order of [1, 4]) {
      const result = await run('arch-test', { outcome: 'value', order, p: 'normal' });
      const of = (id: string) => valueAt(result, 'statistic', id);
      Object.assign(
        values,
        prefixed(`order ${order}: `, {
          S: of('statistic'),
          'null mean': of('mean'),
          'null variance': of('variance'),
          ...named(['z', 'Lee-King z'], column(result, 'tests', 'z')),
        }),
      );
    }
    return values;
  },
  'sir-boston-pairs': boston({ method: 'pairs', ties: 'file' }),
  'sir-boston-slices': boston({}),
  async 'quantile-trend-temperature'({ run }) {
    const values: Obtained = {};
    for (const bandwidth of [0.15, undefined]) {
      const result = await run('quantile-trend', { outcome: 'anomaly', time: 'year', bandwidth });
      for (const year of [1854, 1921, 1989]) {
        const quartiles = named(
          ['Q1', 'median', 'Q3'],
          column(result, 'percentiles', 'estimate', { time: `year ${year}` }),
        );
        Object.assign(
          values,
          prefixed(`${bandwidth ? 'bandwidth 0.15' : 'default bandwidth'}, ${year}, `, quartiles),
        );
      }
      Object.assign(values, {
        H: valueAt(result, 'smoothing', 'hurst'),
        'default bandwidth': valueAt(result, 'smoothing', 'bandwidth'),
      });
    }
    return values;
  },
  async 'orthogonal-exponential'({ run, table }) {
    const [sets] = table.columns;
    const labels = {
      LOAD: LOSSES.orthogonal,
      TLS: LOSSES['orthogonal-squares'],
      'total L1': LOSSES['city-block'],
      L1: LOSSES.vertical,
    };
    const values = {};
    for (const code of new Set(valuesOf(table, 'set'))) {
      const result = await run('orthogonal-curve-fit', {
        outcome: 'f',
        x: 't',
        exclude: rowsWhere(table, 'set', (own) => own !== code),
      });
      for (const [label, loss] of Object.entries(labels)) {
        const of = (id: string) => valueAt(result, 'losses', id, { loss });
        Object.assign(
          values,
          prefixed(`${cellText(sets, sets.values.indexOf(code))} ${label} `, {
            objective: of('objective'),
            b: of('start'),
            c: of('slope'),
          }),
        );
      }
    }
    return values;
  },
  async 'centres-aprotinin'({ run }) {
    const columns = ['loss_6h', 'loss_24h'];
    const result = await run('multivariate-centre', { columns });
    const parts = Object.entries({
      spatialMedian: 'spatial median',
      coordinateMedian: 'coordinate median',
      mean: 'mean',
      l1Mean: 'L1-mean',
    }).map(([id, label], at) =>
      prefixed(`${label} `, {
        ...named(columns, column(result, 'centres', id)),
        objective: column(result, 'objectives', 'objective')[at],
      }),
    );
    return Object.assign({}, ...parts);
  },
  async 'group-means-aprotinin'({ run }) {
    const result = await run('group-means', {
      outcome: 'loss_6h',
      outcomes: ['loss_24h', 'clamp_time'],
      group: 'group',
    });
    return Object.fromEntries(
      rowsOf(result, 'means').flatMap((row) =>
        ['mean', 'lower', 'upper'].map((id) => [`${row.group} ${row.outcome} ${id}`, Number(row[id])]),
      ),
    );
  },
  async 'trees-aprotinin'({ run, table }) {
    const result = await run('cluster-trees', {
      columns: table.columns.slice(1).map(({ name }) => name),
      group: 'group',
      method: 'average',
    });
    const losses = (label: string, average: unknown, least: unknown) =>
      prefixed(`${label}: `, { 'UPGMA loss': Number(average), 'least-squares loss': Number(least) });
    const [consensus] = rowsOf(result, 'consensus');
    return Object.assign(
      losses('mean of the four UPGMA ultrametrics', consensus.averageLoss, consensus.loss),
      ...rowsOf(result, 'losses').map((row) => losses(String(row.group), row.average, row['least-squares'])),
      {
        'C/A partition: sum of b_ij x_ij': valueAt(result, 'partitions', 'score', { group: 'C/A' }),
        'C/A partition: classes': valueAt(result, 'partitions', 'classes', { group: 'C/A' }),
        'clusters in more than half the trees': rowsOf(result, 'support', { majority: true }).length,
        'clusters in exactly half': rowsOf(result, 'support', { majority: false }).length,
        'summed distance from the majority tree to the four trees': consensus.distance,
      },
    );
  },
};
