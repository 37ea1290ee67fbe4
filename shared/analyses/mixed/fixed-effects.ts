/** The fixed effects: their tests and sentences, and what follows from a library curve's parameters. */
import { CompiledCurve, linearize, parseCurve } from '../../formula/curve';
import type { Coefficient, Design } from '../../formula/design';
import { type Matrix, identity, quadraticForm, submatrix } from '../../numeric/matrix';
import { waldEstimate, waldTest } from '../../numeric/wald';
import { type Effect, type ResultTable, makeTable } from '../../report/result';
import { capitalize, estimatePhrase, listOf } from '../../report/words';
import type { CurveModel } from '../curves/resolve-curve';
import {
  type Inference,
  associationNote,
  coefficientEffects,
  coefficientSentences,
  estimateColumns,
} from '../present/coefficients';
import type { Part } from '../present/parts';
import { subjectGroups } from './profiles';
import type { MixedStructure } from './structure';

const MOST_SENTENCES = 6;

/** β of any mixed model, with its uncertainty. */
export interface FixedEffects {
  structure: MixedStructure;
  beta: Float64Array;
  covariance: Matrix;
  estimates: Inference[];
  level: number;
  /** What the model describes: "mean", "median". */
  centre: string;
  /** For intervals from the covariance; infinite unless set. */
  df?: number;
  /** "CI" unless set. */
  interval?: string;
}

function termTests({ terms }: Design, { beta, covariance }: FixedEffects): ResultTable[] {
  if (terms.every(({ columns }) => columns.length === 1)) return [];
  const tests = terms.map(({ name, columns }) => ({
    name,
    ...waldTest(beta, covariance, submatrix(identity(covariance.rows), columns, null)),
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

/** The coefficients that the sentences on change over time already tell in plainer words. */
function isToldAsChange({ variables, conditional }: Coefficient, { structure }: FixedEffects): boolean {
  const shown = [structure.time, ...Object.keys(subjectGroups(structure)[0].profile)];
  return (
    variables.length > 0 &&
    variables.every((name) => shown.includes(name)) &&
    (conditional || variables.includes(structure.time!))
  );
}

function linearPart(design: Design, fixed: FixedEffects, hasChange: boolean): Part & { effects: Effect[] } {
  const { structure, estimates, level, interval } = fixed;
  const wording = {
    quantity: `${fixed.centre} ${structure.outcome}`,
    level,
    interval,
    unit: structure.sample.unit(structure.outcome),
  };
  const isTold = (_: unknown, j: number) =>
    !hasChange ||
    (design.coefficients[j].kind !== 'intercept' && !isToldAsChange(design.coefficients[j], fixed));
  const sentences = coefficientSentences(
    design.coefficients.filter(isTold),
    estimates.filter(isTold),
    wording,
  );
  return {
    summary:
      design.terms.length > 0
        ? [...sentences, associationNote(sentences.length > 0 ? design.terms.length : 1)]
        : sentences,
    tables: termTests(design, fixed),
    effects: coefficientEffects(design.coefficients, estimates),
  };
}

/** By the delta method, on the log scale for a positive quantity. One that is not defined, such as the half-life of a rise, is left out. */
export function derivedQuantities(
  model: CurveModel,
  { beta, covariance, level, df }: FixedEffects,
): (Inference & { name: string })[] {
  return (model.library?.derived ?? []).flatMap(({ name, formula, positive }) => {
    const { values, jacobian } = linearize(
      new CompiledCurve(model.quantityAt(parseCurve(formula), [{}])),
      beta,
    );
    const [value, se] = [values[0], Math.sqrt(quadraticForm(covariance, jacobian.data))];
    if (!Number.isFinite(value + se) || (positive && value <= 0)) return [];
    const [plain, logged] = [
      waldEstimate(value, se, level, df),
      waldEstimate(Math.log(value), se / value, level, df),
    ];
    return {
      name,
      ...plain,
      ...(positive && { lower: Math.exp(logged.lower), upper: Math.exp(logged.upper) }),
      p: NaN,
    };
  });
}

function curvePart(model: CurveModel, fixed: FixedEffects): Part & { effects: Effect[] } {
  const { estimates, level, interval } = fixed;
  const derived = derivedQuantities(model, fixed);
  const isShifted = (base: string) =>
    model.parameters.some((other) => other.base === base && other.kind === 'effect');
  const phrases = model.parameters.map(({ name, base, kind, meaning, unit }, j) => {
    const amount = estimatePhrase(
      { ...estimates[j], p: kind === 'effect' ? estimates[j].p : NaN },
      level,
      unit,
      interval,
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
      'For a typical patient, ' +
        `${listOf(derived.map((quantity) => `the ${quantity.name} is ${estimatePhrase(quantity, level, undefined, interval)}`))}.`,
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
              ...estimateColumns((item: Inference) => item, level, ['p']),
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

/** Sentences, effects and tables other than the coefficients' own. @param hasChange The summary opens with the change over time. */
export function describeFixedEffects(fixed: FixedEffects, hasChange: boolean): Part & { effects: Effect[] } {
  const { design, model } = fixed.structure;
  return model ? curvePart(model, fixed) : linearPart(design!, fixed, hasChange);
}
