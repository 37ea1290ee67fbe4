import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { fitModel } from '../../../models/quantile/model';
import type { Findings } from '../../../report/result';
import { failedFindings, prepareSetting, refusePerfectFit } from '../common/setting';
import { assessCases } from './cases';
import type { Options } from './definition';
import { caseFigures, setFigures } from './figures';
import { surveySets } from './sets';
import { caseTables, ruleTable, setTables } from './tables';
import { describeMethods, leverageChecks, summarize } from './wording';

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const setting = prepareSetting(sample, options);
  const middle = fitModel(setting.data, 0.5);
  if (!middle.converged) return failedFindings();
  refusePerfectFit(setting, middle);
  const survey = await surveySets(setting, options, job);
  if (!survey) return failedFindings();
  job.progress('Finding robust distances');
  const cases = assessCases(setting, survey, middle, options);
  return {
    summary: summarize(setting, survey, cases, options),
    checks: [...setting.checks, ...leverageChecks(setting, cases, middle, options)],
    tables: [
      ...setTables(setting, survey, cases, options),
      ruleTable(survey, options),
      ...caseTables(setting, cases),
    ],
    figures: [...setFigures(setting, survey), ...caseFigures(setting, cases)],
    methods: describeMethods(setting, survey, cases, options),
  };
}
