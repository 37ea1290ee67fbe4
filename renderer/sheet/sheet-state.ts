/** Where the user is in the sheet. None of it is saved. */
import { create } from 'zustand';
import type { CellRange } from '../../shared/data/edits/edit';
import type { CellPlace } from '../../shared/data/edits/find';
import { MAX_COLUMNS, MAX_ROWS } from '../../shared/data/limits';
import { type Column, EMPTY_TABLE, type Table } from '../../shared/data/table';
import { useStudy } from '../store/study';
import { selectRows, useView } from '../store/view';

export interface Selection {
  /** The cell that typing goes into. */
  active: CellPlace;
  /** The opposite corner, which Shift and dragging move. */
  corner: CellPlace;
  whole?: 'rows' | 'columns' | 'all';
}

export type DialogName =
  | 'column-settings'
  | 'compute'
  | 'edit-formula'
  | 'recode'
  | 'bin'
  | 'mark-limits'
  | 'sort'
  | 'filter'
  | 'go-to-row'
  | 'wide-to-long'
  | 'long-to-wide';

interface SheetState {
  selection: Selection;
  /** The cell to bring into view; a new object asks again. */
  target: Partial<CellPlace>;
  /** While typing began with a key and not with F2, the arrows leave the cell. */
  editing?: { text: string; arrowsLeave: boolean };
  dialog?: DialogName;
  menu?: { x: number; y: number };
  /** Counts the requests for the find bar; 0 while it is closed. */
  finding: number;
  /** The label of a long edit that is under way. */
  busy?: string;
  /** Texts that were typed and are not in the table yet. Their cells show them meanwhile. */
  awaited: (CellPlace & { text: string })[];
}

/** Empty rows and columns to type into. */
const SPARE_ROWS = 50;
const SPARE_COLUMNS = 3;
const FEWEST_COLUMNS = 12;

const ORIGIN = { row: 0, column: 0 };
export const INITIAL_SHEET: SheetState = {
  selection: { active: ORIGIN, corner: ORIGIN },
  target: ORIGIN,
  finding: 0,
  awaited: [],
};

export const useSheet = create<SheetState>(() => INITIAL_SHEET);

export const useTable = () => useStudy(({ study }) => study?.table ?? EMPTY_TABLE);
export const currentTable = () => useStudy.getState().study?.table ?? EMPTY_TABLE;
export const activeColumn = (): Column | undefined =>
  currentTable().columns[useSheet.getState().selection.active.column];

export const awaitedText = ({ row, column }: CellPlace) =>
  useSheet.getState().awaited.findLast((typed) => typed.row === row && typed.column === column)?.text;

export function gridSize({ rowCount, columns }: Table): { rows: number; columns: number } {
  return {
    rows: Math.min(MAX_ROWS, rowCount + SPARE_ROWS),
    columns: Math.min(MAX_COLUMNS, Math.max(FEWEST_COLUMNS, columns.length + SPARE_COLUMNS)),
  };
}

/** Whole rows and columns end where the data do. */
export function rangeOf({ active, corner, whole }: Selection, table: Table): CellRange {
  const [allRows, allColumns] = [whole === 'columns' || whole === 'all', whole === 'rows' || whole === 'all'];
  return {
    top: allRows ? 0 : Math.min(active.row, corner.row),
    bottom: allRows ? Math.max(0, table.rowCount - 1) : Math.max(active.row, corner.row),
    left: allColumns ? 0 : Math.min(active.column, corner.column),
    right: allColumns ? Math.max(0, table.columns.length - 1) : Math.max(active.column, corner.column),
  };
}

export const selectedRange = () => rangeOf(useSheet.getState().selection, currentTable());

function withinGrid({ row, column }: CellPlace): CellPlace {
  const size = gridSize(currentTable());
  return {
    row: Math.max(0, Math.min(size.rows - 1, row)),
    column: Math.max(0, Math.min(size.columns - 1, column)),
  };
}

/** The highlighted rows, if the sheet chose them. Those go when the selection moves on; rows chosen in a plot stay. */
let ownRows: number[] | undefined;

export const areOwnRows = (rows: number[]) => rows === ownRows;

export function highlightRows(rows: number[]): void {
  selectRows((ownRows = rows));
}

export function select(active: CellPlace, corner = active, whole?: Selection['whole']): void {
  const selection = { active: withinGrid(active), corner: withinGrid(corner), whole };
  const { row, column } = selection.corner;
  useSheet.setState({
    selection,
    target:
      whole === 'all' ? {} : whole === 'rows' ? { row } : whole === 'columns' ? { column } : { row, column },
  });
  if (whole === 'rows') {
    const { top, bottom } = selectedRange();
    highlightRows(
      Array.from({ length: Math.min(bottom + 1, currentTable().rowCount) - top }, (_, k) => top + k + 1),
    );
  } else if (ownRows?.length && areOwnRows(useView.getState().selectedRows)) highlightRows([]);
}

export function extendSelection(corner: CellPlace): void {
  const { active, whole } = useSheet.getState().selection;
  select(active, corner, whole === 'all' ? undefined : whole);
}

export function selectWhole(whole: Selection['whole']): void {
  const { active, corner } = useSheet.getState().selection;
  select(active, corner, whole);
}

export function focusGrid(): void {
  document.querySelector<HTMLElement>('.sheet-grid')?.focus({ preventScroll: true });
}
