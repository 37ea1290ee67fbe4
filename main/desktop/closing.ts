/** The page decides whether the window may close, since it alone knows of an edit in progress. */
import type { BrowserWindow } from 'electron';
import { ask } from './dialogs';
import { sendCommand } from './window';

/** A page that has not answered by now is stuck, and must not trap the user. */
const ANSWER_MILLISECONDS = 5000;

/** Returns what to call when the page answers. */
export function askPageBeforeClosing(window: BrowserWindow): () => void {
  let timer: NodeJS.Timeout | undefined;
  const offerToForce = () =>
    ask(
      window,
      'The window is not responding.',
      'If you close it, changes that were autosaved will be offered the next time Ogive starts.',
      ['Close Anyway'],
    ).then(
      () => window.destroy(),
      () => {},
    );
  window.on('close', (event) => {
    event.preventDefault();
    clearTimeout(timer);
    timer = setTimeout(offerToForce, ANSWER_MILLISECONDS);
    sendCommand(window, { id: 'close-window' });
  });
  return () => clearTimeout(timer);
}
