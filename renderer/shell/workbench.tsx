/** The one window: analyses on the left, Data and Results in the centre, the wizard beside them. */
import { Tabs } from '@mantine/core';
import { IconChartDots, IconTable } from '@tabler/icons-react';
import { useCommand } from '../commands';
import { AnalysisPicker } from '../guide/analysis-picker';
import { GuideDialog } from '../guide/guide-dialog';
import { ReportCommands } from '../report/report-commands';
import { ResultsPane } from '../results/results-pane';
import { Sheet } from '../sheet/sheet';
import { useView } from '../store/view';
import { useWizard } from '../wizard/state';
import { Wizard } from '../wizard/wizard';
import { Boundary } from './boundary';
import { Sidebar } from './sidebar';

export function Workbench() {
  const tab = useView((state) => state.tab);
  const editing = useWizard((state) => state.editing);
  useCommand('show-data', () => useView.setState({ tab: 'data' }));
  useCommand('show-results', () => useView.setState({ tab: 'results' }));
  return (
    <div className="workbench">
      <Sidebar />
      <Tabs
        className="centre"
        renderRoot={(props) => <main {...props} />}
        value={tab}
        onChange={(value) => useView.setState({ tab: value as typeof tab })}
        keepMountedMode="display-none"
      >
        <Tabs.List>
          <Tabs.Tab value="data" leftSection={<IconTable size={16} />}>
            Data
          </Tabs.Tab>
          <Tabs.Tab value="results" leftSection={<IconChartDots size={16} />}>
            Results
          </Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value="data" className="centre-panel">
          <Boundary what="the sheet">
            <Sheet />
          </Boundary>
        </Tabs.Panel>
        <Tabs.Panel value="results" className="centre-panel">
          <ResultsPane />
        </Tabs.Panel>
      </Tabs>
      {editing && (
        <Boundary key={editing.analysis} what="the wizard">
          <Wizard editing={editing} />
        </Boundary>
      )}
      <AnalysisPicker />
      <GuideDialog />
      <ReportCommands />
    </div>
  );
}
