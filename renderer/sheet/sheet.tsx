import './sheet.css';
import { useEffect } from 'react';
import { useCommand } from '../commands';
import { useView } from '../store/view';
import { ACTIONS, type ActionId, runAction, runMenuAction } from './actions';
import { Advice } from './advice';
import { Dialogs } from './dialogs/dialogs';
import { followHistory } from './editing';
import { FindBar } from './find-bar';
import { Grid } from './grid';
import { ContextMenu } from './menus';
import { areOwnRows, focusGrid, selectWhole, useSheet } from './sheet-state';
import { StatusBar } from './status-bar';
import { Toolbar } from './toolbar';

const EDIT_EVENTS: Record<string, () => void> = {
  copy: () => runAction('copy-cells'),
  cut: () => runAction('cut-cells'),
  paste: () => runAction('paste-cells'),
  selectstart: () => selectWhole('all'),
};

/** The Edit menu's own Cut, Copy, Paste and Select All arrive as events of the page. */
function followEditMenu(): () => void {
  const listening = new AbortController();
  for (const [name, act] of Object.entries(EDIT_EVENTS)) {
    const listener = (event: Event) => {
      if (
        !document.activeElement?.matches('.sheet-grid') ||
        (name === 'selectstart' && event.target !== document.body)
      )
        return;
      event.preventDefault();
      act();
    };
    document.addEventListener(name, listener, listening);
  }
  return () => listening.abort();
}

/** Goes to the first of the rows that were chosen in a plot. */
function followHighlight(): () => void {
  return useView.subscribe(({ selectedRows }, before) => {
    if (selectedRows === before.selectedRows || selectedRows.length === 0 || areOwnRows(selectedRows)) return;
    const active = { row: selectedRows[0] - 1, column: useSheet.getState().selection.active.column };
    useSheet.setState({ selection: { active, corner: active }, target: { row: active.row } });
  });
}

function Command({ id }: { id: ActionId }) {
  useCommand(id, () => runMenuAction(id));
  return null;
}

export function Sheet() {
  const finding = useSheet((state) => state.finding);
  useEffect(() => {
    const stops = [followHistory(), followEditMenu(), followHighlight()];
    focusGrid();
    return () => stops.forEach((stop) => stop());
  }, []);
  return (
    <div className="sheet">
      <Toolbar />
      {finding > 0 && <FindBar requests={finding} />}
      <Advice />
      <Grid />
      <StatusBar />
      <ContextMenu />
      <Dialogs />
      {(Object.keys(ACTIONS) as ActionId[]).map((id) => (
        <Command key={id} id={id} />
      ))}
    </div>
  );
}
