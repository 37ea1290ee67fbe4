/** The File and Help menus' commands, dropped files, autosave and the window's title. Always mounted. */
import { useWindowEvent } from '@mantine/hooks';
import { useEffect } from 'react';
import { useCommand } from '../commands';
import { notify } from '../store/notices';
import { useStudy } from '../store/study';
import { AboutDialog, VerifyDialog } from './help-dialogs';
import { hasChanges, saveStudy, useFile, watchForAutosave } from './keeping';
import {
  chooseAndOpen,
  closeStudy,
  closeWindow,
  finishTyping,
  openDropped,
  openEmpty,
  openExample,
  openRequested,
} from './opening';
import { OpeningDialog } from './opening-dialog';

function useWindowTitle(): void {
  const file = useFile();
  const title = useStudy(
    ({ study }) => study && `${file.fileName ?? study.title}${hasChanges(study, file) ? ' (unsaved)' : ''}`,
  );
  useEffect(() => {
    document.title = title ? `${title} – Ogive` : 'Ogive';
  }, [title]);
}

function useDroppedFiles(): void {
  useWindowEvent(
    'dragover',
    (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault(),
  );
  useWindowEvent('drop', (event) => {
    const files = event.dataTransfer?.files ?? [];
    if (files.length === 0) return;
    event.preventDefault();
    if (files.length === 1) void openDropped(files[0]);
    else notify('Ogive opens one file at a time. Drop only one.', 'error');
  });
}

export function FileCommands() {
  useWindowTitle();
  useDroppedFiles();
  useEffect(() => watchForAutosave(), []);
  useEffect(() => void openRequested(), []);
  useCommand('open-requested', openRequested);
  useCommand('open', chooseAndOpen);
  useCommand('new-study', openEmpty);
  useCommand('open-example', (analysis) => openExample(analysis!));
  useCommand('save', () => finishTyping().then(() => saveStudy()));
  useCommand('save-as', () => finishTyping().then(() => saveStudy(true)));
  useCommand('close-study', closeStudy);
  useCommand('close-window', closeWindow);
  useCommand('autosave-failed', (message) => notify(message!, 'error'));
  return (
    <>
      <OpeningDialog />
      <VerifyDialog />
      <AboutDialog />
    </>
  );
}
