/** Case deletion: which rows stand out, and the tables and index plots of every measure. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { exceeding } from '../../../influence/benchmarks';
import { type IndexPlot, casesOf, indexPlot, unitsAt } from '../../../influence/figures';
import {
  type Deletion,
  andrewsPregibon,
  deleteEachCase,
  likelihoodDistances,
  outlierP,
} from '../../../models/linear/deletion';
import type { LinearFit } from '../../../models/linear/fit';
import { criticalValue } from '../../../numeric/distributions';
import { columnAt, entry } from '../../../numeric/matrix';
import { extent, indices } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { capitalize, count, formatNumber, rowsPhrase } from '../../../report/words';
import { coefficientLabel } from '../../present/coefficients';
import type { Part } from '../../present/parts';

/** Above this many rows only the main figures are drawn, and the tables list the most influential rows. */
export const MANY_ROWS = 50_000;
const LISTED_OF_MANY = 5000;

/** A move of half a standard error is enough to carry a borderline result across its limit. */
const NOTABLE_DFBETAS = 0.5;
const OUTLIER_LEVEL = 0.05;
const MOST_DFBETAS_COLUMNS = 30;
const MOST_DFBETAS_PLOTS = 8;

/** One row in twenty passes a screening line, so a plot names only the highest. */
const MOST_NAMED = 10;

export interface Screening {
  deletion: Deletion;
  limits: { cook: number; leverage: number };
  /** By the Bonferroni test, the most extreme first. */
  outliers: number[];
  /** The most influential first. */
  influential: number[];
  /** The rows that per-case tables list, in the sheet's order. */
  listed: Int32Array;
}

/** A row is influential when Cook's distance passes 4/n and it either moves a coefficient notably or is an outlier. */
export function screenCases(sample: Sample, design: Design, fit: LinearFit): Screening {
  const { rows: n, cols: r } = fit.x;
  const deletion = deleteEachCase(fit);
  const limits = { cook: 4 / n, leverage: (2 * r) / n };
  const outliers =
    fit.df < 2 ? [] : exceeding(deletion.studentized, criticalValue(1 - OUTLIER_LEVEL / n, fit.df - 1));
  const isOutlier = new Set(outliers);
  const claims = [...indices(r)].filter((j) => r === 1 || design.coefficients[j].kind !== 'intercept');
  const movesClaim = (i: number) =>
    claims.some((j) => Math.abs(entry(deletion.dfbetas, i, j)) > NOTABLE_DFBETAS);
  const screened = exceeding(deletion.cook, limits.cook);
  const influential = screened.filter((i) => isOutlier.has(i) || movesClaim(i));
  const listed =
    n <= MANY_ROWS
      ? indices(n)
      : Int32Array.from(new Set([...influential, ...outliers, ...screened].slice(0, LISTED_OF_MANY)));
  return {
    deletion,
    limits,
    outliers,
    influential,
    listed: listed.sort((a, b) => sample.rows[a] - sample.rows[b]),
  };
}

/** The first and last columns of every per-case table. */
export function caseColumns(
  sample: Sample,
  { influential }: Screening,
  specs: ColumnSpec<number>[],
): ColumnSpec<number>[] {
  const flagged = new Set(influential);
  return [
    ['row', 'Row', (i) => sample.rows[i], 'integer'],
    ...specs,
    ['flagged', 'Influential', (i) => flagged.has(i)],
  ];
}

interface Measures extends Deletion {
  andrewsPregibon: Float64Array;
  likelihoodDistance: Float64Array;
}

