/** The analysis of variance, and a test of each term. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { parseTerm } from '../../../formula/terms';
import { type LinearFit, logLikelihood, sequentialSquares, totalSquares } from '../../../models/linear/fit';
import { fUpper } from '../../../numeric/distributions';
import { type Matrix, identity, submatrix } from '../../../numeric/matrix';
import { pick, sum } from '../../../numeric/summaries';
import { waldTest } from '../../../numeric/wald';
import { makeRecord, makeTable } from '../../../report/result';
import { count, formatNumber, formatPercent, pPhrase, withUnit } from '../../../report/words';
import type { Part } from '../../present/parts';
import type { ErrorModel } from './error-model';
import type { Options } from './fields';

/** For each term, the terms that it contains: an interaction's main effects. */
export function containedTerms(sample: Sample, design: Design): number[][] {
  const names = sample.table.columns.map(({ name }) => name);
  const parts = design.terms.map(({ name }) => parseTerm(name, names).map(({ text }) => text));
  return parts.map((own) =>
    [...parts.keys()].filter(
      (t) => parts[t].length < own.length && parts[t].every((text) => own.includes(text)),
    ),
  );
}

/** b'V⁻¹b for some of the coefficients. With V = C it is the sum of squares lost by dropping them. */
function waldSquares({ coefficients }: LinearFit, covariance: Matrix, columns: number[]): number {
  return waldTest(
    pick(coefficients, columns),
    submatrix(covariance, columns, columns),
    identity(columns.length),
  ).chiSquared;
}

/** Each term given all others but the interactions that contain it (type II), which no choice of reference level changes. */
function testTerms(sample: Sample, design: Design, { fit, covariance }: ErrorModel) {
  const contained = containedTerms(sample, design);
  const sequential = sequentialSquares(fit);
  return design.terms.map(({ name, columns }, t) => {
    const above = design.terms.flatMap((other, u) => (contained[u].includes(t) ? other.columns : []));
    const gain = (matrix: Matrix) =>
      Math.max(0, waldSquares(fit, matrix, [...above, ...columns]) - waldSquares(fit, matrix, above));
    const squares = gain(fit.unscaledCovariance);
    const f = gain(covariance) / columns.length;
    return {
      name,
      df: columns.length,
      squares,
      sequential: sum(pick(sequential, columns)),
      f,
      p: fUpper(f, columns.length, fit.df),
      partial: squares / (squares + fit.sumOfSquares),
    };
  });
}

function termPart(sample: Sample, design: Design, model: ErrorModel, isRestricted: boolean): Part {
  const tests = testTerms(sample, design, model);
  const blocks = isRestricted ? [] : tests.filter(({ df }) => df > 1);
  const note =
    'Each term is tested given all the others, except interactions that contain it (type II). ' +
    'Partial R² is its share of what they leave unexplained.';
  const table = makeTable(
    { id: 'terms', title: 'Test of each term', note, supplementary: blocks.length === 0 },
    tests,
    [
      ['term', 'Term', ({ name }) => name, 'text'],
      ['df', 'df', ({ df }) => df, 'integer'],
      ['sumOfSquares', 'Sum of squares', ({ squares }) => squares],
      ['sequential', 'Given earlier terms only', ({ sequential }) => sequential],
      ['f', 'F', ({ f }) => f],
      ['p', 'P', ({ p }) => p, 'p'],
      ['partialRSquared', 'Partial R²', ({ partial }) => partial],
    ],
  );
  return {
    tables: [table],
    summary: blocks.slice(0, 3).map(({ name, p }) => `Taken as a whole, ${name} has ${pPhrase(p)}.`),
  };
}

export function goodnessPart(
  sample: Sample,
  design: Design,
  model: ErrorModel,
  options: Options,
  extras: { press?: number; isRestricted: boolean },
): Part {
  const { fit, covariance } = model;
  const { outcome, intercept } = options;
  const total = totalSquares(fit, intercept);
  const slopes = design.terms.flatMap(({ columns }) => columns);
  const rSquared = 1 - fit.sumOfSquares / total;
  const f = slopes.length > 0 && !fit.isPerfect ? waldSquares(fit, covariance, slopes) / slopes.length : NaN;
  const p = Number.isNaN(f) ? NaN : fUpper(f, slopes.length, fit.df);
  const sd = Math.sqrt(fit.sumOfSquares / fit.df);
  const notes = [
    !intercept &&
      'Without an intercept, R² measures variation about zero and is not comparable with the usual one.',
    fit.errors && 'Sums of squares, R² and the SD are on the weighted scale.',
  ];
  const record = makeRecord(
    {
      id: 'fit',
      title: 'How well the model fits',
      note: ['R² is the share of the variation that the model accounts for.', ...notes]
        .filter(Boolean)
        .join(' '),
    },
    [
      ['n', 'Rows', sample.size, 'integer'],
      ['rSquared', 'R²', rSquared],
      ['adjustedRSquared', 'Adjusted R²', 1 - ((1 - rSquared) * (fit.df + slopes.length)) / fit.df],
      ['residualSd', 'Residual SD', sd],
      ['p', 'Overall P', p, 'p'],
    ],
  );
  const sources = [
    { source: 'Model', df: slopes.length, squares: total - fit.sumOfSquares, f, p },
    { source: 'Residual', df: fit.df, squares: fit.sumOfSquares },
    { source: 'Total', df: fit.df + slopes.length, squares: total },
  ];
  const isClassical = options.covariance === 'classical' && !options.errors.endsWith('weights');
  const anova = makeTable(
    {
      id: 'anova',
      title: 'Analysis of variance',
      supplementary: true,
      note: isClassical
        ? undefined
        : 'F is a Wald test with the chosen standard errors, not the ratio of the mean squares.',
    },
    sources,
    [
      ['source', 'Source', ({ source }) => source, 'text'],
      ['df', 'df', ({ df }) => df, 'integer'],
      ['sumOfSquares', 'Sum of squares', ({ squares }) => squares],
      ['meanSquare', 'Mean square', ({ squares, df }) => squares / df],
      ['f', 'F', (row) => row.f],
      ['p', 'P', (row) => row.p, 'p'],
    ],
  );
  const likelihood = fit.isPerfect ? NaN : logLikelihood(fit);
  const criteria = makeRecord(
    {
      id: 'criteria',
      title: 'For comparing models',
      supplementary: true,
      note: 'PRESS sums the squared errors of predicting each row from the others; lower is better.',
    },
    [
      ['logLikelihood', 'Log-likelihood', likelihood],
      extras.press !== undefined && ['press', 'PRESS', extras.press],
    ],
  );
  const terms =
    slopes.length > 0 && !fit.isPerfect ? termPart(sample, design, model, extras.isRestricted) : {};
  const share =
    rSquared > 0.999 && !fit.isPerfect ? 'over 99.9%' : formatPercent(rSquared, rSquared > 0.99 ? 3 : 2);
  const scatter = `rows lie about ${withUnit(formatNumber(sd), sample.unit(outcome))} from the fit (residual SD)`;
  const tellsFit = intercept && slopes.length > 0 && !fit.errors && !fit.isPerfect && !extras.isRestricted;
  return {
    summary: [
      ...(terms.summary ?? []),
      ...(tellsFit
        ? [
            `In these ${count(sample.size, 'row')} the model accounts for ${share} of the variation in ${outcome}, and ${scatter}.`,
          ]
        : []),
    ],
    tables: [record, ...(terms.tables ?? []), anova, criteria],
  };
}
