/** Prints a report's HTML in a hidden window that runs no script. The page is never written to disk. */
import { randomUUID } from 'node:crypto';
import { BrowserWindow, session } from 'electron';
import { SANDBOXED, SCHEME } from '../desktop/safety';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:";

/** Chromium fills in the elements of these classes, as text, and enlarges the whole by a third. */
const FOOTER = `<div style="display: flex; gap: 8mm; width: 100%; margin: 0 12.75mm 4mm; color: #4d5761; font: 6pt Helvetica, Arial, sans-serif">
<span class="title" style="flex: 1; overflow: hidden; white-space: nowrap; text-overflow: ellipsis"></span>
<span>Page <span class="pageNumber"></span> of <span class="totalPages"></span></span></div>`;

const pages = new Map<string, string>();
let printing: Electron.Session | undefined;

function printingSession(): Electron.Session {
  if (printing) return printing;
  printing = session.fromPartition('printing');
  const headers = { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': POLICY };
  printing.protocol.handle(SCHEME, ({ url }) => new Response(pages.get(url) ?? '', { headers }));
  return printing;
}

export async function printPdf(html: string): Promise<Uint8Array> {
  const url = `${SCHEME}://report/${randomUUID()}`;
  const window = new BrowserWindow({
    show: false,
    webPreferences: { ...SANDBOXED, javascript: false, session: printingSession() },
  });
  pages.set(url, html);
  try {
    await window.loadURL(url);
    const printed = window.webContents.printToPDF({
      preferCSSPageSize: true,
      printBackground: true,
      displayHeaderFooter: true,
      headerTemplate: '<span></span>',
      footerTemplate: FOOTER,
      generateTaggedPDF: true,
    });
    const [pdf, { withBookmarks }] = await Promise.all([printed, import('./bookmarks')]);
    return await withBookmarks(pdf, html);
  } finally {
    pages.delete(url);
    window.destroy();
  }
}
