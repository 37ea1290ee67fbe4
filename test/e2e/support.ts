// Drives the real window. Run `npm run build` first; `npm test` does.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { SANDBOX_SWITCHES, electronEnvironment, findElectron } from '../../main/runtime/electron';
import { startVirtualDisplay } from '../../main/runtime/system';
import { ROOT } from '../support/data';

/** Generous, because test machines are slow and shared. No test asserts a time. */
export const PATIENCE = 60_000;

/** Replaces the native dialogs. One that the test has not answered in advance is cancelled. */
function stubDialogs({ dialog }) {
  const stub = (globalThis.dialogStub = { open: [], save: [], button: [], asked: [] });
  dialog.showOpenDialog = async () => ({
    canceled: stub.open.length === 0,
    filePaths: stub.open.splice(0, 1),
  });
  dialog.showSaveDialog = async () => ({ canceled: stub.save.length === 0, filePath: stub.save.shift() });
  dialog.showMessageBox = async (_, { message, buttons, cancelId }) => {
    stub.asked.push(message);
    const response = buttons.indexOf(stub.button.shift());
    return { response: response < 0 ? cancelId : response };
  };
}

/** On Linux each window gets a display, and so a clipboard and a keyboard focus, of its own. */
export async function privateDisplay() {
  const display = process.platform === 'linux' ? await startVirtualDisplay() : undefined;
  const env = {
    ...electronEnvironment(),
    ...(display && { DISPLAY: display.name, WAYLAND_DISPLAY: undefined }),
  };
  return { env, stop: () => display?.stop() };
}

/**
 * Opens the workbench. `file` is opened as a command-line argument; `folder` is the scratch folder of an earlier
 * launch, for a second visit by the same user; `root` is another copy of the application. Always end with `close()`.
 */
export async function launch({ file, folder: given, switches = [], root = ROOT } = {}) {
  const folder = given ?? mkdtempSync(join(tmpdir(), 'ogive-window-'));
  const display = await privateDisplay();
  const args = [
    ...SANDBOX_SWITCHES,
    '--disable-gpu',
    `--user-data-dir=${join(folder, 'user')}`,
    ...switches,
    root,
    ...(file ? [file] : []),
  ];
  const executablePath = findElectron();
  const started = performance.now();
  const app = await _electron
    .launch({ executablePath, args, env: display.env, colorScheme: null, timeout: PATIENCE })
    .catch((error) => {
      display.stop();
      throw error;
    });
  const child = app.process();
  const exited = new Promise((resolve) => child.once('exit', resolve));
  await app.evaluate(stubDialogs);
  const page = await app.firstWindow();
  page.setDefaultTimeout(PATIENCE);
  const errors = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  await page.waitForSelector('#root > :not(style)', { state: 'attached' });
  const answer = (kind) => (value) =>
    app.evaluate((_, [queue, next]) => void globalThis.dialogStub[queue].push(next), [kind, value]);

  const window = {
    app,
    page,
    /** Console errors and uncaught exceptions of the page so far. */
    errors,
    /** A scratch folder for the test's files. */
    folder,
    started,
    exited,
    args,
    env: display.env,
    /** Answers for the next open dialog (a path), save dialog (a path) and question (a button's label). */
    willOpen: answer('open'),
    willSave: answer('save'),
    willAnswer: answer('button'),
    /** The questions asked so far. */
    asked: () => app.evaluate(() => globalThis.dialogStub.asked),
    /** Clicks a native menu item by id, once it is enabled. */
    async menu(id) {
      const click = ({ Menu }, wanted) => {
        const item = Menu.getApplicationMenu()?.getMenuItemById(wanted);
        if (item?.enabled) item.click();
        return item?.enabled;
      };
      await until(() => app.evaluate(click, id), `the menu item ${id}`);
    },
    /** Opens a data file through File > Open, and accepts the preview. */
    async openData(path) {
      await window.willOpen(path);
      await window.menu('open');
      const accept = page.getByRole('button', { name: 'Open data', exact: true });
      await accept.click();
      await accept.waitFor({ state: 'detached' });
    },
    /** A cell of the sheet, counted from 0. */
    cell: (row, column) => page.locator(`.ag-row[row-index="${row}"] [col-id="${column}"]`),
    async typeInCell(row, column, text) {
      await window.cell(row, column).click();
      await page.keyboard.type(`${text}\n`);
    },
    /** The process ids of the utility processes that run jobs. */
    workers: () =>
      app.evaluate(({ app: electron }) =>
        electron
          .getAppMetrics()
          .flatMap(({ pid, name, serviceName }) =>
            name === 'Ogive worker' || serviceName === 'node.mojom.NodeService' ? pid : [],
          ),
      ),
    resize: (width, height) =>
      app.evaluate(
        ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(...size),
        [width, height],
      ),
    /** Ends the application as a power cut would, and keeps the folder. */
    async kill() {
      if (child.exitCode === null && child.signalCode === null)
        process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
      await exited;
      display.stop();
    },
    /** Ends the application without asking, and removes the folder. */
    async close() {
      await window.kill();
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  return window;
}

/** Runs `visit` with a window, and closes it whatever happens. */
export async function withWindow(settings, visit) {
  const window = await launch(settings);
  try {
    return await visit(window);
  } finally {
    await window.close();
  }
}

/** Waits for `condition` to give something truthy, and returns it. */
export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline;) {
    const value = await condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
  throw new Error(`Gave up waiting for ${what}`);
}
