import { defineAnalysis } from '../../frame/definition';
import { fields } from './fields';
import { previewCurve } from './preview';
import { setUp } from './setup';

export default defineAnalysis({
  id: 'nonlinear-regression',
  title: 'Curve fitting',
  question: 'What curve does my outcome follow, allowing for outliers and results below a detection limit?',
  family: 'curves',
  synonyms: [
    'nonlinear regression',
    'dose-response',
    'EC50',
    'IC50',
    'ED50',
    '4PL',
    'Emax',
    'Hill',
    'half-life',
    'exponential decay',
    'growth curve',
    'Michaelis-Menten',
    'pharmacokinetics',
    'standard curve',
    'nls',
    'censored',
    'limit of quantification',
    'skew-t',
    'heteroscedasticity',
    'influence diagnostics',
    'local influence',
  ],
  variants: [
    {
      title: 'Regression with detection limits (Tobit)',
      question: 'How does an outcome with results below or above a limit depend on other variables?',
      options: { linear: true },
      synonyms: [
        'Tobit',
        'censored regression',
        'interval regression',
        'below the limit of detection',
        'LOD',
        'LLOQ',
        'Student t regression',
        'survreg',
      ],
    },
  ],
  help: {
    when:
      'Your outcome follows a curve or a straight line, and some results are outlying, skewed, ' +
      'or known only as below a limit, above one or within a range.',
    assumes: [
      'Each row is a separate patient or sample. For repeated measures use a mixed model.',
      'The chosen curve has the right shape.',
      'Values beyond a limit scatter in the same way as those that were measured.',
    ],
  },
  fields,
  references: [
    'Garay, Labra, Lachos and Ortega (2014). ' +
      'Statistical diagnostics for nonlinear regression models based on scale mixtures of skew-normal ' +
      'distributions.',
    'Garay, Lachos and Lin (2016). Nonlinear censored regression models with heavy-tailed distributions.',
    'Cook (1986). Assessment of local influence.',
  ],
  example: {
    data: 'dose-response-sim.csv',
    title: 'Simulated dose-response with results below a limit',
    options: { outcome: 'marker', curve: 'dose-response-4', x: 'dose' },
  },
  refit: {
    diagnostics: false,
    compare: false,
    scaleTest: false,
    profiles: false,
    simulations: 0,
    shiftRow: [],
    predict: [],
  },
  check: (sample, options) => void setUp(sample, options),
  preview: previewCurve,
  load: () => import('./run'),
});
