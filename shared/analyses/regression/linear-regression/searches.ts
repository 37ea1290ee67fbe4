/** Searches among the terms and among the rows, and the test of a chosen set of rows. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import type { Job } from '../../../job';
import type { LinearFit } from '../../../models/linear/fit';
import { searchRows, testMeanShift } from '../../../models/linear/mean-shift';
import {
  type Candidates,
  type Direction,
  type Subset,
  allSubsets,
  searchTerms,
} from '../../../models/linear/selection';
import { fUpper } from '../../../numeric/distributions';
import { solveUpper, triangularFactor } from '../../../numeric/qr';
import { columnAt, submatrix } from '../../../numeric/matrix';
import { Refusal } from '../../../refusal';
import type { Figure } from '../../../report/figure';
import { type ResultTable, makeRecord, makeTable } from '../../../report/result';
import { capitalize, listOf, pPhrase, rowsPhrase } from '../../../report/words';
import { coefficientLabel } from '../../present/coefficients';
import type { Part } from '../../present/parts';
import type { Options } from './fields';
import { containedTerms } from './terms';

const BEST_OF_EACH_SIZE = 10;

/** At F = 4 one row in twenty passes by chance, so a search over rows would otherwise run on. */
const MOST_ROW_STEPS = 10;
const GROUP = 'Search for a smaller model';

const CRITERIA = {
  cp: ["Mallows' Cp", 1],
  meanSquare: ['mean squared error', 1],
  adjustedRSquared: ['adjusted R²', -1],
  rSquared: ['R²', -1],
} as const;

interface Search extends Part {
  chosen: Subset;
  how: string;
}

function cpFigure(subsets: Subset[], nameOf: (subset: Subset) => string, largest: number): Figure {
  const shown = subsets.filter(({ cp }) => cp <= 4 * largest);
  return {
    id: 'cp',
    title: "Mallows' Cp of the best subsets",
    caption: `A subset near or below the line loses little; low and to the left is best. Those with Cp above ${4 * largest} are not drawn.`,
    group: GROUP,
    x: { label: 'Coefficients in the model', integer: true },
    y: { label: 'Cp' },
    layers: [
      { kind: 'line', x: [1, largest], y: [1, largest], color: 'muted', dashed: true },
      {
        kind: 'points',
        x: shown.map(({ size }) => size),
        y: shown.map(({ cp }) => cp),
        labels: shown.map(nameOf),
        flagged: shown[0] === subsets[0] ? [0] : [],
      },
    ],
  };
}

function subsetSearch(
  candidates: Candidates,
  nameOf: (subset: Subset) => string,
  { criterion }: Options,
  job: Job,
): Search {
  const [name, sign] = CRITERIA[criterion];
  const ranked = allSubsets(candidates, (fraction) => job.progress('Trying all subsets', fraction)).sort(
    (a, b) => sign * (a[criterion] - b[criterion]),
  );
  const seen = new Int32Array(candidates.fit.x.cols + 1);
  const best = ranked.filter(({ size }) => seen[size]++ < BEST_OF_EACH_SIZE);
  const table = makeTable(
    {
      id: 'subsets',
      title: `Subsets ranked by ${name}`,
      group: GROUP,
      note: `The best ${BEST_OF_EACH_SIZE} of each size. Cp near the number of coefficients means little is lost.`,
    },
    best,
    [
      ['terms', 'Terms', nameOf, 'text'],
      ['size', 'Coefficients', ({ size }) => size, 'integer'],
      ['rSquared', 'R²', ({ rSquared }) => rSquared],
      ['adjustedRSquared', 'Adjusted R²', ({ adjustedRSquared }) => adjustedRSquared],
      ['meanSquare', 'Mean squared error', ({ meanSquare }) => meanSquare],
      ['cp', 'Cp', ({ cp }) => cp],
    ],
  );
  return {
    chosen: best[0],
    how: `a search of all subsets by ${name}`,
    tables: [table],
    figures: [cpFigure(best, nameOf, candidates.fit.x.cols)],
  };
}

function stepSearch(
  candidates: Candidates,
  design: Design,
  direction: Direction,
  { fEnter, fRemove }: Options,
): Search {
  const { steps, chosen } = searchTerms(candidates, direction, { enter: fEnter, remove: fRemove });
  const table = makeTable(
    {
      id: 'steps',
      title: `${capitalize(direction)} search`,
      group: GROUP,
      note: 'R² and Cp are those after the step.',
    },
    steps,
    [
      ['step', 'Step', (_, i) => i + 1, 'integer'],
      ['action', 'Action', ({ action }) => capitalize(action), 'text'],
      ['term', 'Term', ({ term }) => design.terms[term].name, 'text'],
      ['f', 'F', ({ f }) => f],
      ['df1', 'df', ({ df1 }) => df1, 'integer'],
      ['df2', 'Residual df', ({ df2 }) => df2, 'integer'],
      ['rSquared', 'R²', ({ model }) => model.rSquared],
      ['cp', 'Cp', ({ model }) => model.cp],
    ],
  );
  const limits = [
    direction !== 'backward' && `F to enter ${fEnter}`,
    direction !== 'forward' && `F to remove ${fRemove}`,
  ]
    .filter(Boolean)
    .join(', ');
  return { chosen, how: `a ${direction} search (${limits})`, tables: steps.length > 0 ? [table] : [] };
}

