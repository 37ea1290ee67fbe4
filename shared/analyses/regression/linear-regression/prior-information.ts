/** Restrictions and earlier estimates, and tests of statements about the coefficients. */
import type { Design } from '../../../formula/design';
import type { LinearFit } from '../../../models/linear/fit';
import {
  type Prior,
  activeInequalities,
  areDependent,
  restrict,
  restrictIterated,
  restrictedCovariance,
} from '../../../models/linear/restrictions';
import { chiSquaredUpper } from '../../../numeric/distributions';
import { type Matrix, dot, fromRows, quadraticForm, scaled } from '../../../numeric/matrix';
import { waldEstimate, waldTest } from '../../../numeric/wald';
import { Refusal } from '../../../refusal';
import { type Check, makeRecord, makeTable } from '../../../report/result';
import { formatNumber, listOf, pPhrase } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { type Statement, refuseContradiction } from '../common/inputs';
import type { Part } from '../../present/parts';
import { readStatements } from './check';
import type { ErrorModel } from './error-model';
import type { Options } from './fields';

const CONFLICT_LEVEL = 0.05;

/** The estimates that are reported. */
export interface Reported {
  coefficients: Float64Array;
  /** What intervals are centred on: the estimates before any inequality is imposed. */
  centre: Float64Array;
  covariance: Matrix;
  df: number;
  variance: number;
  isRestricted: boolean;
  part: Part;
}

function testStatements(statements: Statement[], values: Float64Array, covariance: Matrix, df: number) {
  const targets = statements.map(({ value }) => value);
  return waldTest(values, covariance, fromRows(statements.map(({ weights }) => weights)), df, targets);
}

function compatibilityPart(
  { fit, covariance }: ErrorModel,
  priors: (Statement & Prior)[],
  chiSquared: number,
): Part {
  const exact = priors.every(({ sd }) => sd === 0)
    ? testStatements(priors, fit.coefficients, covariance, fit.df)
    : undefined;
  const p = exact?.p ?? chiSquaredUpper(chiSquared, priors.length);
  const what = exact ? 'restrictions' : 'earlier estimates';
  const check: Check =
    p < CONFLICT_LEVEL
      ? {
          level: 'warning',
          message: `The data conflict with the ${what} (${pPhrase(p)}). Check them before trusting the restricted fit.`,
        }
      : { level: 'ok', message: `The data are compatible with the ${what} (${pPhrase(p)}).` };
  const table = makeRecord(
    {
      id: 'compatibility',
      title: `Do the data agree with the ${what}?`,
      note: 'A small P means that they conflict.',
    },
    [
      exact ? ['f', 'F', exact.f] : ['chiSquared', 'χ²', chiSquared],
      ['df1', 'df', priors.length, 'integer'],
      exact && ['df2', 'Residual df', fit.df, 'integer'],
      ['p', 'P', p, 'p'],
    ],
  );
  return { checks: [check], tables: [table] };
}

function restrictWith(fit: LinearFit, priors: Prior[], { priorVariance, residualSd }: Options) {
  const isKnown = priorVariance === 'fixed';
  if (fit.isPerfect && !isKnown)
    throw new Refusal(
      'The unrestricted model fits perfectly, so there is no scatter to weigh restrictions against. Remove them, or give a known residual SD.',
      'restrictions',
    );
  const restricted =
    priorVariance === 'iterated'
      ? restrictIterated(fit, priors)
      : restrict(fit, priors, isKnown ? residualSd! ** 2 : fit.variance);
  if (restricted) return { df: isKnown ? Infinity : fit.df, ...restricted };
  throw new Refusal(
    'The restricted fit did not converge. Remove statements that nearly repeat one another, or take the variance from the unrestricted fit.',
    'restrictions',
  );
}

