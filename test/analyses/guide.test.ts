import { expect, test } from 'vitest';
import { GOALS, guessAnswers } from '../../shared/analyses/guide/goals';
import { propose } from '../../shared/analyses/guide/propose';
import { searchMenu } from '../../shared/analyses/guide/search';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { parseOptions } from '../../shared/analyses/frame/options';
import { expectPresentable, run } from '../support/analysis';
import { loadData } from '../support/data';

const trial = { outcome: 'log10rna', subject: 'id' };

test.each([
  ['describe', 'birthwt.csv', { group: 'smoke' }, 'describe', /means, medians/],
  ['groups', 'birthwt.csv', { outcome: 'bwt', group: 'smoke' }, 'compare-groups', /means are compared/],
  ['groups', 'ais.csv', { outcome: 'Fe', group: 'sex' }, 'compare-groups', /skewed to the right/],
  ['groups', 'birthwt.csv', { outcome: 'ht', group: 'smoke' }, 'compare-groups', /proportions/],
  ['groups', 'viral-load-trial-sim.csv', { ...trial, group: 'arm' }, 'censored-mixed', /more than one row/],
  [
    'pairs',
    'hamilton-depression.csv',
    { outcome: 'post', baseline: 'pre' },
    'one-sample-location',
    /themself/,
  ],
  ['target', 'birthwt.csv', { outcome: 'bwt' }, 'quantile-test', /median/],
  [
    'depends',
    'birthwt.csv',
    { outcome: 'bwt', predictors: ['age', 'smoke'] },
    'linear-regression',
    /symmetric/,
  ],
  ['depends', 'ais.csv', { outcome: 'Fe', predictors: ['sex'] }, 'quantile-regression', /skewed/],
  [
    'depends',
    'dose-response-sim.csv',
    { outcome: 'marker', predictors: ['dose'] },
    'nonlinear-regression',
    /detection limit/,
  ],
  [
    'depends',
    'mroz-wages.csv',
    { outcome: 'wage', predictors: ['age'] },
    'two-part-quantile',
    /is zero in 325 of 753/,
  ],
  [
    'course',
    'viral-load-trial-sim.csv',
    { ...trial, time: 'day', group: 'arm' },
    'censored-mixed',
    /detection limit/,
  ],
  [
    'curve',
    'dose-response-sim.csv',
    { outcome: 'marker', x: 'dose' },
    'nonlinear-regression',
    /dose-response/,
  ],
  ['centiles', 'gag-urine.csv', { outcome: 'GAG', x: 'age' }, 'quantile-bands', /centiles against age/],
  ['outliers', 'condroz.csv', { outcome: 'Ca' }, 'tail-boxplot', /long tails/],
  [
    'agreement',
    'two-methods-sim.csv',
    { outcome: 'meter', x: 'laboratory' },
    'orthogonal-curve-fit',
    /Both methods/,
  ],
  ['monitor', 'nile.csv', { outcome: 'flow' }, 'structural-breaks', /abrupt/],
  ['monitor', 'pitch-diameter.csv', { outcome: 'diameter', group: 'sample' }, 'sd-control-chart', /spread/],
  ['plan', 'nile.csv', {}, 'location-power', /number of patients/],
])('%s in %s with %j leads to %s, ready to run', async (goal, file, answers, analysis, reason) => {
  const table = loadData(file);
  const [first, ...others] = propose(goal, answers, table).proposals;
  expect(first.analysis).toBe(analysis);
  expect(first.reasons.join(' ')).toMatch(reason);
  const quick = analysis === 'two-part-quantile' && { intervals: 'none' };
  expectPresentable(await run(analysis, table, { ...first.draft, ...quick }));
  for (const other of others) parseOptions(findAnalysis(other.analysis), other.draft);
});

test('what no proposal allows for is said', () => {
  const table = loadData('viral-load-trial-sim.csv');
  const { cautions } = propose('centiles', { ...trial, x: 'day' }, table);
  expect(cautions).toEqual([expect.stringMatching(/cannot use limits/), expect.stringMatching(/too narrow/)]);
  expect(propose('pairs', { outcome: 'day', baseline: 'day' }, table).cautions[0]).toMatch(/chosen twice/);
});

test('the patient, the time and the arm are guessed from their names', () => {
  expect(guessAnswers(GOALS.course, loadData('viral-load-trial-sim.csv'))).toEqual({
    subject: 'id',
    time: 'day',
    group: 'arm',
  });
});

test.each([
  ['Tobit', 'nonlinear-regression'],
  ['LOD', 'nonlinear-regression'],
  ['wilcoxon', 'one-sample-location'],
  ['centile', 'quantile-bands'],
  ['EC50', 'nonlinear-regression'],
  ['Bland-Altman', 'orthogonal-curve-fit'],
  ['ROC', 'item-index-prediction'],
])('a search for %s finds %s', (query, analysis) => {
  expect(
    searchMenu(query)
      .slice(0, 3)
      .map((entry) => entry.analysis),
  ).toContain(analysis);
});
