import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { fitModel } from '../../../models/quantile/model';
import { distinctFits, traceProcess } from '../../../models/quantile/process';
import type { Findings } from '../../../report/result';
import { quantileName } from '../../../report/words';
import { coefficientEffects } from '../../present/coefficients';
import { levelsOf } from '../common/fields';
import { type Setting, failedFindings, prepareSetting } from '../common/setting';
import { diagnose } from '../quantile-influence/diagnose';
import { fitChecks } from './checks';
import type { Options } from './definition';
import { coefficientFigures, fitFigures } from './figures';
import { inferLevels } from './inference';
import { fitMean } from './mean-fit';
import { reportedFit } from './reported';
import * as tables from './tables';
import { equalSlopes, nestedTests, termTests } from './tests';
import { describeMethods, summarize } from './wording';

function wholeProcess({ data: { space, y } }: Setting, job: Job) {
  const steps = traceProcess(space, y, (tau) => job.progress('Fitting every quantile', tau));
  return steps && distinctFits(space, y, steps);
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const setting = prepareSetting(sample, options);
  const algorithm = options.algorithm === 'auto' ? undefined : options.algorithm;
  const models = levelsOf(options.tau).map((tau, index, all) => {
    job.progress('Fitting', index / all.length);
    return fitModel(setting.data, tau, { algorithm });
  });
  const process = options.process ? wholeProcess(setting, job) : undefined;
  if (process === null || models.some(({ converged }) => !converged)) return failedFindings();

  const { levels, draws } = await inferLevels(setting, models, options, job);
  const fits = levels.map((level) => reportedFit(setting, level, options));
  const mean = fitMean(setting, options.level);
  const testable = levels.filter(({ model }) => model.objective > 0);
  const slopes = equalSlopes(setting, testable, draws);
  const nested = nestedTests(setting, testable, options);
  const influence =
    options.diagnostics && testable.length > 0
      ? await diagnose(setting, models, mean, options, job)
      : undefined;

  return {
    summary: summarize(setting, fits, options, [...slopes.summary, ...nested.summary]),
    checks: [...setting.checks, ...fitChecks(setting, fits, draws, options), ...(influence?.checks ?? [])],
    tables: [
      tables.coefficientTable(setting, fits, options),
      ...tables.unconstrainedTable(setting, fits, options),
      ...tables.predictionTable(setting, fits, options),
      ...termTests(setting, testable),
      ...nested.tables,
      ...slopes.tables,
      tables.fitTable(setting, fits, options),
      ...tables.rangeTable(setting, fits),
      ...tables.standardErrorTable(setting, fits, options),
      ...(mean ? [tables.meanTable(setting, mean, options)] : []),
      ...(process ? [tables.processTable(setting, process)] : []),
      ...(influence?.tables ?? []),
    ],
    figures: [
      ...(options.plots
        ? [
            ...fitFigures(setting, fits, mean, options),
            ...coefficientFigures(setting, { fits, mean, process }, options, job),
          ]
        : []),
      ...(influence?.figures ?? []),
    ],
    methods: describeMethods(setting, fits, options, {
      slopes: slopes.tables.length > 0,
      influence: !!influence,
    }),
    effects: fits.flatMap(({ tau, estimates }) =>
      coefficientEffects(setting.design.coefficients, estimates, quantileName(tau)),
    ),
    influential: influence?.influential,
  };
}
