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

export const outcome = () =>
  common.outcome({
    accepts: 'censored',
    help: 'The measurement that is repeated. Cells such as <50 are read as detection limits.',
  });

/** The length and number of Markov chains. */
export const chainFields = (when?: About['when']) => ({
  chains: field.number({
    label: 'Chains',
    help: 'Independent runs of the sampler, which should agree.',
    integer: true,
    min: 2,
    max: 16,
    default: 4,
    advanced: true,
    when,
  }),
  effectiveSize: field.number({
    label: 'Effective sample wanted',
    help: 'The chains run until their draws of each coefficient are worth this many independent ones.',
    integer: true,
    min: 100,
    max: 50_000,
    default: 1000,
    advanced: true,
    when,
  }),
  maxSweeps: field.number({
    label: 'Most sweeps of a chain',
    help: 'The chains stop here, with a warning, if they have not mixed.',
    integer: true,
    min: 50,
    max: 5_000_000,
    default: 10_000,
    advanced: true,
    when,
  }),
});

const priorNumber = (label: string, help: string, when?: About['when']) =>
  field.optional(
    field.number({ label, help: `${help} Left empty, the default.`, above: 0, advanced: true, when }),
  );

/** Changes to an analysis's default priors. `choosePriors` reads them. */
export const priorFields = (when?: About['when']) => ({
  priorMean: field.numbers({
    label: 'Prior means of the coefficients',
    help: 'One for all, or one each in the order of the table. Left empty, the default.',
    advanced: true,
    when,
  }),
  priorVariance: field.numbers({
    label: 'Prior variances of the coefficients',
    help: 'One for all, or one each. Left empty, the default.',
    above: 0,
    advanced: true,
    when,
  }),
  priorErrorShape: priorNumber('Prior shape of the error scale', 'Of its inverse gamma prior.', when),
  priorErrorScale: priorNumber('Prior scale of the error scale', 'Of its inverse gamma prior.', when),
  priorRandomScale: field.numbers({
    label: 'Prior scale of the variances between patients',
    help: 'The diagonal of the inverse Wishart scale: one for all, or one each. Left empty, the default.',
    above: 0,
    advanced: true,
    when,
  }),
  priorRandomDf: priorNumber(
    'Prior degrees of freedom of those variances',
    'More makes the prior firmer.',
    when,
  ),
  priorSensitivity: field.flag({
    label: 'Try other priors',
    help: 'Reruns with the prior scale of the variances ten times smaller and larger, side by side.',
    default: false,
    step: 'diagnostics',
    when,
  }),
});
