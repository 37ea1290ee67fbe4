import { basename } from 'node:path';
import { app, clipboard, ipcMain, nativeTheme } from 'electron';
import { writeWhole } from '../files/write-whole';
import { runInWorker, warmUp } from '../jobs/pool';
import { outcomeOf } from '../outcome';
import { printPdf } from '../print/pdf';
import { askWhereToSave } from './dialogs';
import { showMenu } from './menu';
import { servePages } from './pages';
import { preferences } from './preferences';
import { createWindow } from './window';

export async function runWorkbench(): Promise<void> {
  await app.whenReady();
  nativeTheme.themeSource = preferences().theme;
  servePages();
  const window = createWindow();
  showMenu(window, { hasStudy: true, recent: [] });
  warmUp();
  const jobs = new Map<string, AbortController>();
  ipcMain.handle('runAnalysis', (_, { jobId, ...input }) => {
    const controller = new AbortController();
    jobs.set(jobId, controller);
    const progress = (stage: string, fraction?: number) =>
      window.webContents.send('progress', { jobId, stage, fraction });
    return runInWorker('analyse', input, { progress, signal: controller.signal });
  });
  ipcMain.handle('cancel', (_, jobId) => jobs.get(jobId)?.abort());
  ipcMain.handle('loadExample', (_, id) => runInWorker('loadExample', id));
  const save = (name: string, extension: 'pdf', make: () => Promise<Uint8Array>) =>
    outcomeOf(async () => {
      const path = await askWhereToSave(window, name, extension);
      await writeWhole(path, await make());
      return basename(path);
    });
  ipcMain.handle('exportPdf', (_, { name, html }) => save(name, 'pdf', () => printPdf(html)));
  ipcMain.handle('exportFile', (_, { name, extension, bytes }) => save(name, extension, async () => bytes));
  ipcMain.handle('writeClipboard', (_, content) => clipboard.write(content));
  ipcMain.handle('readClipboard', () => clipboard.readText());
}
