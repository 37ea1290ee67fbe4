import { findAnalysis } from '../../shared/analyses/catalogue';
import { runAnalysis } from '../../shared/analyses/frame/run-analysis';
import { tableOf } from '../../shared/data/table';
import { column } from '../../shared/verification/suite';

export const estimates = (result) => column(result, result.tables[0].id, 'estimate');

/** A benchmark's `analysis` and `ogive` for a whole analysis, with its tables, figures and words. */
export const whole = (analysis, options, answer = estimates) => ({
  analysis,
  ogive(data, job) {
    const table = tableOf(data);
    return async () => answer(await runAnalysis(findAnalysis(analysis), table, options, job));
  },
});
