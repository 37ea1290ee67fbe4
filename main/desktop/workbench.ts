/** The application's life: one instance, one window, and the files that the system asks it to open. */
import { resolve } from 'node:path';
import { app, nativeTheme } from 'electron';
import { warmUp } from '../jobs/pool';
import { RunningJobs } from '../jobs/running';
import { handlersFor } from './handlers';
import { answerRequests } from './ipc';
import { servePages } from './pages';
import { preferences } from './preferences';
import { Studies } from './studies';
import { createWindow } from './window';

/** A page that crashes this soon after loading would only crash again. */
const CRASH_LOOP_MILLISECONDS = 2000;

function fileArgument(): string | undefined {
  // When it is not packaged, the first word is the application's own folder.
  const file = process.argv.slice(1).filter((word) => !word.startsWith('-'))[process.defaultApp ? 1 : 0];
  return file && resolve(file);
}

/** Opens the window. Returns how to bring it forward, with a file to open. */
function start(): (file?: string) => void {
  nativeTheme.themeSource = preferences().theme;
  servePages();
  const window = createWindow();
  const jobs = new RunningJobs(
    (progress) => window.isDestroyed() || window.webContents.send('progress', progress),
  );
  const studies = new Studies(window, jobs);
  answerRequests(window, handlersFor(window, jobs, studies));
  window.webContents.once('did-finish-load', warmUp);

  let lastCrash = 0;
  window.webContents.on('render-process-gone', async () => {
    jobs.cancelAll();
    await studies.abandon();
    if (!window.isDestroyed() && Date.now() - lastCrash > CRASH_LOOP_MILLISECONDS)
      window.webContents.reload();
    lastCrash = Date.now();
  });
  window.on('closed', () => app.quit());

  return (file) => {
    if (window.isDestroyed()) return;
    if (window.isMinimized()) window.restore();
    window.focus();
    if (file) studies.requestFile(file);
  };
}

export async function runWorkbench(): Promise<void> {
  const file = fileArgument();
  // One instance owns the recovery folder, so any other copy found there is known to be abandoned.
  if (!app.requestSingleInstanceLock({ file })) return app.exit(0);
  const started = app.whenReady().then(start);
  app.on('second-instance', async (_event, _words, _folder, data) =>
    (await started)((data as { file?: string } | null)?.file),
  );
  app.on('open-file', async (event, path) => {
    event.preventDefault();
    (await started)(path);
  });
  (await started)(file);
}
