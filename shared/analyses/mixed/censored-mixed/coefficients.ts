/** The fixed effects' table. */
import { makeTable } from '../../../report/result';
import { type Inference, estimateColumns } from '../../present/coefficients';
import type { Part } from '../../present/parts';
import { type FixedEffects, describeFixedEffects } from '../fixed-effects';
import type { Analysis } from './parts';

export function fixedEffectsOf({ structure, fit, covariance, estimates, options }: Analysis): FixedEffects {
  return {
    structure,
    beta: fit.parameters.beta,
    covariance,
    estimates,
    level: options.level,
    centre: 'mean',
  };
}

/** @param hasChange The summary opens with the change over time. */
export function coefficientPart(analysis: Analysis, hasChange: boolean): Part {
  const { structure, estimates, options } = analysis;
  const { model, fixedNames, outcome } = structure;
  const part = describeFixedEffects(fixedEffectsOf(analysis), hasChange);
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
    ...estimateColumns((item: Inference) => item, options.level),
  ]);
  return { ...part, tables: [table, ...(part.tables ?? [])] };
}
