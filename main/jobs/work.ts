/** What a utility process can be asked to do. */
import { findAnalysis } from '../../shared/analyses/catalogue';
import { runAnalysis } from '../../shared/analyses/frame/run-analysis';
import type { ImportSettings } from '../../shared/data/formats/settings';
import { loadTable } from '../../shared/data/read-table';
import type { Table } from '../../shared/data/table';
import type { Job } from '../../shared/job';
import type { Study } from '../../shared/project/study';
import { decodeStudy } from '../../shared/project/study-file';
import { exampleStudy } from '../files/examples';
import { readWhole } from '../files/read-whole';
import { readRecovery } from '../files/recovery';
import { type Home, readStudyFile, writeStudyFile } from '../files/study-on-disk';
import type { VerificationSummary } from '../ipc-contract';
import { parallelJob } from './parallel';

type Progress = Job['progress'];

/** A path on the disk, or the bytes of something dropped or pasted. */
export type Contents = string | Uint8Array;

export const WORK = {
  analyse: (
    { analysis, table, options }: { analysis: string; table: Table; options: object },
    progress: Progress,
  ) => runAnalysis(findAnalysis(analysis), table, options, parallelJob(analysis, progress)),

  loadExample: (analysis: string) => exampleStudy(findAnalysis(analysis)),

  readData: async (
    { name, contents, settings }: { name: string; contents: Contents; settings: ImportSettings },
    progress: Progress,
  ) =>
    loadTable(typeof contents === 'string' ? await readWhole(contents) : contents, name, settings, progress),

  readStudy: async (contents: Contents): Promise<{ study: Study; home?: Home }> =>
    typeof contents === 'string' ? readStudyFile(contents) : { study: decodeStudy(contents) },

  readRecovery,

  writeStudy: ({ path, study, time }: { path: string; study: Study; time: number }) =>
    writeStudyFile(path, study, time),

  async verify(only: string, progress: Progress): Promise<VerificationSummary> {
    const [{ verifyInstallation }, { verdictOf, verificationReport }, { reportHtml }] = await Promise.all([
      import('../verify/verify'),
      import('../verify/report'),
      import('../../shared/report/html'),
    ]);
    const verification = await verifyInstallation(only, progress);
    return {
      agrees: verification.failed === 0,
      verdict: verdictOf(verification),
      html: reportHtml(verificationReport(verification)),
    };
  },
};

export type WorkName = keyof typeof WORK;
export type WorkInput<Name extends WorkName> = Parameters<(typeof WORK)[Name]>[0];
export type WorkOutput<Name extends WorkName> = Awaited<ReturnType<(typeof WORK)[Name]>>;
