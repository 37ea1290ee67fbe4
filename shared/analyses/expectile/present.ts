/** The coefficients of any expectile model: sentences, tables, tests and figures. */
import { equalSlopesTest } from '../../models/quantile/equal-slopes';
import { crossProduct, dot, matrixOf, quadraticForm, times } from '../../numeric/matrix';
import { waldEstimate } from '../../numeric/wald';
import type { Figure, Layer } from '../../report/figure';
import { type Check, type ResultTable, makeRecord, makeTable } from '../../report/result';
import { count, formatPercent, listOf, pPhrase } from '../../report/words';
import {
  type Inference,
  associationNote,
  coefficientEffects,
  coefficientLabel,
  coefficientSentences,
  estimateColumns,
} from '../present/coefficients';
import type { Part } from '../present/parts';
import { processFigures } from '../present/plots';
import { curveLayer, panelsOf } from '../quantile/common/panels';
import { parseStatements } from '../regression/common/inputs';
import { type Level, spread } from './levels';
import type { Setting } from './setting';

const MOST_TOLD = 3;
const MOST_COMPARED = 5;
/** With fewer patients or rows, the sandwich is too small. */
const FEW_UNITS = 40;

export const levelName = (tau: number) => (tau === 0.5 ? 'mean' : `${tau} expectile`);
export const shareBelow = ({ residuals }: Pick<Level, 'residuals'>) =>
  residuals.filter((r) => r <= 0).length / residuals.length;

function equalSlopes({ coefficients }: Setting, all: Level[]): Part {
  const levels = spread(all, MOST_COMPARED);
  const slopes = [...coefficients.keys()].filter((j) => coefficients[j].kind !== 'intercept');
  const [{ influence }, p] = [levels[0], coefficients.length];
  if (levels.length < 2 || slopes.length === 0 || influence.rows <= 2 * slopes.length * (levels.length - 1))
    return {};
  const joint = crossProduct(
    matrixOf(
      influence.rows,
      p * levels.length,
      (i, j) => levels[Math.floor(j / p)].influence.data[i * p + (j % p)],
    ),
  );
  const { chiSquared, df1, p: chance } = equalSlopesTest(levels, joint, slopes);
  if (Number.isNaN(chiSquared)) return {};
  return {
    summary: [
      chance < 0.05
        ? `The slopes differ between the levels (${pPhrase(chance)}), so the spread changes too.`
        : `The data do not show that the slopes differ between the levels (${pPhrase(chance)}).`,
    ],
    tables: [
      makeRecord(
        {
          id: 'equal-slopes',
          title: 'Are the slopes the same at every level?',
          note: `A Wald test across the levels ${listOf(levels.map(({ tau }) => tau))}. It rejects too often with few patients or many slopes.`,
        },
        [
          ['chiSquared', 'χ²', chiSquared],
          ['df', 'df', df1, 'integer'],
          ['p', 'P', chance, 'p'],
        ],
      ),
    ],
  };
}

export function estimateTable(
  id: string,
  title: string,
  rows: (Inference & { tau: number; term: string })[],
  level: number,
  note?: string,
  across = 'Level',
): ResultTable {
  return makeTable({ id, title, note }, rows, [
    ['tau', across, ({ tau }) => tau],
    ['term', 'Term', ({ term }) => term, 'text'],
    ...estimateColumns(
      (row: (typeof rows)[number]) => row,
      level,
      rows.every(({ p }) => p === undefined) ? ['p'] : [],
    ),
  ]);
}

function contrastTables({ coefficients, options }: Setting, levels: Level[]): ResultTable[] {
  const statements = parseStatements(
    options.contrasts,
    coefficients.map(({ name }) => name),
    'contrasts',
  );
  const rows = levels.flatMap(({ tau, coefficients: beta, covariance }) =>
    statements.map(({ text, weights, value }) => {
      const [estimate, se] = [dot(weights, beta), Math.sqrt(quadraticForm(covariance, weights))];
      return {
        tau,
        term: text,
        ...waldEstimate(estimate, se, options.level),
        p: waldEstimate(estimate - value, se, options.level).p,
      };
    }),
  );
  return rows.length > 0
    ? [estimateTable('contrasts', 'Combinations of coefficients', rows, options.level)]
    : [];
}

/** @param others Fits to draw dashed beside the reported ones, under their names. */
export function fitFigures(
  setting: Setting,
  levels: Level[],
  others: { name: string; tau: number; coefficients: Float64Array }[] = [],
): Figure[] {
  const drawn = spread(levels, MOST_COMPARED);
  return panelsOf(setting, undefined, 61).map((panel) => ({
    id: `fit${panel.suffix}`,
    title: `Fitted expectiles of ${setting.outcome}${panel.name}`,
    caption:
      'Each point is a row. Lines that fan out mean that the spread changes.' +
      `${others.length > 0 ? ` Dashed lines use the other working correlations (${listOf([...new Set(others.map(({ name }) => name))])}).` : ''}` +
      `${panel.held}`,
    x: panel.axis,
    y: { label: setting.sample.label(setting.outcome) },
    layers: [
      panel.points,
      ...drawn.flatMap(({ tau, coefficients }, color) => [
        curveLayer(panel, times(panel.x, coefficients), { name: `Level ${tau}`, color }),
        ...others
          .filter((other) => other.tau === tau)
          .map((other) => curveLayer(panel, times(panel.x, other.coefficients), { color, dashed: true })),
      ]),
    ],
  }));
}

