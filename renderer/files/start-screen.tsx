/** What the window shows while no study is open. */
import './start-screen.css';
import { Alert, Button, Group, Stack, Text, Title, UnstyledButton } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { IconClipboard, IconFolderOpen, IconHistory, IconTable } from '@tabler/icons-react';
import { useCallback, useEffect, useState } from 'react';
import icon from '../../assets/icons/icon.svg';
import type { EarlierWork } from '../../main/ipc-contract';
import { bridge } from '../bridge';
import { useCommand } from '../commands';
import { ExampleList } from './example-list';
import { succeeded } from './keeping';
import { chooseAndOpen, openEmpty, openFile, openPasted, useOpening } from './opening';

const WAYS_IN = [
  {
    Icon: IconFolderOpen,
    title: 'Open a file',
    help: 'Excel, CSV, SPSS, Stata, SAS or an Ogive study. Or drop it on this window.',
    open: chooseAndOpen,
  },
  {
    Icon: IconClipboard,
    title: 'Paste from Excel',
    help: 'Copy the cells with their headings, then click here.',
    open: openPasted,
  },
  {
    Icon: IconTable,
    title: 'Start an empty sheet',
    help: 'Type your data in, one row for each patient or visit.',
    open: openEmpty,
  },
];

function Recoverable({ copy, onDiscard }: { copy: EarlierWork['recoverable'][number]; onDiscard(): void }) {
  const when = new Date(copy.time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const discard = async () => succeeded(await bridge.discardRecovery(copy.token)) && onDiscard();
  return (
    <Alert icon={<IconHistory />}>
      <Group>
        <Text size="sm" flex={1} miw="12rem">
          Ogive stopped before the changes to <b>{copy.name}</b> were saved. They were kept on {when}.
        </Text>
        <Button onClick={() => void openFile(copy)}>Recover</Button>
        <Button variant="default" onClick={discard}>
          Discard
        </Button>
      </Group>
    </Alert>
  );
}

function RecentFiles({ files }: { files: EarlierWork['recent'] }) {
  return (
    <Stack component="section" gap="xs" aria-labelledby="start-recent">
      <Title id="start-recent" order={2} size="h5">
        Recent files
      </Title>
      <div className="start-cards">
        {files.map((file) => (
          <UnstyledButton
            key={file.token}
            className="start-card"
            title={file.folder}
            onClick={() => void openFile(file)}
          >
            <Text span size="sm" fw={600} truncate>
              {file.name}
            </Text>
            <Text span size="xs" c="dimmed" truncate>
              {file.folder}
            </Text>
          </UnstyledButton>
        ))}
      </div>
    </Stack>
  );
}

export function StartScreen() {
  const [{ recent, recoverable }, setEarlier] = useState<EarlierWork>({ recent: [], recoverable: [] });
  const refresh = useCallback(
    () => void bridge.earlierWork().then((outcome) => succeeded(outcome) && setEarlier(outcome.value)),
    [],
  );
  useEffect(refresh, [refresh]);
  useCommand('recent-cleared', refresh);
  useWindowEvent('paste', () => useOpening.getState().opening ?? openPasted());
  return (
    <main className="start">
      <Stack gap="lg">
        <Group wrap="nowrap">
          <img src={icon} alt="" width={56} height={56} />
          <div>
            <Title size="h2">Ogive</Title>
            <Text c="dimmed" size="sm">
              Statistics for skewed data, outliers, detection limits and repeated measures. Your data stay on
              this computer.
            </Text>
          </div>
        </Group>
        {recoverable.map((copy) => (
          <Recoverable key={copy.token} copy={copy} onDiscard={refresh} />
        ))}
        <div className="start-cards">
          {WAYS_IN.map(({ Icon, title, help, open }) => (
            <UnstyledButton key={title} className="start-card start-way" onClick={() => void open()}>
              <Icon size={26} stroke={1.6} aria-hidden />
              <Text span fw={600}>
                {title}
              </Text>
              <Text span size="xs" c="dimmed">
                {help}
              </Text>
            </UnstyledButton>
          ))}
        </div>
        {recent.length > 0 && <RecentFiles files={recent} />}
        <ExampleList />
      </Stack>
    </main>
  );
}
