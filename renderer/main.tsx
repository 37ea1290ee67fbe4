import '@fontsource-variable/inter/index.css';
import '@mantine/core/styles.css';
import './shell/shell.css';
import { MantineProvider } from '@mantine/core';
import { createRoot } from 'react-dom/client';
import { App } from './app';
import { bridge } from './bridge';
import { runCommand } from './commands';
import { contrastVariables, theme } from './shell/theme';
import { watchRuns } from './store/runs';
import { watchWizard } from './wizard/state';

bridge.onCommand(({ id, argument }) => runCommand(id, argument));
watchRuns();
watchWizard();

createRoot(document.getElementById('root')!).render(
  <MantineProvider theme={theme} defaultColorScheme="auto" cssVariablesResolver={contrastVariables}>
    <App />
  </MantineProvider>,
);