export function applyPriorInformation(model: ErrorModel, design: Design, options: Options): Reported {
  const { fit } = model;
  const { restrictions, priors: earlier } = readStatements(design, options);
  if (restrictions.length + earlier.length === 0) {
    return {
      coefficients: fit.coefficients,
      centre: fit.coefficients,
      covariance: model.covariance,
      df: fit.df,
      variance: fit.variance,
      isRestricted: false,
      part: {},
    };
  }
  const exactly = <Item extends object>(statement: Item) => ({ ...statement, sd: 0 });
  const equalities = restrictions.filter(({ relation }) => relation === '=').map(exactly);
  const inequalities = restrictions.filter(({ relation }) => relation !== '=');
  if (areDependent(equalities)) refuseContradiction('restrictions');
  const priors = [...equalities, ...earlier];
  const restricted = restrictWith(fit, priors, options);
  const { variance, df } = restricted;
  const active =
    activeInequalities(fit, priors, restricted, inequalities) ?? refuseContradiction('restrictions');
  const bounded =
    restrict(fit, [...priors, ...active.map(exactly)], variance) ?? refuseContradiction('restrictions');
  const unrestricted =
    options.priorVariance === 'ols' ? model.covariance : scaled(fit.unscaledCovariance, variance);
  if (
    options.priorVariance !== 'ols' &&
    (options.covariance !== 'classical' || options.errors.endsWith('weights'))
  )
    throw new Refusal(
      'An iterated or known residual variance assumes equal scatter. Take it from the unrestricted fit, or use classical standard errors.',
      'priorVariance',
    );

  const compatibility = priors.length > 0 ? compatibilityPart(model, priors, restricted.compatibility) : {};
  const binding = inequalities.filter((statement) => active.includes(statement)).map(({ text }) => text);
  const checks: Check[] = [
    ...(compatibility.checks ?? []),
    {
      level: 'info',
      message:
        'The measures of fit, tests of terms and diagnostics describe the model without restrictions or earlier estimates.',
    },
  ];
  if (binding.length > 0)
    checks.push({
      level: 'warning',
      message:
        `The fit is held at the limit of ${listOf(binding)}. ` +
        'Intervals and P values are those without the inequalities, as the usual ones fail at a limit.',
    });
  else if (inequalities.length > 0)
    checks.push({ level: 'ok', message: 'The fit meets every inequality without being held to it.' });
  const imposed = [
    ...restrictions.map(({ text }) => text),
    ...earlier.map(({ text, sd }) => `${text} (SE ${formatNumber(sd)})`),
  ];
  const methods =
    `The estimates were subject to ${listOf(imposed, 20)}` +
    `${earlier.length > 0 ? ', by mixed estimation (Theil and Goldberger 1961)' : ''}.`;
  return {
    coefficients: bounded.coefficients,
    centre: restricted.coefficients,
    covariance: restrictedCovariance(unrestricted, priors, restricted),
    df,
    variance,
    isRestricted: true,
    part: { ...compatibility, summary: [`These estimates build in ${listOf(imposed, 4)}.`], checks, methods },
  };
}

/** Given exact restrictions, F keeps the residual variance of the unrestricted fit (Walker and O'Brien 1992). */
export function hypothesisPart(design: Design, { centre, covariance, df }: Reported, options: Options): Part {
  const { hypotheses, restrictions } = readStatements(design, options);
  if (hypotheses.length === 0) return {};
  const equalities = restrictions.filter(({ relation }) => relation === '=');
  if (areDependent([...equalities, ...hypotheses])) refuseContradiction('hypotheses');
  const joint = testStatements(hypotheses, centre, covariance, df);
  const gaps = hypotheses.map(({ weights, value }) =>
    waldEstimate(
      dot(weights, centre) - value,
      Math.sqrt(quadraticForm(covariance, weights)),
      options.level,
      df,
    ),
  );
  const given = equalities.length > 0 ? ', given the restrictions' : '';
  const texts = hypotheses.map(({ text }) => text);
  return {
    summary: [
      `The test of ${listOf(texts, 4)}${given} gives ${pPhrase(joint.p)}; ` +
        `a small P is evidence against ${texts.length > 1 ? 'them holding together' : 'it'}.`,
    ],
    tables: [
      makeTable(
        {
          id: 'hypotheses',
          title: 'Statements tested',
          note: 'The estimate is the left side minus the right side.',
        },
        gaps,
        [
          ['statement', 'Statement', (_, i) => texts[i], 'text'],
          ...estimateColumns((gap: (typeof gaps)[number]) => gap, options.level),
        ],
      ),
      makeRecord(
        { id: 'jointTest', title: `All the statements together${given}`, supplementary: texts.length === 1 },
        [
          ['f', 'F', joint.f],
          ['df1', 'df', joint.df1, 'integer'],
          ['df2', 'Residual df', joint.df2],
          ['p', 'P', joint.p, 'p'],
        ],
      ),
    ],
  };
}
