/** The searchable catalogue. */
import './guide.css';
import { Button, Group, Modal, Stack, Text, TextInput, Title } from '@mantine/core';
import { IconCompass, IconSearch } from '@tabler/icons-react';
import { useState } from 'react';
import { FAMILIES } from '../../shared/analyses/frame/definition';
import { MENU, type MenuEntry, searchMenu } from '../../shared/analyses/guide/search';
import { runCommand, useCommand } from '../commands';
import { Fold } from '../shell/fold';
import { beginAnalysis } from '../wizard/state';
import { Card } from './card';

function Catalogue({ close }: { close(): void }) {
  const [query, setQuery] = useState('');
  const found = query.trim() ? searchMenu(query) : null;

  function choose({ analysis, title, options }: MenuEntry) {
    close();
    beginAnalysis(analysis, { title, draft: options });
  }

  const cards = (entries: MenuEntry[]) => (
    <div className="cards">
      {entries.map((entry) => (
        <Card
          key={entry.title}
          title={entry.title}
          detail={entry.question}
          data-analysis={entry.analysis}
          onClick={() => choose(entry)}
        />
      ))}
    </div>
  );

  const families = Object.entries(FAMILIES).map(([family, title]) => {
    const [usual, more] = [false, true].map((specialised) =>
      MENU.filter((entry) => entry.family === family && entry.specialised === specialised),
    );
    return (
      usual.length + more.length > 0 && (
        <Stack key={family} gap={6}>
          <Title order={3} size="h6">
            {title}
          </Title>
          {usual.length > 0 && cards(usual)}
          {more.length > 0 && <Fold title={`${more.length} specialised`}>{cards(more)}</Fold>}
        </Stack>
      )
    );
  });

  return (
    <Stack>
      <Group wrap="nowrap">
        <TextInput
          data-autofocus
          flex={1}
          aria-label="Search analyses"
          placeholder="Search: Wilcoxon, centile, Tobit, EC50…"
          leftSection={<IconSearch size={16} />}
          value={query}
          onChange={(event) => setQuery(event.currentTarget.value)}
          onKeyDown={(event) => event.key === 'Enter' && found?.length && choose(found[0])}
        />
        <Button
          variant="default"
          leftSection={<IconCompass size={16} />}
          onClick={() => {
            close();
            runCommand('guide');
          }}
        >
          Help me choose
        </Button>
      </Group>
      {found ? cards(found) : families}
      {found?.length === 0 && <Text c="dimmed">Nothing matches. Try fewer words, or Help me choose.</Text>}
    </Stack>
  );
}

export function AnalysisPicker() {
  const [isOpen, setOpen] = useState(false);
  useCommand('new-analysis', () => setOpen(true));
  return (
    isOpen && (
      <Modal opened onClose={() => setOpen(false)} title="New analysis" size="64rem">
        <Catalogue close={() => setOpen(false)} />
      </Modal>
    )
  );
}
