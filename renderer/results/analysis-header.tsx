import { ActionIcon, Button, Group, Menu, Modal } from '@mantine/core';
import { IconAdjustments, IconDots, IconHelp } from '@tabler/icons-react';
import { useState } from 'react';
import { findAnalysis } from '../../shared/analyses/catalogue';
import type { StudyAnalysis } from '../../shared/project/study';
import { AnalysisHelp } from '../guide/analysis-help';
import { CommittedText } from '../shell/committed-text';
import { addAnalysis, changeAnalysis, removeAnalysis } from '../store/analyses';
import { notify } from '../store/notices';
import { editAnalysis, useWizard } from '../wizard/state';

export function AnalysisHeader({ analysis }: { analysis: StudyAnalysis }) {
  const { key, title, note, options, result } = analysis;
  const definition = findAnalysis(analysis.analysis);
  const isEditing = useWizard(({ editing }) => editing?.key === key);
  const [isHelpOpen, setHelpOpen] = useState(false);

  function remove() {
    removeAnalysis(key);
    notify('The analysis is deleted. Edit > Undo brings it back.');
  }

  return (
    <div>
      <Group gap={6} wrap="nowrap" align="flex-start">
        <CommittedText
          className="title-input analysis-title"
          variant="unstyled"
          flex={1}
          aria-label="Analysis title"
          value={title}
          onCommit={(next) => next.trim() && changeAnalysis('rename analysis', key, { title: next.trim() })}
        />
        {!isEditing && (
          <Button
            size="xs"
            variant="default"
            leftSection={<IconAdjustments size={15} />}
            onClick={() => editAnalysis(key)}
          >
            Edit options
          </Button>
        )}
        <ActionIcon
          variant="default"
          size={30}
          aria-label="Help for this analysis"
          onClick={() => setHelpOpen(true)}
        >
          <IconHelp size={17} />
        </ActionIcon>
        <Menu position="bottom-end" shadow="md">
          <Menu.Target>
            <ActionIcon variant="default" size={30} aria-label="More for this analysis">
              <IconDots size={17} />
            </ActionIcon>
          </Menu.Target>
          <Menu.Dropdown>
            {note === undefined && (
              <Menu.Item onClick={() => changeAnalysis('add note', key, { note: '' })}>Add a note</Menu.Item>
            )}
            <Menu.Item onClick={() => editAnalysis(addAnalysis(definition.id, title, options))}>
              Duplicate
            </Menu.Item>
            <Menu.Item onClick={remove}>Delete</Menu.Item>
          </Menu.Dropdown>
        </Menu>
      </Group>
      {note !== undefined && (
        <CommittedText
          multiline
          mt={4}
          aria-label="Your note"
          placeholder="Your note, printed in the report"
          value={note}
          onCommit={(next) => changeAnalysis('edit note', key, { note: next })}
        />
      )}
      <Modal opened={isHelpOpen} onClose={() => setHelpOpen(false)} title={definition.title} size="lg">
        <AnalysisHelp definition={definition} figures={result?.figures} />
      </Modal>
    </div>
  );
}
