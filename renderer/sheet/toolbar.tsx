import { ActionIcon, Button, Menu } from '@mantine/core';
import {
  type Icon,
  IconArrowBackUp,
  IconArrowForwardUp,
  IconArrowsSort,
  IconChevronDown,
  IconColumns3,
  IconDownload,
  IconFilter,
  IconMathFunction,
  IconSearch,
  IconTable,
  IconTransform,
} from '@tabler/icons-react';
import { redo, undo, useStudy } from '../store/study';
import { afterEdits } from '../store/turns';
import { type ActionId, runAction } from './actions';
import { ActionItems, type MenuEntries } from './menus';
import { focusGrid } from './sheet-state';

const LOOK = {
  variant: 'subtle',
  color: 'var(--mantine-color-text)',
  size: 'compact-sm',
  fw: 500,
  className: 'sheet-tool',
} as const;

function ToolButton({ icon: Picture, label, action }: { icon: Icon; label: string; action: ActionId }) {
  return (
    <Button {...LOOK} leftSection={<Picture size={16} aria-hidden />} onClick={() => runAction(action)}>
      {label}
    </Button>
  );
}

function ToolMenu({ icon: Picture, label, entries }: { icon: Icon; label: string; entries: MenuEntries }) {
  return (
    <Menu
      position="bottom-start"
      shadow="md"
      returnFocus={false}
      withInitialFocusPlaceholder={false}
      transitionProps={{ duration: 0 }}
    >
      <Menu.Target>
        <Button
          {...LOOK}
          leftSection={<Picture size={16} aria-hidden />}
          rightSection={<IconChevronDown size={12} aria-hidden />}
        >
          {label}
        </Button>
      </Menu.Target>
      <Menu.Dropdown className="sheet-menu">
        <ActionItems entries={entries} before={focusGrid} />
      </Menu.Dropdown>
    </Menu>
  );
}

function HistoryButton({
  icon: Picture,
  verb,
  step,
  act,
}: {
  icon: Icon;
  verb: string;
  step?: string;
  act(): void;
}) {
  const label = step ? `${verb} ${step}` : verb;
  return (
    <ActionIcon
      variant="subtle"
      color={LOOK.color}
      className="sheet-history"
      aria-label={label}
      title={label}
      disabled={!step}
      onClick={() => [act(), focusGrid()]}
    >
      <Picture size={18} aria-hidden />
    </ActionIcon>
  );
}

export function Toolbar() {
  const undone = useStudy(({ past }) => past.at(-1)?.label);
  const redone = useStudy(({ future }) => future.at(-1)?.label);
  return (
    <div className="sheet-toolbar" role="group" aria-label="Sheet tools">
      <HistoryButton icon={IconArrowBackUp} verb="Undo" step={undone} act={() => afterEdits(undo)} />
      <HistoryButton icon={IconArrowForwardUp} verb="Redo" step={redone} act={() => afterEdits(redo)} />
      <ToolMenu
        icon={IconTable}
        label="Rows"
        entries={['insert-rows', 'delete-rows', null, 'fill-down', 'go-to-row']}
      />
      <ToolMenu
        icon={IconColumns3}
        label="Columns"
        entries={['column-settings', null, 'insert-columns', 'delete-columns']}
      />
      <ToolButton icon={IconMathFunction} label="Compute" action="compute" />
      <ToolMenu
        icon={IconTransform}
        label="Prepare"
        entries={['recode', 'bin', 'mark-limits', null, 'wide-to-long', 'long-to-wide']}
      />
      <ToolMenu icon={IconArrowsSort} label="Sort" entries={['sort-ascending', 'sort-descending', 'sort']} />
      <ToolButton icon={IconFilter} label="Filter" action="filter" />
      <ToolButton icon={IconSearch} label="Find" action="find" />
      <ToolMenu icon={IconDownload} label="Export data" entries={['export-csv', 'export-xlsx']} />
    </div>
  );
}
