/**
 * After a long jump every cell in view is new, and making them all in one frame is a visible pause. Rows past a
 * frame's allowance are first drawn empty, as full-width rows, and get their cells in the frames that follow.
 */
import type { GridApi, GridOptions, IRowNode } from 'ag-grid-community';

/** This many take about 25 ms on a slow computer. */
const CELLS_A_FRAME = 130;

/** By row index. The grid asks about a row again when its block is loaded, and must get the same answer. */
const drawn = new Set<number>();
const waiting = new Map<number, IRowNode>();
let cellsMade = 0;

function startFrame(api: GridApi): void {
  cellsMade = 0;
  const rowNodes = [...waiting.values()];
  waiting.clear();
  if (rowNodes.length > 0 && !api.isDestroyed()) api.redrawRows({ rowNodes });
}

export const STAGGERED_ROWS: GridOptions = {
  fullWidthCellRenderer: () => null,
  isFullWidthRow({ api, rowNode }) {
    const row = rowNode.rowIndex!;
    if (drawn.has(row)) return false;
    if (waiting.has(row) || cellsMade >= CELLS_A_FRAME) {
      waiting.set(row, rowNode);
      return true;
    }
    if (cellsMade === 0) requestAnimationFrame(() => setTimeout(startFrame, 0, api));
    cellsMade += Math.max(1, api.getAllDisplayedVirtualColumns().length);
    drawn.add(row);
    return false;
  },
  onViewportChanged({ firstRow, lastRow }) {
    for (const row of drawn) if (row < firstRow || row > lastRow) drawn.delete(row);
  },
  onGridPreDestroyed: () => [drawn, waiting].forEach((rows) => rows.clear()),
};

/** Scrolls to a column. One far from those in view makes every cell new, so the rows are then staggered too. */
export function showColumn(api: GridApi, id: string): void {
  const isNear = api.getAllDisplayedVirtualColumns().some((column) => column.getColId() === id);
  api.ensureColumnVisible(id);
  if (isNear) return;
  drawn.clear();
  api.redrawRows();
}
