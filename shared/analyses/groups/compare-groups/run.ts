import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import type { Findings } from '../../../report/result';
import { type Options, comparesProportions } from './definition';
import { compareMeasurements } from './measurements';
import { Pairs } from './pairs';
import { compareProportions } from './proportions';

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const pairs = new Pairs(sample.groups(options.group), options);
  const findings = comparesProportions(sample, options)
    ? await compareProportions(sample, pairs, job)
    : compareMeasurements(sample, pairs);
  return {
    ...findings,
    summary: [
      ...findings.summary,
      'Unless the groups were randomized, a difference does not by itself show cause.',
    ],
  };
}
