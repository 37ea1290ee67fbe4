import { useCommand } from './commands';
import { FileCommands } from './files/file-commands';
import { StartScreen } from './files/start-screen';
import { Sheet } from './sheet/sheet';
import { Notices } from './shell/notices';
import { redo, undo, useStudy } from './store/study';

const isTyping = () =>
  document.activeElement?.matches('input:not([type=checkbox], [type=radio], [readonly]), textarea');

export function App() {
  const isOpen = useStudy((state) => state.study !== null);
  useCommand('undo', () => (isTyping() ? document.execCommand('undo') : undo()));
  useCommand('redo', () => (isTyping() ? document.execCommand('redo') : redo()));
  return (
    <>
      {isOpen ? <Sheet /> : <StartScreen />}
      <FileCommands />
      <Notices />
    </>
  );
}
