import type { ColumnResizedEvent, GridApi } from 'ag-grid-community';
import { AgGridReact } from 'ag-grid-react';
import { useEffect, useMemo, useState } from 'react';
import { useStudy } from '../store/study';
import { useView } from '../store/view';
import { CellEditor } from './cell-editor';
import { GRID_OPTIONS, MODULES, columnDefinitions } from './grid-options';
import { onGridKey } from './keyboard';
import { onGridContextMenu, onGridDoubleClick, onGridHover, onGridMouseDown } from './pointer';
import { currentTable, gridSize, useSheet } from './sheet-state';
import { showColumn } from './staggered-rows';

function reveal(api: GridApi, position?: 'middle'): void {
  const { row, column } = useSheet.getState().target;
  if (api.isDestroyed() || useView.getState().tab !== 'data') return;
  if (row !== undefined && row < gridSize(currentTable()).rows) api.ensureIndexVisible(row, position);
  if (column !== undefined) showColumn(api, String(column));
}

/** Redraws the cells in view when the data or the selection change, and scrolls to where the user has gone. */
function followStores(api: GridApi): () => void {
  const resize = () => api.setRowCount(gridSize(currentTable()).rows, true);
  resize();
  reveal(api, 'middle');
  const stops = [
    useStudy.subscribe(({ study }, before) => {
      if (study?.table === before.study?.table) return;
      if (study?.table.rowCount !== before.study?.table.rowCount) resize();
      api.refreshCells();
    }),
    useSheet.subscribe(({ selection, target, awaited }, before) => {
      if (target !== before.target) reveal(api);
      if (selection !== before.selection || awaited !== before.awaited) api.refreshCells();
    }),
    useView.subscribe(({ selectedRows, tab }, before) => {
      if (selectedRows !== before.selectedRows) api.refreshCells();
      // A hidden grid has no height to scroll in, so this waits until it has been laid out.
      if (tab !== before.tab) requestAnimationFrame(() => requestAnimationFrame(() => reveal(api, 'middle')));
    }),
  ];
  return () => stops.forEach((stop) => stop());
}

/** All that the widths and number of columns depend on. Editing a cell leaves it, and so the layout, as it is. */
function layoutKey(): string {
  const { columns, rowCount } = currentTable();
  return JSON.stringify([String(rowCount).length, columns.map(({ name, type, unit }) => [name, type, unit])]);
}

export function Grid() {
  const [api, setApi] = useState<GridApi>();
  const [widths] = useState(() => new Map<string, number>());
  const layout = useStudy(layoutKey);
  const columnDefs = useMemo(
    () => (layout ? columnDefinitions(currentTable(), widths) : []),
    [layout, widths],
  );
  useEffect(() => api && followStores(api), [api]);

  function rememberWidth({ column, finished, source }: ColumnResizedEvent) {
    const resized = column && currentTable().columns[Number(column.getColId())];
    if (resized && finished && source === 'uiColumnResized')
      widths.set(resized.name, column.getActualWidth());
  }

  return (
    <div className="sheet-body">
      <div
        className="sheet-grid"
        role="application"
        aria-roledescription="spreadsheet"
        aria-label="Data sheet"
        aria-description="Arrow keys move, typing edits, Shift+F10 opens the menu, and F6 leaves the sheet."
        tabIndex={0}
        onKeyDown={onGridKey}
        onMouseDown={onGridMouseDown}
        onMouseOver={onGridHover}
        onDoubleClick={onGridDoubleClick}
        onContextMenu={onGridContextMenu}
      >
        <AgGridReact
          modules={MODULES}
          gridOptions={GRID_OPTIONS}
          columnDefs={columnDefs}
          onGridReady={(event) => setApi(event.api)}
          onColumnResized={rememberWidth}
        />
      </div>
      <CellEditor />
    </div>
  );
}