function caseTables(
  sample: Sample,
  design: Design,
  fit: LinearFit,
  screening: Screening,
  measures: Measures,
): ResultTable[] {
  const { limits, listed } = screening;
  const table = (id: string, title: string, note: string, specs: ColumnSpec<number>[]) =>
    makeTable(
      { id, title, note, section: 'influence', supplementary: id !== 'cases' },
      listed,
      caseColumns(sample, screening, specs),
    );
  const passes = (i: number) =>
    [measures.leverage[i] > limits.leverage && 'leverage', measures.cook[i] > limits.cook && 'Cook']
      .filter(Boolean)
      .join(', ');
  const screens =
    '“Above” names the screening lines passed: ' +
    `leverage ${formatNumber(limits.leverage)} (twice the average) and Cook's distance ` +
    `${formatNumber(limits.cook)} (4/n).`;
  const rule = `A row is influential when it passes the second and is an outlier or moves a coefficient by ${NOTABLE_DFBETAS} SE.`;
  return [
    table(
      'cases',
      'Influence of each row',
      `${screens} ${rule} The outlier P allows for testing every row.`,
      [
        ['observed', 'Observed', (i) => fit.y[i]],
        ['fitted', 'Fitted', (i) => fit.fitted[i]],
        ['residual', 'Residual', (i) => fit.residuals[i]],
        ['studentized', 'Studentised', (i) => measures.studentized[i]],
        ['leverage', 'Leverage', (i) => measures.leverage[i]],
        ['cook', "Cook's D", (i) => measures.cook[i]],
        ['outlierP', 'Outlier P', (i) => outlierP(fit, measures.studentized[i]), 'p'],
        ['above', 'Above', passes, 'text'],
      ],
    ),
    table(
      'casesDeletion',
      'More deletion measures',
      'DFFITS: the move in the row’s own fit, in SE. COVRATIO: below 1, the row costs precision. Andrews–Pregibon: small for remote rows.',
      [
        ['standardized', 'Standardised residual', (i) => measures.standardized[i]],
        ['dffits', 'DFFITS', (i) => measures.dffits[i]],
        ['covratio', 'COVRATIO', (i) => measures.covarianceRatio[i]],
        ['andrewsPregibon', 'Andrews–Pregibon', (i) => measures.andrewsPregibon[i]],
        ['likelihoodDistance', 'Likelihood distance', (i) => measures.likelihoodDistance[i]],
      ],
    ),
    table(
      'casesDfbetas',
      'Pull of each row on each coefficient (DFBETAS)',
      'The coefficient with the row minus the coefficient without it, in standard errors.',
      design.coefficients
        .slice(0, MOST_DFBETAS_COLUMNS)
        .map(({ name }, j) => [`dfbetas${j}`, name, (i) => entry(measures.dfbetas, i, j)]),
    ),
  ];
}

function specialistPlots(design: Design, { limits, outliers }: Screening, measures: Measures): IndexPlot[] {
  const { rows: n, cols: r } = measures.dfbetas;
  const highest = (values: Float64Array) => exceeding(values, 0).slice(0, 3);
  const plot = (
    id: string,
    label: string,
    caption: string,
    values: Float64Array,
    marks: Pick<IndexPlot, 'benchmark' | 'flagged'>,
  ): IndexPlot => {
    const flagged = exceeding(values, marks.benchmark ?? Infinity).slice(0, MOST_NAMED);
    return { id, title: `${label}, by row`, label, caption, values, flagged, supplementary: true, ...marks };
  };
  const pulls = design.coefficients
    .slice(0, MOST_DFBETAS_PLOTS)
    .map((coefficient, j) =>
      plot(
        `dfbetas-${j}`,
        `DFBETAS of ${coefficientLabel(coefficient)}`,
        'How far each row pulls this coefficient, in standard errors.',
        columnAt(measures.dfbetas, j),
        { benchmark: 2 / Math.sqrt(n) },
      ),
    );
  const ratioGaps = measures.covarianceRatio.map((ratio) => ratio - 1);
  return [
    plot(
      'leverage',
      'Leverage',
      'How unusual each row’s predictors are. The line is twice the average.',
      measures.leverage,
      { benchmark: limits.leverage },
    ),
    plot(
      'standardized',
      'Standardised residual',
      'Each residual divided by its standard error.',
      measures.standardized,
      { flagged: outliers },
    ),
    plot(
      'studentized',
      'Studentised residual',
      'Each residual, judged by the scatter of the other rows. Outliers are named.',
      measures.studentized,
      { flagged: outliers },
    ),
    plot(
      'dffits',
      'DFFITS',
      'How far each row pulls its own fitted value, in standard errors.',
      measures.dffits,
      { benchmark: 2 * Math.sqrt(r / n) },
    ),
    plot(
      'covratio',
      'COVRATIO − 1',
      'Rows above zero add precision to the estimates; rows below it cost some.',
      ratioGaps,
      { benchmark: (3 * r) / n },
    ),
    plot(
      'andrews-pregibon',
      '1 − Andrews–Pregibon ratio',
      'How remote each row is in predictors and outcome together.',
      measures.andrewsPregibon.map((ratio) => 1 - ratio),
      { benchmark: (2 * (r + 1)) / n },
    ),
    plot(
      'likelihood-distance',
      'Likelihood distance',
      'How much the coefficients and the scatter move together without each row.',
      measures.likelihoodDistance,
      { flagged: highest(measures.likelihoodDistance) },
    ),
    ...pulls,
  ];
}

