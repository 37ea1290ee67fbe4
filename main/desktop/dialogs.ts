/** Native dialogs. Closing one without an answer throws a Cancellation. */
import { existsSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { type BrowserWindow, app, dialog } from 'electron';
import { Cancellation } from '../outcome';
import { preferences, setPreferences } from './preferences';

export const FILE_KINDS = {
  ogive: 'Ogive study',
  pdf: 'PDF document',
  docx: 'Word document',
  html: 'Web page',
  svg: 'SVG image',
  png: 'PNG image',
  csv: 'Comma-separated values',
  xlsx: 'Excel workbook',
};

const DATA_EXTENSIONS = [
  'xlsx',
  'xlsm',
  'xls',
  'ods',
  'csv',
  'tsv',
  'tab',
  'txt',
  'dat',
  'sav',
  'zsav',
  'dta',
  'xpt',
];

const lastFolder = () => preferences().folder ?? app.getPath('documents');

/** A title as a file's name: nothing that a system forbids, or that would lead to another folder. */
function fileNameOf(title: string, extension: string): string {
  const stem = title.endsWith(`.${extension}`) ? title.slice(0, -extension.length - 1) : title;
  const safe = stem.replace(/[\p{Cc}<>:"/\\|?*\s]+/gu, ' ').replace(/^[. ]+/, '');
  return `${safe.slice(0, 80).trim() || 'Untitled'}.${extension}`;
}

/** The index of the chosen button. "Cancel" is added after them. */
export async function ask(
  window: BrowserWindow,
  message: string,
  detail: string,
  choices: string[],
): Promise<number> {
  const cancelId = choices.length;
  const buttons = [...choices, 'Cancel'];
  const { response } = await dialog.showMessageBox(window, {
    type: 'question',
    title: 'Ogive',
    message,
    detail,
    buttons,
    defaultId: 0,
    cancelId,
    noLink: true,
  });
  if (response === cancelId) throw new Cancellation();
  return response;
}

export async function askWhatToOpen(window: BrowserWindow): Promise<string> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    title: 'Open data or a study',
    defaultPath: lastFolder(),
    properties: ['openFile'],
    filters: [
      { name: 'Data and studies', extensions: ['ogive', ...DATA_EXTENSIONS] },
      { name: 'All files', extensions: ['*'] },
    ],
  });
  if (canceled) throw new Cancellation();
  setPreferences({ folder: dirname(filePaths[0]) });
  return filePaths[0];
}

export async function askWhereToSave(
  window: BrowserWindow,
  title: string,
  extension: keyof typeof FILE_KINDS,
): Promise<string> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(lastFolder(), fileNameOf(title, extension)),
    filters: [{ name: FILE_KINDS[extension], extensions: [extension] }],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  if (canceled || !filePath) throw new Cancellation();
  setPreferences({ folder: dirname(filePath) });
  if (extname(filePath).toLowerCase() === `.${extension}`) return filePath;
  // The dialog did not see the name with its extension, so it has not asked about replacing that file.
  const path = `${filePath}.${extension}`;
  if (existsSync(path))
    await ask(window, `Replace "${basename(path)}"?`, 'A file of that name is already in this folder.', [
      'Replace',
    ]);
  return path;
}
