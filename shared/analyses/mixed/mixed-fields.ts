/** The options that every mixed analysis shares. `buildStructure` reads them. */
import { termColumns } from '../../formula/terms';
import * as curves from '../curves/curve-fields';
import * as limits from '../curves/limits';
import * as common from '../frame/common-fields';
import * as field from '../frame/fields';
import type { About, Field, NameSource } from '../frame/fields';

const randomChoices: NameSource = (options, table) =>
  curves.hasCurve(options)
    ? curves.curveParameters(options, table)
    : [
        ...new Set([
          ...(options.time ? [options.time as string] : []),
          ...common.chosenTerms(options, table),
        ]),
      ];

/** Terms beside the random intercept or, with a curve, the parameters that vary by subject. */
export function random(changes?: Partial<About>): Field<string[]> {
  return {
    ...field.names({
      label: 'Varies between patients',
      help: 'Slopes that differ from patient to patient, beside their level. With a curve: its parameters that do (all, if none is chosen).',
      names: randomChoices,
      ...changes,
    }),
    role: {
      accepts: 'variable',
      columns: (terms, known) =>
        terms.flatMap((term) => termColumns(term, known)).filter((name) => known.includes(name)),
    },
  };
}

export const time = () =>
  common.time({
    help: 'When each reading was taken. Visits need not be regular. Dates count days from each patient’s first reading.',
  });

export const limitFields = () => ({
  censored: limits.censored(),
  censoring: limits.censoring(),
  lowerLimit: limits.lowerLimit(),
  upperLimit: limits.upperLimit(),
});

/** What goes with a `curve`. */
export const curveFields = () => ({
  dose: curves.dose(),
  covariates: curves.covariates({ advanced: false }),
  start: curves.start(),
  fixed: curves.fixed(),
});