function mainFigures(sample: Sample, { deletion, limits, influential }: Screening): Figure[] {
  const [, top] = extent(deletion.leverage);
  return [
    indexPlot(casesOf(sample), {
      id: 'cook',
      title: 'Influence of each row',
      label: "Cook's distance",
      caption:
        'How far the whole fit moves when each row is left out. ' +
        'About one row in twenty passes the line (4/n) by chance; those that matter are named.',
      values: deletion.cook,
      benchmark: limits.cook,
      flagged: influential,
    }),
    {
      id: 'residual-leverage',
      title: 'Residuals against leverage',
      caption:
        'Rows far to the right have unusual predictors; rows far from zero, unusual outcomes. A row that is both has the most influence.',
      section: 'influence',
      x: { label: 'Leverage' },
      y: { label: 'Standardised residual' },
      layers: [
        { kind: 'rule', y: 0 },
        ...(top > limits.leverage
          ? [{ kind: 'rule', x: limits.leverage, name: 'Twice the average leverage' } as const]
          : []),
        {
          kind: 'points',
          x: deletion.leverage,
          y: deletion.standardized,
          rows: sample.rows,
          flagged: influential,
        },
      ],
    },
  ];
}

function influenceChecks(sample: Sample, { deletion, outliers, listed }: Screening): Check[] {
  const checks: Check[] = [];
  const phrase = (at: number[]) => capitalize(rowsPhrase(at.map((i) => sample.rows[i])));
  const alone = [...indices(sample.size).filter((i) => deletion.leverage[i] === 1)];
  if (alone.length > 0) {
    const message =
      `${phrase(alone)} alone ${alone.length === 1 ? 'decides' : 'each decide'} a coefficient ` +
      '(leverage 1), as when a level has one row. Deletion measures are not defined there.';
    checks.push({ level: 'warning', message });
  }
  if (outliers.length > 0) {
    const message =
      `${phrase(outliers)} ${outliers.length === 1 ? 'lies' : 'lie'} further from the fit than chance ` +
      `explains (outlier P < ${OUTLIER_LEVEL}). Check the records; ` +
      'if they are right, consider median regression.';
    checks.push({ level: 'warning', message });
  }
  if (sample.size > MANY_ROWS) {
    checks.push({
      level: 'info',
      message: `With so many rows, the tables list the ${count(listed.length, 'most influential row')}, and only the main figures are drawn.`,
    });
  }
  return checks;
}

export function deletionPart(sample: Sample, design: Design, fit: LinearFit, screening: Screening): Part {
  const { deletion } = screening;
  const measures = {
    ...deletion,
    andrewsPregibon: andrewsPregibon(fit, deletion),
    likelihoodDistance: likelihoodDistances(fit, deletion),
  };
  const specialist =
    sample.size > MANY_ROWS || fit.df < 2 ? [] : specialistPlots(design, screening, measures);
  return {
    checks: influenceChecks(sample, screening),
    tables: caseTables(sample, design, fit, screening, measures),
    figures: [
      ...mainFigures(sample, screening),
      ...specialist.map((plot) => indexPlot(casesOf(sample), plot)),
    ],
    influential: unitsAt(casesOf(sample), screening.influential),
    methods:
      "Influence was assessed by exact deletion of each row (Cook's distance, DFBETAS), with a Bonferroni test for outliers.",
  };
}
