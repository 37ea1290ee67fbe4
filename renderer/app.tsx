import { useCommand } from './commands';
import { FileCommands } from './files/file-commands';
import { StartScreen } from './files/start-screen';
import { Notices } from './shell/notices';
import { Workbench } from './shell/workbench';
import { redo, undo, useStudy } from './store/study';
import { afterEdits } from './store/turns';

const isTyping = () =>
  document.activeElement?.matches('input:not([type=checkbox], [type=radio], [readonly]), textarea');

export function App() {
  const isOpen = useStudy((state) => state.study !== null);
  const opened = useStudy((state) => state.opened);
  useCommand('undo', () => (isTyping() ? document.execCommand('undo') : afterEdits(undo)));
  useCommand('redo', () => (isTyping() ? document.execCommand('redo') : afterEdits(redo)));
  return (
    <>
      {isOpen ? <Workbench key={opened} /> : <StartScreen />}
      <FileCommands />
      <Notices />
    </>
  );
}
