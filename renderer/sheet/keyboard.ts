/** The sheet's keys, as Excel has them. */
import type { KeyboardEvent } from 'react';
import type { CellPlace } from '../../shared/data/edits/find';
import { selectRows } from '../store/view';
import { type ActionId, runAction } from './actions';
import { HEADER_HEIGHT, ROW_HEIGHT } from './grid-options';
import { ARROWS, advance, edgeOfRun, openMenuAtActiveCell, shifted, startTyping } from './navigation';
import { currentTable, extendSelection, select, selectWhole, useSheet } from './sheet-state';

const CONTROL_ACTIONS: Record<string, ActionId> = {
  c: 'copy-cells',
  x: 'cut-cells',
  v: 'paste-cells',
  d: 'fill-down',
  f: 'find',
  h: 'find',
  g: 'go-to-row',
};

function destination(
  { key, ctrlKey, metaKey, currentTarget }: KeyboardEvent,
  from: CellPlace,
): CellPlace | undefined {
  const { rowCount, columns } = currentTable();
  const isFar = ctrlKey || metaKey;
  if (key in ARROWS) return isFar ? edgeOfRun(from, ARROWS[key]) : shifted(from, ARROWS[key]);
  if (key === 'Home') return { row: isFar ? 0 : from.row, column: 0 };
  if (key === 'End') return { row: isFar ? rowCount - 1 : from.row, column: columns.length - 1 };
  if (key !== 'PageDown' && key !== 'PageUp') return undefined;
  const page = Math.max(1, Math.floor((currentTarget.clientHeight - HEADER_HEIGHT) / ROW_HEIGHT) - 1);
  return shifted(from, [key === 'PageDown' ? page : -page, 0]);
}

/** What the key does, or undefined if it is not the sheet's. */
function meaning(event: KeyboardEvent): (() => void) | undefined {
  const { key, shiftKey, altKey } = event;
  const control = (event.ctrlKey || event.metaKey) && !altKey;
  const { active, corner } = useSheet.getState().selection;
  const place = destination(event, shiftKey ? corner : active);
  if (place) return () => (shiftKey ? extendSelection(place) : select(place));
  if (key === ' ' && (control || shiftKey))
    return () => selectWhole(!control ? 'rows' : shiftKey ? 'all' : 'columns');
  if (control) {
    const action = shiftKey ? undefined : CONTROL_ACTIONS[key.toLowerCase()];
    return action
      ? () => runAction(action)
      : key.toLowerCase() === 'a'
        ? () => selectWhole('all')
        : undefined;
  }
  if (key === 'Enter' && altKey) return () => runAction('column-settings');
  // From the first column, Shift+Tab leaves the sheet as it would any control.
  if (key === 'Enter' || (key === 'Tab' && !(shiftKey && active.column === 0)))
    return () => advance(key, shiftKey);
  if (key === 'F2') return () => startTyping(true);
  if (key === 'F6')
    return () => document.querySelector<HTMLElement>('.sheet-toolbar button:enabled')?.focus();
  if (key === 'Delete' || key === 'Backspace') return () => runAction('clear-cells');
  if (key === 'ContextMenu' || (key === 'F10' && shiftKey)) return openMenuAtActiveCell;
  return key === 'Escape' ? () => [select(active), selectRows([])] : undefined;
}

export function onGridKey(event: KeyboardEvent): void {
  const act = meaning(event);
  if (act) {
    event.preventDefault();
    return act();
  }
  const { key, ctrlKey, altKey, metaKey } = event;
  // Windows reports AltGr as Ctrl with Alt. Dead keys and input methods compose their character in the editor.
  const isShortcut = metaKey || (ctrlKey && !altKey) || (altKey && !ctrlKey && /^[a-z]$/i.test(key));
  if (!isShortcut && ([...key].length === 1 || key === 'Dead' || key === 'Process')) startTyping(false);
}
