// Results are the same on any number of cores. The helper threads run the built code.
import { expect, test } from 'vitest';
import { parallelJob } from '../../main/jobs/parallel';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { runAnalysis } from '../../shared/analyses/frame/run-analysis';
import { defineTask } from '../../shared/job';
import { loadData } from '../support/data';
import { until } from './support';

/** A job whose own thread dawdles, so that helpers take part however short the work is. */
function helpedJob(analysis) {
  let ownPieces = 0;
  const job = parallelJob(
    analysis,
    () => {
      if (ownPieces++ < 3) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    },
    2,
  );
  const helped = {
    wasHelped: false,
    progress() {},
    async map(task, input, count, stage) {
      ownPieces = 0;
      const outputs = await job.map(task, input, count, stage);
      helped.wasHelped ||= ownPieces < count;
      return outputs;
    },
  };
  return helped;
}

test.for([
  ['permutations', 'qanova', { permutations: 2999, pairs: 'none' }],
  ['bootstraps', 'quantile-regression', { tau: [0.5], inference: 'bootstrap', diagnostics: false }],
  ['refits', 'nonlinear-regression', { deletion: 'refit', compare: false, profiles: false }],
])('%s shared between two threads give the result of one', async ([, id, changes]) => {
  const definition = findAnalysis(id);
  const { data, options } = definition.example;
  const run = (job) => runAnalysis(definition, loadData(data), { ...options, ...changes }, job);
  const job = helpedJob(id);
  const shared = await until(async () => {
    const result = await run(job);
    return job.wasHelped && result;
  }, 'a helper to take part');
  expect(shared).toEqual(await run());
});

test('a task that fails gives the error of its first failing piece', async () => {
  const task = defineTask('failing', () => (index) => {
    if (index >= 3) throw new Error(`piece ${index}`);
  });
  await expect(helpedJob('qanova').map(task, null, 8, '')).rejects.toThrow('piece 3');
});
