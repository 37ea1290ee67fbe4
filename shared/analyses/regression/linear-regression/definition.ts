import { defineAnalysis } from '../../frame/definition';
import { check } from './check';
import { fields } from './fields';

export default defineAnalysis({
  id: 'linear-regression',
  title: 'Linear regression',
  question: 'How does the average outcome differ with my predictors, and does that hinge on a few patients?',
  family: 'regression',
  synonyms: [
    'least squares',
    'OLS',
    'multiple regression',
    'ANOVA',
    'ANCOVA',
    'general linear model',
    'adjusted difference',
    "Cook's distance",
    'VIF',
    'stepwise',
    'weighted least squares',
    'Durbin-Watson',
  ],
  help: {
    when: 'The outcome is a measurement, each row is a different patient, and you want differences in its mean, adjusted for other variables.',
    assumes: [
      'Rows are independent of one another.',
      'The mean changes along a straight line with each numeric term.',
      'The scatter is about the same everywhere and, in small samples, roughly normal.',
    ],
  },
  fields,
  references: [
    'Thiart (1994). Aspects of estimation in the linear model with special reference to collinearity. PhD thesis, University of Cape Town.',
    'Belsley, Kuh and Welsch (1980). Regression diagnostics.',
    'Cook (1986). Assessment of local influence.',
  ],
  example: {
    data: 'ais.csv',
    title: 'Body mass index of athletes by lean mass and sex',
    options: { outcome: 'BMI', predictors: ['LBM', 'sex'] },
  },
  refit: {
    diagnostics: false,
    assumptions: false,
    selection: 'none',
    shiftRows: [],
    hypotheses: [],
    predict: [],
  },
  check,
  load: () => import('./run'),
});
