/** Writes a report in the formats that the flags ask for. Only the PDF needs Electron. */
import type { Report } from '../../shared/report/document';
import { reportHtml } from '../../shared/report/html';
import { writeWhole } from '../files/write-whole';

export async function writeReport(
  report: Report,
  { pdf, html, docx }: { pdf?: string; html?: string; docx?: string },
): Promise<void> {
  const page = pdf || html ? reportHtml(report) : '';
  if (html) await writeWhole(html, page);
  if (docx) {
    const { reportDocx } = await import('../../shared/report/word');
    await writeWhole(docx, await reportDocx(report));
  }
  if (pdf) {
    const { printWithElectron } = await import('../print/print-with-electron');
    await writeWhole(pdf, await printWithElectron(page));
  }
}
