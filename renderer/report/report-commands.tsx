/** The report's dialog with its preview, and the export commands. */
import './report.css';
import { Button, Group, Modal } from '@mantine/core';
import { useEffect, useState } from 'react';
import { useCommand } from '../commands';
import { useStudy } from '../store/study';
import { buildHtml, exportReport } from './export-report';
import { ReportSettingsForm } from './report-settings';

function ReportEditor() {
  const study = useStudy((state) => state.study!);
  const [html, setHtml] = useState('');
  useEffect(() => {
    const abandoned = new AbortController();
    // The preview cannot navigate, so its contents are not links.
    void buildHtml(study, abandoned.signal).then(
      (page) => abandoned.signal.aborted || setHtml(page.replace(/ href="#part-\d+"/g, '')),
    );
    return () => abandoned.abort();
  }, [study]);
  return (
    <div className="report-editor">
      <div className="report-settings">
        <ReportSettingsForm study={study} />
      </div>
      <iframe title="Preview of the report" sandbox="" srcDoc={html} />
      <Group className="report-actions" justify="flex-end" gap="xs">
        <Button variant="default" onClick={() => exportReport('html')}>
          Save as web page
        </Button>
        <Button variant="default" onClick={() => exportReport('docx')}>
          Save as Word
        </Button>
        <Button onClick={() => exportReport('pdf')}>Save as PDF</Button>
      </Group>
    </div>
  );
}

export function ReportCommands() {
  const [isOpen, setOpen] = useState(false);
  useCommand('report', () => setOpen(true));
  useCommand('export-pdf', () => void exportReport('pdf'));
  useCommand('export-word', () => void exportReport('docx'));
  useCommand('export-html', () => void exportReport('html'));
  return (
    <Modal opened={isOpen} onClose={() => setOpen(false)} title="Report" size="76rem" yOffset="2vh">
      <ReportEditor />
    </Modal>
  );
}
