/** Serves the built window, and nothing else on the disk. */
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { protocol } from 'electron';
import { builtPath } from '../installation';
import { SCHEME } from './safety';

export const WORKBENCH_URL = `${SCHEME}://workbench/index.html`;

const BUILT_FILE = /^\/(assets\/)?\w[\w.-]*$/;
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export function servePages(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const { pathname } = new URL(url);
    const type = BUILT_FILE.test(pathname) && TYPES[extname(pathname)];
    const bytes = type && (await readFile(builtPath('renderer', pathname)).catch(() => undefined));
    return bytes
      ? new Response(bytes, { headers: { 'content-type': type } })
      : new Response('', { status: 404 });
  });
}
