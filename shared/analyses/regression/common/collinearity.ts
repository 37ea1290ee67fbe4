/** Overlap among the predictors. */
import type { Design } from '../../../formula/design';
import { type Collinearity, assessCollinearity } from '../../../models/linear/collinearity';
import type { LinearFit } from '../../../models/linear/fit';
import { entry } from '../../../numeric/matrix';
import { indices } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { formatNumber, listOf } from '../../../report/words';
import type { Part } from '../../present/parts';

/** The usual limits (Belsley, Kuh and Welsch 1980). */
const HIGH_INFLATION = 10;
const HIGH_INDEX = 30;
const HIGH_PROPORTION = 0.5;

/** The decomposition grows with the cube of this. */
const MOST_COLUMNS = 300;
const MOST_CORRELATED_COLUMNS = 30;
const WEAKEST_COMPONENTS = 8;

const PLACE = { section: 'assumptions', group: 'Overlap among predictors', supplementary: true } as const;

interface Panel extends Collinearity {
  names: string[];
  centred: boolean;
}

const involvedIn = ({ names, proportions }: Panel, j: number) =>
  names.filter((_, k) => entry(proportions, k, j) > HIGH_PROPORTION);
const isHarmful = (panel: Panel, j: number) =>
  panel.conditionIndices[j] > HIGH_INDEX && involvedIn(panel, j).length > 1;

function overlapCheck(design: Design, inflation: Panel, panel: Panel): Check {
  const inflated = [...inflation.names.keys()].filter((k) => inflation.inflation[k] > HIGH_INFLATION);
  const harmful = [...panel.names.keys()].filter((j) => isHarmful(panel, j));
  const largest = `largest variance inflation factor ${formatNumber(Math.max(...inflation.inflation))}`;
  if (inflated.length + harmful.length === 0)
    return { level: 'ok', message: `The predictors do not overlap seriously (${largest}).` };
  const names = [
    ...new Set([...inflated.map((k) => inflation.names[k]), ...harmful.flatMap((j) => involvedIn(panel, j))]),
  ];
  const involved = design.coefficients.filter(({ name }) => names.includes(name));
  const sharesVariable = (one: (typeof involved)[number]) =>
    design.coefficients.some(
      (other) => other !== one && other.variables.some((name) => one.variables.includes(name)),
    );
  const figures = `${largest}, condition index ${formatNumber(panel.conditionIndices.at(-1)!)}`;
  const isStructural =
    involved.every(sharesVariable) &&
    involved.some(({ kind }) => kind === 'interaction' || kind === 'spline');
  if (isStructural)
    return {
      level: 'info',
      message:
        `${listOf(names)} overlap (${figures}), as is usual with interactions and splines. ` +
        'Centring the variables makes their own coefficients easier to read.',
    };
  return {
    level: 'warning',
    message:
      `${listOf(names)} ${names.length > 1 ? 'overlap' : 'overlaps'} strongly with other predictors ` +
      `(${figures}), so their separate effects are imprecise. Drop or combine some, or try ridge regression.`,
  };
}

function componentTables(panel: Panel): ResultTable[] {
  const { centred, names, eigenvalues, conditionIndices, proportions } = panel;
  const [suffix, kind] = centred ? ['', 'centred'] : ['Uncentred', 'uncentred'];
  const weakest = [...indices(names.length)].slice(-WEAKEST_COMPONENTS);
  const note = `An index above ${HIGH_INDEX} that holds over half the variance of two or more coefficients is flagged.`;
  return [
    makeTable(
      { id: `conditionIndices${suffix}`, title: `Condition indices, ${kind}`, note, ...PLACE },
      eigenvalues,
      [
        ['component', 'Component', (_, j) => j + 1, 'integer'],
        ['eigenvalue', 'Eigenvalue', (value) => value],
        ['conditionIndex', 'Condition index', (_, j) => conditionIndices[j]],
        ['involved', 'Holds most variance of', (_, j) => involvedIn(panel, j).join(', '), 'text'],
        ['flagged', 'Flagged', (_, j) => isHarmful(panel, j)],
      ],
    ),
    makeTable(
      {
        id: `varianceProportions${suffix}`,
        title: `Variance proportions, ${kind}`,
        note: "The share of each coefficient's variance that lies on each of the weakest components.",
        ...PLACE,
      },
      names,
      [
        ['term', 'Term', (name) => name, 'text'],
        ...weakest.map((j): ColumnSpec<string> => [
          `component${j + 1}`,
          String(j + 1),
          (_, k) => entry(proportions, k, j),
        ]),
      ],
    ),
  ];
}

