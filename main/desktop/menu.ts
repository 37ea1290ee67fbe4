/** The native menus. Most items only send the window the command that has their id. */
import { type BrowserWindow, Menu, type MenuItemConstructorOptions as Item, nativeTheme } from 'electron';
import { type Preferences, preferences, setPreferences } from './preferences';
import { sendCommand } from './window';

const IS_MAC = process.platform === 'darwin';
const LINE: Item = { type: 'separator' };
const ZOOMS = [0.67, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2];

/** Items that work on the start screen too; the other commands need a study. */
const ALWAYS = new Set(['new-study', 'open', 'undo', 'redo', 'verify', 'about']);

export interface MenuState {
  hasStudy: boolean;
  recent: { name: string; open(): void }[];
  clearRecent(): void;
}

type CommandItem = (id: string, label: string, accelerator?: string) => Item;

function fileMenu(command: CommandItem, { recent, clearRecent }: MenuState): Item[] {
  const files = recent.map(({ name, open }): Item => ({ label: name.replaceAll('&', '&&'), click: open }));
  return [
    command('new-study', 'New Study', 'CmdOrCtrl+N'),
    command('open', 'Open…', 'CmdOrCtrl+O'),
    {
      id: 'recent',
      label: 'Open Recent',
      enabled: files.length > 0,
      submenu: [...files, LINE, { id: 'clear-recent', label: 'Clear This List', click: clearRecent }],
    },
    LINE,
    command('save', 'Save', 'CmdOrCtrl+S'),
    command('save-as', 'Save As…', 'CmdOrCtrl+Shift+S'),
    LINE,
    command('export-pdf', 'Export Report as PDF…', 'CmdOrCtrl+P'),
    command('export-word', 'Export Report for Word…'),
    command('export-html', 'Export Report as HTML…'),
    command('export-csv', 'Export Data as CSV…'),
    command('export-xlsx', 'Export Data as Excel…'),
    LINE,
    command('close-study', 'Close Study', 'CmdOrCtrl+W'),
    ...(IS_MAC ? [] : [{ role: 'quit' } as const]),
  ];
}

function editMenu(command: CommandItem): Item[] {
  return [
    command('undo', 'Undo', 'CmdOrCtrl+Z'),
    command('redo', 'Redo', IS_MAC ? 'Cmd+Shift+Z' : 'Ctrl+Y'),
    LINE,
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
    LINE,
    command('find', 'Find and Replace…', 'CmdOrCtrl+F'),
    command('fill-down', 'Fill Down', 'CmdOrCtrl+D'),
  ];
}

function dataMenu(command: CommandItem): Item[] {
  return [
    command('insert-rows', 'Insert Rows'),
    command('insert-columns', 'Insert Columns'),
    command('delete-rows', 'Delete Rows'),
    command('delete-columns', 'Delete Columns'),
    LINE,
    command('column-settings', 'Column Name, Type and Levels…'),
    command('compute', 'Computed Column…'),
    command('recode', 'Recode…'),
    command('bin', 'Group into Ranges…'),
    command('mark-limits', 'Detection Limits…'),
    LINE,
    command('sort', 'Sort…'),
    command('filter', 'Filter Rows…'),
    command('go-to-row', 'Go to Row…'),
    LINE,
    command('wide-to-long', 'Wide to Long…'),
    command('long-to-wide', 'Long to Wide…'),
  ];
}

function viewMenu(command: CommandItem, window: BrowserWindow): Item[] {
  const zoomItem = (
    id: string,
    label: string,
    accelerator: string,
    next: (now: number) => number | undefined,
  ): Item => ({
    id,
    label,
    accelerator,
    click() {
      const zoom = next(preferences().zoom) ?? preferences().zoom;
      window.webContents.setZoomFactor(zoom);
      setPreferences({ zoom });
    },
  });
  const themeItem = (theme: Preferences['theme'], label: string): Item => ({
    id: `theme-${theme}`,
    label,
    type: 'radio',
    checked: preferences().theme === theme,
    click() {
      nativeTheme.themeSource = theme;
      setPreferences({ theme });
    },
  });
  return [
    command('show-data', 'Data', 'CmdOrCtrl+1'),
    command('show-results', 'Results', 'CmdOrCtrl+2'),
    command('report', 'Report…', 'CmdOrCtrl+3'),
    LINE,
    zoomItem('zoom-in', 'Zoom In', 'CmdOrCtrl+=', (now) => ZOOMS.find((zoom) => zoom > now)),
    zoomItem('zoom-out', 'Zoom Out', 'CmdOrCtrl+-', (now) => ZOOMS.findLast((zoom) => zoom < now)),
    zoomItem('zoom-reset', 'Actual Size', 'CmdOrCtrl+0', () => 1),
    LINE,
    {
      label: 'Appearance',
      submenu: [
        themeItem('system', 'Same as the Computer'),
        themeItem('light', 'Light'),
        themeItem('dark', 'Dark'),
      ],
    },
    { role: 'togglefullscreen' },
  ];
}

export function showMenu(window: BrowserWindow, state: MenuState): void {
  const command: CommandItem = (id, label, accelerator) => ({
    id,
    label,
    accelerator,
    enabled: state.hasStudy || ALWAYS.has(id),
    click: () => sendCommand(window, { id }),
  });
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(IS_MAC ? [{ role: 'appMenu' } as const] : []),
      { label: '&File', submenu: fileMenu(command, state) },
      { label: '&Edit', submenu: editMenu(command) },
      { label: '&Data', submenu: dataMenu(command) },
      {
        label: '&Analysis',
        submenu: [
          command('new-analysis', 'New Analysis…', 'CmdOrCtrl+K'),
          command('guide', 'Which Analysis?', 'CmdOrCtrl+Shift+K'),
          LINE,
          command('run-analysis', 'Run', 'CmdOrCtrl+Enter'),
        ],
      },
      { label: '&View', submenu: viewMenu(command, window) },
      ...(IS_MAC ? [{ role: 'windowMenu' } as const] : []),
      {
        label: '&Help',
        role: 'help',
        submenu: [command('verify', 'Verify This Installation…'), command('about', 'About Ogive')],
      },
    ]),
  );
}
