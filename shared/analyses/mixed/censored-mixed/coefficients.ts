/** The fixed effects: their table, tests and sentences, and what follows from a library curve's parameters. */
import { CompiledCurve, linearize, parseCurve } from '../../../formula/curve';
import type { Design } from '../../../formula/design';
import { identity, quadraticForm, submatrix } from '../../../numeric/matrix';
import { type Estimate, waldEstimate, waldTest } from '../../../numeric/wald';
import { type Effect, type ResultTable, makeTable } from '../../../report/result';
import { capitalize, estimatePhrase, listOf } from '../../../report/words';
import type { CurveModel } from '../../curves/resolve-curve';
import {
  associationNote,
  coefficientEffects,
  coefficientSentences,
  estimateColumns,
} from '../../present/coefficients';
import type { Analysis, Part } from './parts';

const MOST_SENTENCES = 6;

function termTests({ terms }: Design, { fit, covariance }: Analysis): ResultTable[] {
  if (terms.every(({ columns }) => columns.length === 1)) return [];
  const tests = terms.map(({ name, columns }) => ({
    name,
    ...waldTest(fit.parameters.beta, covariance, submatrix(identity(covariance.rows), columns, null)),
  }));
  return [
    makeTable(
      {
        id: 'terms',
        title: 'Tests of whole terms',
        note: 'Wald tests that all of a term’s coefficients are zero.',
      },
      tests,
      [
        ['term', 'Term', ({ name }) => name, 'text'],
        ['chiSquared', 'χ²', ({ chiSquared }) => chiSquared],
        ['df', 'df', ({ df1 }) => df1, 'integer'],
        ['p', 'P', ({ p }) => p, 'p'],
      ],
    ),
  ];
}

function linearPart(design: Design, analysis: Analysis): Part & { effects: Effect[] } {
  const { structure, estimates, options } = analysis;
  const wording = {
    quantity: `mean ${structure.outcome}`,
    level: options.level,
    unit: structure.sample.unit(structure.outcome),
  };
  const sentences = coefficientSentences(design.coefficients, estimates, wording);
  return {
    summary: design.terms.length > 0 ? [...sentences, associationNote(design.terms.length)] : sentences,
    tables: termTests(design, analysis),
    effects: coefficientEffects(design.coefficients, estimates),
  };
}

/** By the delta method, on the log scale for a positive quantity. One that is not defined, such as the half-life of a rise, is left out. */
function derivedQuantities(
  model: CurveModel,
  { fit, covariance, options }: Analysis,
): (Estimate & { name: string })[] {
  return (model.library?.derived ?? []).flatMap(({ name, formula, positive }) => {
    const { values, jacobian } = linearize(
      new CompiledCurve(model.quantityAt(parseCurve(formula), [{}])),
      fit.parameters.beta,
    );
    const [value, se] = [values[0], Math.sqrt(quadraticForm(covariance, jacobian.data))];
    if (!Number.isFinite(value + se) || (positive && value <= 0)) return [];
    const [plain, logged] = [
      waldEstimate(value, se, options.level),
      waldEstimate(Math.log(value), se / value, options.level),
    ];
    return {
      name,
      ...plain,
      ...(positive && { lower: Math.exp(logged.lower), upper: Math.exp(logged.upper) }),
      p: NaN,
    };
  });
}

function curvePart(model: CurveModel, analysis: Analysis): Part & { effects: Effect[] } {
  const { estimates, options } = analysis;
  const derived = derivedQuantities(model, analysis);
  const isShifted = (base: string) =>
    model.parameters.some((other) => other.base === base && other.kind === 'effect');
  const phrases = model.parameters.map(({ name, base, kind, meaning, unit }, j) => {
    const amount = estimatePhrase(
      { ...estimates[j], p: kind === 'effect' ? estimates[j].p : NaN },
      options.level,
      unit,
    );
    if (kind === 'effect')
      return `The ${meaning ?? `effect ${name}`} is ${amount}; this is an association, and does not by itself show cause.`;
    const where = isShifted(base) ? ', where its predictors are zero or at their reference level' : '';
    return `The typical ${meaning ? `${meaning} (${name})` : name} is ${amount}${where}.`;
  });
  const summary = phrases.slice(0, MOST_SENTENCES);
  if (phrases.length > MOST_SENTENCES)
    summary.push(`The table gives the other ${phrases.length - MOST_SENTENCES}.`);
  if (derived.length > 0)
    summary.unshift(
      `For a typical patient, ${listOf(derived.map((quantity) => `the ${quantity.name} is ${estimatePhrase(quantity, options.level)}`))}.`,
    );
  const heading = {
    id: 'derived',
    title: 'What the curve implies for a typical patient',
    note: 'Any predictors of the parameters are at their median or reference level.',
  };
  return {
    summary,
    tables:
      derived.length > 0
        ? [
            makeTable(heading, derived, [
              ['quantity', 'Quantity', ({ name }) => capitalize(name), 'text'],
              ...estimateColumns((item: Estimate) => item, options.level, ['p']),
            ]),
          ]
        : [],
    effects: model.parameters.map(({ name, kind }, j) => ({
      label: name,
      ...estimates[j],
      neutral: kind === 'effect' ? 0 : null,
    })),
  };
}

export function coefficientPart(analysis: Analysis): Part & { effects: Effect[] } {
  const { structure, estimates, options } = analysis;
  const { design, model, fixedNames, outcome } = structure;
  const part = model ? curvePart(model, analysis) : linearPart(design!, analysis);
  const heading = model
    ? {
        title: 'The typical patient’s curve',
        note: `${outcome} = ${model.text}. P tests whether the parameter is zero.`,
      }
    : {
        title: `Effects on the mean ${outcome}`,
        note: 'SE: standard error. Intervals and P values are Wald’s.',
      };
  const table = makeTable({ id: 'coefficients', ...heading }, estimates, [
    ['term', model ? 'Parameter' : 'Term', (_, j) => fixedNames[j], 'text'],
    ...estimateColumns((item: Estimate) => item, options.level),
  ]);
  return { ...part, tables: [table, ...(part.tables ?? [])] };
}