function correlationPart({ names, correlations }: Panel): Part {
  if (names.length > MOST_CORRELATED_COLUMNS) return {};
  const pairs = names.flatMap((first, i) =>
    names.slice(i + 1).map((second, j) => ({ first, second, value: entry(correlations, i, i + 1 + j) })),
  );
  const cells = indices(names.length ** 2);
  const axis = { label: '', categories: names };
  const figure: Figure = {
    id: 'correlations',
    title: 'Correlations among the predictors',
    caption: 'Values near 1 or −1 mark pairs that carry nearly the same information.',
    ...PLACE,
    x: axis,
    y: axis,
    layers: [
      {
        kind: 'heatmap',
        x: cells.map((at) => at % names.length),
        y: cells.map((at) => at / names.length),
        value: correlations.data,
        label: 'Correlation',
      },
    ],
  };
  const table = makeTable(
    { id: 'correlations', title: 'Correlations among the predictors, strongest first', ...PLACE },
    pairs.sort((a, b) => Math.abs(b.value) - Math.abs(a.value)),
    [
      ['first', 'Predictor', ({ first }) => first, 'text'],
      ['second', 'With', ({ second }) => second, 'text'],
      ['correlation', 'Correlation', ({ value }) => value],
    ],
  );
  return { tables: [table], figures: names.length > 2 ? [figure] : [] };
}

export function collinearityPart(design: Design, fit: LinearFit, judgeCentred: boolean): Part {
  if (design.x.cols - Number(design.intercept) < 2) return {};
  if (design.x.cols > MOST_COLUMNS)
    return {
      checks: [
        {
          level: 'info',
          message: `Overlap among the predictors is not assessed above ${MOST_COLUMNS} coefficients.`,
        },
      ],
    };
  const panels = (design.intercept ? [true, false] : [false]).map((centred): Panel => {
    const collinearity = assessCollinearity(fit, centred);
    return {
      ...collinearity,
      centred,
      names: Array.from(collinearity.columns, (j) => design.coefficients[j].name),
    };
  });
  const [first] = panels;
  const note =
    `VIF is how many times overlap with the other predictors inflates a coefficient's variance; ` +
    `above ${HIGH_INFLATION} is flagged.${first.centred ? '' : ' With no intercept it is uncentred.'}`;
  const inflation = makeTable({ id: 'vif', title: 'Variance inflation', note, ...PLACE }, first.inflation, [
    ['term', 'Term', (_, k) => first.names[k], 'text'],
    ['vif', 'VIF', (value) => value],
    ['flagged', 'Flagged', (value) => value > HIGH_INFLATION],
  ]);
  const overall = makeTable(
    {
      id: 'collinearity',
      title: 'Overall overlap',
      note: 'The determinant is 1 for unrelated predictors and near 0 for overlapping ones.',
      ...PLACE,
    },
    panels,
    [
      ['scaling', 'Predictors', ({ centred }) => (centred ? 'Centred' : 'Uncentred'), 'text'],
      ['determinant', 'Determinant', ({ determinant }) => determinant],
      ['conditionNumber', 'Largest condition index', ({ conditionIndices }) => conditionIndices.at(-1)],
    ],
  );
  const correlations = first.centred ? correlationPart(first) : {};
  return {
    checks: [overlapCheck(design, first, judgeCentred ? first : panels.at(-1)!)],
    tables: [inflation, overall, ...(correlations.tables ?? []), ...panels.flatMap(componentTables)],
    figures: correlations.figures,
  };
}
