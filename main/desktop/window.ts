/** The one window. */
import { BrowserWindow, Menu, nativeTheme, screen } from 'electron';
import { VERSION, assetPath, builtPath } from '../installation';
import type { Command } from '../ipc-contract';
import { WORKBENCH_URL } from './pages';
import { preferences } from './preferences';
import { SANDBOXED } from './safety';

const PREFERRED_SIZE = { width: 1440, height: 900 };

/** The page's own backgrounds, so that nothing flashes before it is drawn. */
const BACKGROUNDS = { light: '#ffffff', dark: '#242424' };

export function sendCommand(window: BrowserWindow, command: Command): void {
  if (!window.isDestroyed()) window.webContents.send('command', command);
}

function offerEditingMenu(window: BrowserWindow): void {
  window.webContents.on('context-menu', (_, { isEditable, selectionText }) => {
    if (isEditable)
      Menu.buildFromTemplate([
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
      ]).popup({ window });
    else if (selectionText) Menu.buildFromTemplate([{ role: 'copy' }]).popup({ window });
  });
}

export function createWindow(): BrowserWindow {
  const { width, height } = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    width: Math.min(PREFERRED_SIZE.width, width),
    height: Math.min(PREFERRED_SIZE.height, height),
    minWidth: 800,
    minHeight: 520,
    title: 'Ogive',
    icon: assetPath('icons', 'icon.png'),
    backgroundColor: BACKGROUNDS[nativeTheme.shouldUseDarkColors ? 'dark' : 'light'],
    webPreferences: {
      ...SANDBOXED,
      preload: builtPath('preload', 'index.js'),
      additionalArguments: [`--ogive-version=${VERSION}`],
      // Autosave runs on timers, which must not slow down when the window is hidden.
      backgroundThrottling: false,
    },
  });
  offerEditingMenu(window);
  window.webContents.on('did-navigate', () => window.webContents.setZoomFactor(preferences().zoom));
  void window.loadURL(WORKBENCH_URL);
  return window;
}
