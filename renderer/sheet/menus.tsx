import { Menu, Portal, Text } from '@mantine/core';
import { ACTIONS, type Action, type ActionId, isAvailable, runAction } from './actions';
import { closeOverlay } from './navigation';
import { useSheet } from './sheet-state';

/** Actions, with null for a dividing line. */
export type MenuEntries = (ActionId | null)[];

const CONTROL_KEY = navigator.userAgent.includes('Mac') ? '⌘' : 'Ctrl+';

export function ActionItems({ entries, before }: { entries: MenuEntries; before(): void }) {
  return entries.map((id, k) => {
    if (!id) return <Menu.Divider key={k} />;
    const { label, keys }: Action = ACTIONS[id];
    const hint = keys && (
      <Text span size="xs" c="dimmed" pl="md">
        {keys.replace('Ctrl+', CONTROL_KEY)}
      </Text>
    );
    return (
      <Menu.Item
        key={id}
        py={4}
        disabled={!isAvailable(id)}
        rightSection={hint}
        onClick={() => [before(), runAction(id)]}
      >
        {typeof label === 'string' ? label : label()}
      </Menu.Item>
    );
  });
}

const CLIPBOARD: MenuEntries = ['cut-cells', 'copy-cells', 'copy-with-names', 'paste-cells', 'clear-cells'];
const ROWS: MenuEntries = ['insert-rows', 'delete-rows'];
const COLUMNS: MenuEntries = ['insert-columns', 'delete-columns'];
const SORTS: MenuEntries = ['sort-ascending', 'sort-descending'];

const CONTEXT_ENTRIES: Record<string, MenuEntries> = {
  rows: [...CLIPBOARD, null, ...ROWS],
  columns: [
    'column-settings',
    'recode',
    'bin',
    null,
    ...SORTS,
    'filter',
    null,
    ...COLUMNS,
    null,
    ...CLIPBOARD,
  ],
  cells: [...CLIPBOARD, 'fill-down', null, ...ROWS, ...COLUMNS, null, ...SORTS, 'column-settings'],
};

const close = () => closeOverlay({ menu: undefined });

export function ContextMenu() {
  const menu = useSheet((state) => state.menu);
  if (!menu) return null;
  const { whole = 'cells' } = useSheet.getState().selection;
  return (
    <Portal>
      <Menu
        key={`${menu.x} ${menu.y}`}
        opened
        onClose={close}
        closeOnItemClick={false}
        // Not on a key, or the key that opens the menu would close it.
        clickOutsideEvents={['mousedown', 'touchstart']}
        position="right-start"
        offset={2}
        shadow="md"
        returnFocus={false}
        withInitialFocusPlaceholder={false}
        transitionProps={{ duration: 0 }}
      >
        <Menu.Target>
          <button
            type="button"
            className="sheet-menu-anchor"
            tabIndex={-1}
            aria-label="Sheet menu"
            style={{ left: menu.x, top: menu.y }}
          />
        </Menu.Target>
        <Menu.Dropdown className="sheet-menu">
          <ActionItems entries={CONTEXT_ENTRIES[whole] ?? CONTEXT_ENTRIES.cells} before={close} />
        </Menu.Dropdown>
      </Menu>
    </Portal>
  );
}
