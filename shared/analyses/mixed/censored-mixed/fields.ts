/** The options that the linear and the nonlinear censored mixed model share. */
import { termColumns } from '../../../formula/terms';
import { namesIn } from '../../../formula/expression';
import { parseCurve } from '../../../formula/curve';
import type { ParameterCovariate } from '../../curves/curve-fields';
import * as common from '../../frame/common-fields';
import type { OptionsOf } from '../../frame/definition';
import * as field from '../../frame/fields';
import type { NameSource } from '../../frame/fields';
import type { MixedOptions } from '../structure';

export const REFERENCES = [
  'Matos, Castro and Lachos (2016). Censored mixed-effects models for irregularly observed repeated measures with applications to HIV viral loads.',
  'Genz (1992). Numerical computation of multivariate normal probabilities.',
  'Cook (1986). Assessment of local influence.',
];

/** The columns that the mean reads, time first. */
const modelVariables: NameSource = (options, table) => {
  const known = table.columns.map(({ name }) => name);
  const terms = [
    ...common.chosenTerms(options, table),
    ...((options.covariates ?? []) as ParameterCovariate[]).map(({ term }) => term),
  ];
  const inCurve =
    typeof options.curve === 'string' && options.curve ? namesIn(parseCurve(options.curve, known)) : [];
  const names = [
    options.time,
    options.dose,
    ...terms.flatMap((term) => termColumns(term, known)),
    ...inCurve,
  ];
  return [...new Set(names)].filter((name): name is string => known.includes(name as string));
};

const refining = { step: 'diagnostics', advanced: true, when: common.withDiagnostics } as const;

export const modelFields = {
  correlation: field.choice({
    label: 'Correlation between visits',
    help: 'Whether a patient’s readings that are close in time are more alike than those far apart.',
    choices: {
      best: 'Compare all, and use the best (lowest AIC)',
      none: 'None beyond the patient’s own course',
      ar1: 'Fades with time (AR1)',
      dec: 'Fades at a fitted pace (damped exponential)',
      exchangeable: 'The same for any two visits (exchangeable)',
    },
    default: 'best',
  }),
  covariance: field.choice({
    label: 'Patients’ own effects are',
    help: 'Independent effects need fewer patients to estimate.',
    choices: { unstructured: 'Correlated (unstructured)', diagonal: 'Independent (diagonal)' },
    default: 'unstructured',
    advanced: true,
  }),
  predict: common.predict({
    label: 'Forecast for a patient',
    help: 'Give the patient and a time. Other values left empty are as at their last visit. With no patient, the forecast is for a new one.',
    names: (options, table) => [
      ...(options.subject ? [options.subject as string] : []),
      ...modelVariables(options, table),
    ],
    advanced: false,
  }),
  horizon: field.optional(
    field.number({
      label: 'Summarise at time',
      help: 'When the change and the spread between patients are reported. Left empty, the usual last visit.',
      advanced: true,
    }),
  ),
  standardErrors: field.choice({
    label: 'Standard errors',
    help: 'The full information also allows for the variances being estimated, and gives slightly wider intervals.',
    choices: {
      coefficients: 'From the coefficients’ information (as published)',
      full: 'From the full information',
    },
    default: 'coefficients',
    advanced: true,
  }),
  level: common.level(),
  diagnostics: common.diagnostics({ label: 'Look for influential patients, and test the forecasts' }),
  deletion: field.choice({
    label: 'Refit without',
    help: 'Every patient gets a quick one-step measure. A refit is exact, and slower.',
    choices: { flagged: 'The most influential patients', all: 'Each patient in turn', none: 'No patient' },
    default: 'flagged',
    ...refining,
  }),
  information: field.choice({
    label: 'Influence is measured on',
    help: 'The EM version gives smaller distances, and usually the same ranking.',
    choices: { observed: 'The likelihood', complete: 'The EM algorithm’s Q-function' },
    default: 'observed',
    ...refining,
  }),
  perturb: field.name({
    label: 'Predictor to nudge',
    help: 'For local influence. Left empty, the first numeric predictor other than time.',
    names: modelVariables,
    ...refining,
  }),
  benchmark: field.number({
    label: 'Flag above the mean plus this many SDs',
    help: 'Lower values flag more patients.',
    above: 0,
    default: 3,
    ...refining,
  }),
  holdOut: field.number({
    label: 'Last readings to forecast',
    help: 'The model is refitted without each patient’s last readings, and its forecasts are compared with them. 0 skips this.',
    integer: true,
    min: 0,
    default: 2,
    ...refining,
  }),
};

export type Options = MixedOptions & OptionsOf<typeof modelFields>;
