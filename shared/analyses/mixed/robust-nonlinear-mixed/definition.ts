import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import * as curves from '../../curves/curve-fields';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import * as mixed from '../mixed-fields';
import { checkPriors } from '../priors';
import { type MixedStructure, buildStructure } from '../structure';

export const FAMILY_NAMES = {
  normal: 'Normal',
  t: 'Student t',
  slash: 'Slash',
  contaminated: 'Contaminated normal',
};

const pair = (label: string, help: string, initial: number[]) =>
  field.numbers({ label, help, above: 0, fewest: 2, default: initial, advanced: true });

const fields = {
  outcome: common.outcome({ help: 'The measurement that is repeated.' }),
  subject: common.subject(),
  time: mixed.time(),
  curve: curves.curve(),
  random: mixed.random({
    help: 'The parameters that differ from patient to patient. With none chosen, all do.',
  }),
  ...mixed.curveFields(),
  errors: field.choice({
    label: 'Distribution of patients',
    help: 'The three heavy-tailed ones give less weight to patients who behave oddly.',
    choices: { best: 'Compare all, and use the one that predicts best', ...FAMILY_NAMES },
    default: 'best',
  }),
  level: common.level({ label: 'Credibility level' }),
  ...mixed.chainFields(),
  seed: common.seed(),
  ...mixed.priorFields(),
  priorT: field.number({
    label: 'Prior rate of the t’s degrees of freedom',
    help: 'The degrees of freedom less 2 are exponential with this rate.',
    above: 0,
    default: 0.3,
    advanced: true,
  }),
  priorSlash: pair('Prior of the slash’s shape', 'Gamma shape and rate.', [0.1, 0.01]),
  priorShare: pair('Prior of the contaminated share', 'The two parameters of a beta distribution.', [1, 1]),
  priorWeight: pair('Prior of the contaminated weight', 'The two parameters of a beta distribution.', [2, 2]),
  diagnostics: common.diagnostics({ label: 'Look for influential patients' }),
  together: field.texts({
    label: 'Patients to remove together',
    help: 'Their ids, one a line. Shows how far the posterior moves without all of them.',
    step: 'diagnostics',
    advanced: true,
    when: common.withDiagnostics,
  }),
  coin: field.number({
    label: 'Cut-off for influence',
    help: 'A patient is flagged who moves the posterior as far as a coin with this chance of heads is from a fair one.',
    above: 0.5,
    below: 1,
    default: 0.95,
    step: 'diagnostics',
    advanced: true,
    when: common.withDiagnostics,
  }),
};

export type Options = OptionsOf<typeof fields>;

export function checkedStructure(sample: Sample, options: Options): MixedStructure {
  const structure = buildStructure(sample, options);
  checkPriors(structure, options, false);
  const unknown = options.together.find((id) => !structure.subjects.levels.includes(id));
  if (unknown !== undefined)
    throw new Refusal(
      `No patient has ${options.subject} "${unknown}" in the rows used. Correct it, or remove it.`,
      'together',
    );
  return structure;
}

export default defineAnalysis({
  id: 'robust-nonlinear-mixed',
  title: 'Curves with unusual patients (Bayesian, heavy tails)',
  question:
    'What is the typical curve when a few odd patients are not allowed to dominate, and who are they?',
  family: 'repeated',
  synonyms: [
    'Bayesian NLME',
    'MCMC',
    'Student t',
    'slash',
    'contaminated normal',
    'outlying subjects',
    'CPO',
    'LPML',
    'DIC',
    'population pharmacokinetics',
  ],
  help: {
    when:
      'Each patient has several readings along a curve of known form, and a few patients behave oddly. ' +
      'For readings beyond a detection limit, use the nonlinear mixed model or the percentiles of ' +
      'repeated measures.',
    assumes: [
      'Every patient follows the same form of curve.',
      'One weight widens both a patient’s own parameters and their scatter, so whole patients are down-weighted, not single readings.',
      'A patient’s readings scatter independently about their own curve.',
    ],
  },
  fields,
  references: [
    'Lachos, Castro and Dey (2013). Bayesian inference in nonlinear mixed-effects models using normal independent distributions.',
    'Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). ' +
      'Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC.',
  ],
  example: {
    data: 'theoph.csv',
    title: 'Theophylline levels, allowing for unusual patients',
    options: {
      outcome: 'conc',
      subject: 'id',
      time: 'time',
      curve: 'one-compartment-oral',
      dose: 'dose',
      random: ['logKa', 'logCl'],
    },
  },
  refit: { diagnostics: false, priorSensitivity: false, together: [] },
  check: (sample, options) => void checkedStructure(sample, options),
  load: () => import('./run'),
});