interface Presentation {
  /** Says where the standard errors come from. */
  note: string;
  /** Layers to draw beside coefficient j across the levels. */
  beside?(j: number): Layer[];
  /** Ends the summary, in place of the usual caution. */
  closing?: string;
}

export function presentLevels(
  setting: Setting,
  levels: Level[],
  { note, beside, closing }: Presentation,
): Part {
  const { coefficients, options, outcome, sample, panel, design } = setting;
  const told = spread(levels, MOST_TOLD);
  const sentences = told.flatMap(({ tau, estimates }) =>
    coefficientSentences(
      coefficients,
      estimates,
      {
        quantity: tau === 0.5 ? `mean ${outcome}` : `${levelName(tau)} of ${outcome}`,
        level: options.level,
        unit: sample.unit(outcome),
      },
      told.length > 1 ? 3 : 6,
    ),
  );
  const slopes = equalSlopes(setting, levels);
  const rows = levels.flatMap(({ tau, estimates }) =>
    estimates.map((estimate, j) => ({ tau, term: coefficientLabel(coefficients[j]), ...estimate })),
  );
  const shares = makeTable(
    {
      id: 'levels',
      title: 'Where each level lies',
      note: 'An expectile’s level is not the share of values below it.',
      supplementary: levels.length > MOST_COMPARED,
    },
    levels,
    [
      ['tau', 'Level', ({ tau }) => tau],
      ['shareBelow', 'Rows at or below the fit', shareBelow, 'percent'],
    ],
  );
  const checks: Check[] = [{ level: 'ok', message: 'The fit converged at every level.' }, ...setting.checks];
  const units = panel.starts.length - 1;
  if (units < FEW_UNITS && options.standardErrors === 'sandwich')
    checks.push({
      level: 'warning',
      message:
        `With ${count(units, setting.units.noun === 'case' ? 'row' : 'patient')}, ` +
        'the sandwich’s intervals are too narrow. Choose the jackknife under the advanced options.',
    });
  if (
    levels.some(
      ({ residuals }, at) =>
        at > 0 &&
        residuals.some((r, row) => r > levels[at - 1].residuals[row] + 1e-9 * Math.abs(setting.y[row])),
    )
  )
    checks.push({
      level: 'warning',
      message:
        'The fitted expectiles cross within the data. The model may be too simple there; do not interpret their gap where they are close.',
    });
  return {
    summary: [
      ...sentences.filter((sentence, at) => sentences.lastIndexOf(sentence) === at),
      ...(slopes.summary ?? []),
      'An expectile is a weighted mean: here ' +
        `${listOf(told.map((level) => `${formatPercent(shareBelow(level), 2)} of rows lie below level ${level.tau}`))}.`,
      ...(design.terms.length > 0 ? [closing ?? associationNote(design.terms.length)] : []),
    ],
    checks,
    tables: [
      estimateTable('coefficients', `Expectiles of ${outcome}`, rows, options.level, note),
      ...contrastTables(setting, levels),
      ...(slopes.tables ?? []),
      shares,
    ],
    figures: processFigures(
      coefficients.map((each) => (each.kind === 'intercept' ? undefined : coefficientLabel(each))),
      levels,
      { id: 'process', across: 'expectile', more: beside, supplementary: coefficients.length > 5 },
    ),
    effects: told.flatMap(({ tau, estimates }) =>
      coefficientEffects(coefficients, estimates, levelName(tau)),
    ),
  };
}

export function methodsOpening({ outcome, options, sample, taus, units, panel }: Setting): string {
  const patients = units.noun === 'subject' ? ` from ${count(panel.starts.length - 1, 'patient')}` : '';
  return (
    `Expectiles of ${outcome} at ${taus.length > 1 ? 'levels' : 'level'} ` +
    `${taus.length > 9 ? `${taus[0]} to ${taus.at(-1)}` : listOf(taus, 9)} were ` +
    `${options.predictors.length > 0 ? `regressed on ${listOf(options.predictors, 30)}` : 'estimated'} ` +
    `in ${count(sample.size, 'row')}${patients}`
  );
}

export const errorsNote = ({ options, units }: Setting) =>
  `Standard errors are from the ${options.standardErrors}${units.noun === 'subject' ? ' over patients' : ''}, with normal intervals.`;
