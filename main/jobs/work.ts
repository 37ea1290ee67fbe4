/** What a utility process can be asked to do. */
import { findAnalysis } from '../../shared/analyses/catalogue';
import { runAnalysis } from '../../shared/analyses/frame/run-analysis';
import type { Table } from '../../shared/data/table';
import type { Job } from '../../shared/job';
import { exampleStudy } from '../files/examples';
import { parallelJob } from './parallel';

type Report = Job['progress'];

export const WORK = {
  analyse: (
    { analysis, table, options }: { analysis: string; table: Table; options: object },
    progress: Report,
  ) => runAnalysis(findAnalysis(analysis), table, options, parallelJob(analysis, progress)),
  loadExample: (analysis: string) => exampleStudy(findAnalysis(analysis)),
};

export type WorkName = keyof typeof WORK;
export type WorkInput<Name extends WorkName> = Parameters<(typeof WORK)[Name]>[0];
export type WorkOutput<Name extends WorkName> = Awaited<ReturnType<(typeof WORK)[Name]>>;
