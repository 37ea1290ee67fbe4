/** The study's report as a PDF, a Word document or a web page. */
import { studyReport } from '../../shared/project/report';
import type { Study } from '../../shared/project/study';
import { reportHtmlPieces } from '../../shared/report/html';
import { bridge } from '../bridge';
import { notify, whileNotifying } from '../store/notices';
import { runWhatIsDue, useRuns } from '../store/runs';
import { useStudy } from '../store/study';
import { pacer } from '../store/turns';
import { announce } from './announce';
import { rasterize } from './save-figure';

export type ReportFormat = 'pdf' | 'docx' | 'html';

/** The window gets a turn after this much drawing. */
const SLICE_MILLISECONDS = 40;

const reportOf = (study: Study) => studyReport(study, { version: bridge.version, date: new Date() });

export async function buildHtml(study: Study, signal?: AbortSignal): Promise<string> {
  let html = '';
  const breathe = pacer(SLICE_MILLISECONDS);
  for (const piece of reportHtmlPieces(reportOf(study))) {
    html += piece;
    await breathe();
    if (signal?.aborted) break;
  }
  return html;
}

/** Resolves once no analysis is running, so that the report has their results. */
async function runsFinished(): Promise<void> {
  const isBusy = () => Object.values(useRuns.getState()).some((run) => run?.status === 'running');
  runWhatIsDue();
  if (!isBusy()) return;
  notify('The report will be made when the running analysis has finished.');
  await new Promise<void>((resolve) => {
    const stop = useRuns.subscribe(() => {
      if (isBusy()) return;
      stop();
      resolve();
    });
  });
}

async function save(study: Study, format: ReportFormat) {
  const name = study.title;
  if (format === 'pdf') return bridge.exportPdf({ name, html: await buildHtml(study) });
  const bytes =
    format === 'html'
      ? new TextEncoder().encode(await buildHtml(study))
      : await (await import('../../shared/report/word')).reportDocx(reportOf(study), rasterize);
  return bridge.exportFile({ name, extension: format, bytes });
}

export async function exportReport(format: ReportFormat): Promise<void> {
  const { opened } = useStudy.getState();
  await runsFinished();
  const { study, opened: openedNow } = useStudy.getState();
  if (!study || openedNow !== opened) return;
  if (study.analyses.every((analysis) => analysis.leftOutOfReport))
    return notify('The report has no analysis yet. Add one first.', 'error');
  announce(await whileNotifying('Preparing the report…', save(study, format)));
}