function chosenTable(design: Design, { triangle, x }: LinearFit, chosen: Subset): ResultTable {
  const columns = [...(design.intercept ? [0] : []), ...chosen.terms.flatMap((t) => design.terms[t].columns)];
  const factor = triangularFactor(submatrix(triangle, null, columns), columnAt(triangle, x.cols));
  const estimates = solveUpper(factor, columnAt(factor, columns.length).slice(0, -1));
  const note = 'No intervals or P values are given: after a search they would be too narrow and too small.';
  return makeTable(
    { id: 'selected', title: 'Coefficients of the chosen model', group: GROUP, note },
    columns,
    [
      ['term', 'Term', (j) => coefficientLabel(design.coefficients[j]), 'text'],
      ['estimate', 'Estimate', (_, at) => estimates[at]],
    ],
  );
}

export function selectionPart(
  sample: Sample,
  design: Design,
  fit: LinearFit,
  options: Options,
  job: Job,
): Part {
  if (options.selection === 'none') return {};
  const needs = containedTerms(sample, design);
  const candidates = {
    fit,
    intercept: design.intercept,
    terms: design.terms.map(({ columns }, t) => ({ columns, needs: needs[t] })),
  };
  const namesOf = ({ terms }: Subset) => terms.map((t) => design.terms[t].name);
  const {
    chosen,
    how,
    tables = [],
    figures,
  } = options.selection === 'subsets'
    ? subsetSearch(candidates, (subset) => namesOf(subset).join(' + '), options, job)
    : stepSearch(candidates, design, options.selection, options);
  return {
    summary: [
      `${capitalize(how)} keeps ${listOf(namesOf(chosen), 15) || 'no predictor'}. The estimates above are those of the full model.`,
    ],
    checks: [
      {
        level: 'warning',
        message:
          'P values after a search for a smaller model are too small, and its intervals too narrow. ' +
          'Report the full model, or confirm the smaller one on new data.',
      },
    ],
    tables: [chosenTable(design, fit, chosen), ...tables],
    figures,
    methods: `Smaller models were explored by ${how}.`,
  };
}

export function meanShiftPart(sample: Sample, fit: LinearFit, { shiftRows }: Options): Part {
  const rows = [...new Set(shiftRows)];
  if (rows.length === 0) return {};
  const test = testMeanShift(
    fit,
    rows.map((row) => sample.rows.indexOf(row)),
  );
  if (!test)
    throw new Refusal(
      `The model cannot be fitted without ${rowsPhrase(rows)}. Test fewer rows.`,
      'shiftRows',
    );
  const caution = 'P holds only if the rows were chosen before seeing the residuals.';
  const table = makeRecord(
    {
      id: 'meanShift',
      title: `Outlier test of ${rowsPhrase(rows)}`,
      section: 'influence',
      group: 'Sets of outliers',
      note: caution,
    },
    [
      ['sumOfSquares', 'Sum of squares', test.sumOfSquares],
      ['f', 'F', test.f],
      ['df1', 'df', test.df1, 'integer'],
      ['df2', 'Residual df', test.df2, 'integer'],
      ['p', 'P', test.p, 'p'],
    ],
  );
  return {
    tables: [table],
    summary: [
      `The test of ${rowsPhrase(rows)} as departing from the rest gives ${pPhrase(test.p)}. ${caution}`,
    ],
  };
}

export function outlierSearchPart(
  sample: Sample,
  fit: LinearFit,
  { outlierSearch, fEnter, fRemove }: Options,
): Part {
  if (!outlierSearch) return {};
  const { steps, rows, finished } = searchRows(
    fit,
    { enter: fEnter, remove: fRemove },
    Math.min(MOST_ROW_STEPS, Math.floor(fit.df / 2)),
  );
  if (steps.length === 0)
    return { checks: [{ level: 'ok', message: 'The search for a set of outliers set no row aside.' }] };
  const note =
    'Ordinary rows pass an F of 4 by chance. Judge each step by the outlier P, which allows for picking the most extreme row.';
  const table = makeTable(
    {
      id: 'outlierSearch',
      title: 'Stepwise search for outliers',
      section: 'influence',
      group: 'Sets of outliers',
      note,
    },
    steps,
    [
      ['step', 'Step', (_, i) => i + 1, 'integer'],
      ['action', 'Action', ({ action }) => (action === 'add' ? 'Set aside' : 'Put back'), 'text'],
      ['row', 'Row', ({ row }) => sample.rows[row], 'integer'],
      ['f', 'F', ({ f }) => f],
      ['df2', 'Residual df', ({ df }) => df, 'integer'],
      [
        'outlierP',
        'Outlier P',
        ({ f, df }) => (f === Infinity ? 0 : Math.min(1, (df + fit.x.cols + 1) * fUpper(f, 1, df))),
        'p',
      ],
    ],
  );
  const found = rowsPhrase(
    rows.map((i) => sample.rows[i]),
    MOST_ROW_STEPS,
  );
  return {
    tables: [table],
    checks: [
      {
        level: 'info',
        message: `The search for outliers set aside ${found}${finished ? '' : ', and stopped at its limit of steps'}. They remain in the analysis.`,
      },
    ],
  };
}
