/** Tests of terms, of a smaller model, and of equal slopes across the quantiles. */
import { type Draws, drawCovariance } from '../../../models/quantile/bootstrap';
import { jointCovariance } from '../../../models/quantile/covariance';
import { equalSlopesTest } from '../../../models/quantile/equal-slopes';
import { fitQuantile } from '../../../models/quantile/fit';
import { rankTest } from '../../../models/quantile/rank';
import { submatrix } from '../../../numeric/matrix';
import { indices } from '../../../numeric/summaries';
import type { JointTest } from '../../../numeric/wald';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { listOf, pPhrase, quantileName } from '../../../report/words';
import { coefficientLabel } from '../../present/coefficients';
import type { Setting } from '../common/setting';
import type { Options } from './definition';
import { type Level, waldTestOf } from './inference';

/** The joint covariance has this many rows at most; its cost grows with their cube. */
const MOST_JOINT_COEFFICIENTS = 1000;

const SCORE_NAMES = {
  tau: 'Rank score',
  wilcoxon: 'Rank, Wilcoxon scores',
  normal: 'Rank, normal scores',
  sign: 'Rank, sign scores',
};

export interface Part {
  tables: ResultTable[];
  summary: string[];
}

const NOTHING: Part = { tables: [], summary: [] };

function testColumns<Row extends { test?: JointTest }>(): ColumnSpec<Row>[] {
  return [
    ['f', 'F', ({ test }) => test?.f],
    ['df1', 'df', ({ test }) => test?.df1, 'integer'],
    ['df2', 'Error df', ({ test }) => test?.df2, 'integer'],
    ['p', 'P', ({ test }) => test?.p, 'p'],
  ];
}

/** Terms of one column are tested in the table of coefficients, so this is made only where some term has several. */
export function termTests({ design }: Setting, levels: Level[]): ResultTable[] {
  if (design.terms.every(({ columns }) => columns.length === 1)) return [];
  const rows = levels.flatMap((level) =>
    design.terms.map(({ name, columns }) => ({
      level,
      name,
      test:
        level.method === 'rank'
          ? rankTest(level.model, columns, { bread: level.bread })
          : waldTestOf(level, columns),
    })),
  );
  const note = 'Each row tests all the coefficients of a term together, with the other terms kept.';
  return [
    makeTable({ id: 'terms', title: 'Tests of whole terms', note }, rows, [
      ['tau', 'Quantile', ({ level }) => level.model.tau],
      ['term', 'Term', ({ name }) => name, 'text'],
      ['test', 'Test', ({ level }) => (level.method === 'rank' ? SCORE_NAMES.tau : 'Wald'), 'text'],
      ...testColumns<(typeof rows)[number]>(),
    ]),
  ];
}

export function nestedTests({ design, data }: Setting, levels: Level[], options: Options): Part {
  const columns = design.terms
    .filter(({ name }) => options.test.includes(name))
    .flatMap((term) => term.columns);
  if (columns.length === 0) return NOTHING;
  const reduced = submatrix(
    data.space.x,
    null,
    indices(design.x.cols).filter((j) => !columns.includes(j)),
  );
  // Rank scores take the rows as independent.
  const scores = options.subject ? [] : options.scores;
  const rows: { level?: Level; name: string; test?: JointTest; loss?: number }[] = levels.flatMap((level) => {
    const { model, bread } = level;
    const loss = reduced.cols > 0 ? fitQuantile(reduced, data.y, model.tau).objective : NaN;
    const rank = scores.includes('tau')
      ? [{ level, name: SCORE_NAMES.tau, test: rankTest(model, columns, { bread }), loss }]
      : [];
    const wald = { level, name: 'Wald', test: waldTestOf(level, columns), loss };
    return level.method === 'rank' ? [...rank, wald] : [wald, ...rank];
  });
  const leading = levels
    .map((level) => rows.find((row) => row.level === level)!)
    .filter(({ test }) => test && test.p >= 0);
  for (const score of scores)
    if (score !== 'tau')
      rows.push({ name: SCORE_NAMES[score], test: rankTest(levels[0].model, columns, { score }) });
  const terms = listOf(options.test);
  const note =
    'The loss is the quantity that each fit minimises. A row with no quantile tests for a shift of the whole distribution.';
  const table = makeTable({ id: 'nested', title: `Test of leaving out ${terms}`, note }, rows, [
    ['tau', 'Quantile', ({ level }) => level?.model.tau],
    ['test', 'Test', ({ name }) => name, 'text'],
    ...testColumns<(typeof rows)[number]>(),
    ['objective', 'Loss with', ({ level }) => level?.model.objective],
    ['reducedObjective', 'Loss without', ({ loss }) => loss],
  ]);
  const results = leading.map(
    ({ level, test }) => `${pPhrase(test!.p)} at the ${quantileName(level!.model.tau)}`,
  );
  return {
    tables: [table],
    summary: results.length > 0 ? [`The test of leaving out ${terms} gives ${listOf(results)}.`] : [],
  };
}

export function equalSlopes({ design }: Setting, levels: Level[], draws?: Draws): Part {
  const slopes = design.terms.flatMap(({ columns }) => columns);
  const size = levels.length * design.x.cols;
  if (levels.length < 2 || slopes.length === 0 || !design.intercept || size > MOST_JOINT_COEFFICIENTS)
    return NOTHING;
  const models = levels.map(({ model }) => model);
  const sandwiches = levels.map(({ densities }) => densities.sandwich).filter((sandwich) => !!sandwich);
  if (
    draws
      ? draws.joint.rows <= size || levels.some((level) => !level.draws)
      : sandwiches.length < levels.length
  )
    return NOTHING;
  const covariance = draws ? drawCovariance(draws.joint) : jointCovariance(models[0], sandwiches);
  const each = slopes.map((j) => ({
    name: coefficientLabel(design.coefficients[j]),
    test: equalSlopesTest(models, covariance, [j]),
  }));
  const all = { name: 'All slopes', test: equalSlopesTest(models, covariance, slopes) };
  const rows = slopes.length > 1 ? [all, ...each] : [all];
  const note =
    'A small P means that the association differs between low and high values of the outcome. ' +
    `Wald tests, with the ${draws ? 'bootstrap' : 'sandwich'} covariance.`;
  const table = makeTable(
    { id: 'equalSlopes', title: 'Are the slopes the same at every quantile?', note },
    rows,
    [['term', 'Slope', ({ name }) => name, 'text'], ...testColumns<typeof all>()],
  );
  const { p } = all.test;
  const sentence =
    p < 0.05
      ? `The slopes differ between the quantiles (${pPhrase(p)}), so the spread or shape of the outcome changes with the predictors too.`
      : `The data do not show that the slopes differ between the quantiles (${pPhrase(p)}).`;
  return { tables: [table], summary: Number.isNaN(p) ? [] : [sentence] };
}
