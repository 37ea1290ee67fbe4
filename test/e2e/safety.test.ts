// Nothing leaves the machine, and the page can reach only its bridge. The one address tried is a server of this test's own.
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { builtPath } from '../../main/installation';
import { dataPath } from '../support/data';
import { scratchFolder } from '../support/scratch';
import { withWindow } from './support';

const folder = scratchFolder();
let connections = 0;
const server = createServer((socket) => {
  connections++;
  socket.destroy();
});
const address = () => `http://127.0.0.1:${server.address().port}/`;
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void server.close());

/** Chromium's own record of its network stack: the addresses asked for, and the kinds of event. */
function readNetworkLog(path) {
  const { constants, events } = JSON.parse(readFileSync(path, 'utf8'));
  const names = new Map(Object.entries(constants.logEventTypes).map(([name, code]) => [code, name]));
  return {
    urls: [...new Set(events.flatMap(({ params }) => params?.url ?? []))],
    kinds: [...new Set(events.map(({ type }) => names.get(type)))],
  };
}

/** Runs in Electron's main process: one request past the filter, to show that the log would have seen others. */
async function requestOnPurpose({ session }, url) {
  session.defaultSession.webRequest.onBeforeRequest(null);
  await session.defaultSession.fetch(url).catch(() => {});
}

test('a whole working visit makes no network request', async () => {
  const log = join(folder, 'network.json');
  await withWindow({ switches: [`--log-net-log=${log}`] }, async (window) => {
    const { page } = window;
    await page.getByText('Example studies').waitFor();
    await window.openData(dataPath('ais.csv'));
    await window.typeInCell(0, 1, 'mispeled wordz');
    await window.willAnswer("Don't Save");
    await window.menu('close-study');
    await page.locator('[data-example=describe]').first().click();
    await page.locator('[data-table]').first().waitFor();
    await page.getByRole('button', { name: 'Edit options' }).click();
    for (const [command, name] of [
      ['export-pdf', 'visit.pdf'],
      ['export-word', 'visit.docx'],
      ['save', 'visit.ogive'],
    ]) {
      await window.willSave(join(folder, name));
      await window.menu(command);
      await page.locator('.notices').getByText(name).waitFor();
    }
    expect(window.errors).toEqual([]);
    await window.app.evaluate(requestOnPurpose, address());
    await window.app.evaluate(({ app }) => void setTimeout(() => app.quit()));
    await window.exited;
  });
  const { urls, kinds } = readNetworkLog(log);
  expect(urls).toEqual([address()]);
  expect(kinds.filter((kind) => /^(TCP|UDP|SSL)_CONNECT|^DNS_TRANSACTION/.test(kind))).toEqual([]);
  expect(connections).toBe(0);
});

test("the parts that run on Node, which that log does not cover, load none of Node's network modules", () => {
  const files = readdirSync(builtPath('main'), { recursive: true }).filter((name) => name.endsWith('.js'));
  const networking = /(require|import)\(["'](node:)?(net|tls|dgram|dns|https?|http2)["']\)/;
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter((name) => networking.test(readFileSync(builtPath('main', name), 'utf8')))).toEqual([]);
});

test('the page has no Node, no way out, and no say in which file is read', () =>
  withWindow({}, async ({ app, page }) => {
    expect(await page.evaluate(() => [typeof require, typeof process, typeof ogive])).toEqual([
      'undefined',
      'undefined',
      'object',
    ]);
    const preferences = await app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
    );
    expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });

    const attempts = await page.evaluate(async (url) => {
      const script = Object.assign(document.createElement('script'), {
        textContent: 'globalThis.ran = true',
      });
      document.head.append(script);
      const image = Object.assign(new Image(), { src: url });
      const loads = await Promise.allSettled([fetch(url), image.decode()]);
      return { ran: 'ran' in globalThis, opened: open(url), loads: loads.map(({ status }) => status) };
    }, address());
    expect(attempts).toEqual({ ran: false, opened: null, loads: ['rejected', 'rejected'] });
    const fromMain = ({ session }, url) =>
      session.defaultSession.fetch(url).then(({ status }) => status, String);
    expect(await app.evaluate(fromMain, address())).toMatch('BLOCKED');
    expect(await app.evaluate(fromMain, 'ogive://workbench/..%2f..%2fpackage.json')).toBe(404);

    const answers = await page.evaluate(
      (path) =>
        Promise.all([
          ogive.readData({ jobId: 'a', token: path, settings: {} }),
          ogive.exportFile({ name: 'a', extension: 'exe', bytes: new Uint8Array() }),
          ogive.runAnalysis({ jobId: 'b', analysis: 'describe', options: {}, table: 'none' }),
        ]),
      dataPath('ais.csv'),
    );
    expect(answers.map(({ message }) => /was not (chosen|valid)/.exec(message)?.[1])).toEqual([
      'chosen',
      'valid',
      'valid',
    ]);

    await page.evaluate((url) => void (location.href = url), address());
    expect(
      await app.evaluate(({ webContents }) => webContents.getAllWebContents().map((each) => each.getURL())),
    ).toEqual(['ogive://workbench/index.html']);
    expect(connections).toBe(0);
  }));
