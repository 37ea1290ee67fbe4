/**
 * AG Grid draws and scrolls the cells. Its rows carry no data: each cell reads the table by index as it is drawn,
 * so a million rows cost no more than a hundred.
 */
import {
  type CellClassParams,
  CellStyleModule,
  type ColDef,
  ColumnApiModule,
  type GridOptions,
  InfiniteRowModelModule,
  RenderApiModule,
  RowApiModule,
  ScrollApiModule,
  themeQuartz,
} from 'ag-grid-community';
import type { Column, Table } from '../../shared/data/table';
import { useView } from '../store/view';
import { fittingWidth, shownText } from './cell-display';
import { ColumnHeader } from './column-header';
import { awaitedText, currentTable, gridSize, selectedRange, useSheet } from './sheet-state';
import { STAGGERED_ROWS } from './staggered-rows';

export const ROW_HEIGHT = 26;
export const HEADER_HEIGHT = 44;

/** The id of the column of row numbers. Every other column's id is its index. */
export const ROW_NUMBERS = 'row';

export const MODULES = [
  InfiniteRowModelModule,
  CellStyleModule,
  ColumnApiModule,
  RenderApiModule,
  RowApiModule,
  ScrollApiModule,
];

const LINE = { color: 'var(--line)' };

const theme = themeQuartz.withParams({
  accentColor: 'var(--sheet-accent)',
  backgroundColor: 'var(--mantine-color-body)',
  foregroundColor: 'var(--mantine-color-text)',
  headerBackgroundColor: 'var(--panel)',
  browserColorScheme: 'inherit',
  fontFamily: 'inherit',
  dataFontSize: 13,
  cellHorizontalPadding: 8,
  rowBorder: LINE,
  columnBorder: LINE,
  headerRowBorder: LINE,
  headerColumnBorder: LINE,
  pinnedColumnBorder: LINE,
  headerColumnResizeHandleColor: 'transparent',
  wrapperBorder: false,
  wrapperBorderRadius: 0,
});

const highlightedSets = new WeakMap<number[], Set<number>>();

function isHighlighted(row: number): boolean {
  const { selectedRows } = useView.getState();
  if (!highlightedSets.has(selectedRows)) highlightedSets.set(selectedRows, new Set(selectedRows));
  return highlightedSets.get(selectedRows)!.has(row + 1);
}

const ROW_RULES = {
  'sheet-highlighted': ({ rowIndex }: CellClassParams) => isHighlighted(rowIndex),
  'sheet-filtered': ({ rowIndex }: CellClassParams) => currentTable().filter?.keep[rowIndex] === 0,
};

function isInSelectedRows(row: number): boolean {
  const { top, bottom } = selectedRange();
  return row >= top && row <= bottom;
}

const indexOf = ({ colDef }: { colDef: ColDef }) => Number(colDef.colId);

const cellRule = (holds: (column: Column, row: number) => unknown) => (cell: CellClassParams) => {
  const column = currentTable().columns[indexOf(cell)];
  return !!column && !!holds(column, cell.rowIndex);
};

const dataColumn: ColDef = {
  headerComponent: ColumnHeader,
  minWidth: 48,
  valueGetter: (cell) => {
    const { columns, rowCount } = currentTable();
    const [column, row] = [columns[indexOf(cell)], cell.node?.rowIndex ?? rowCount];
    return (
      awaitedText({ row, column: indexOf(cell) }) ?? (column && row < rowCount ? shownText(column, row) : '')
    );
  },
  cellClassRules: {
    ...ROW_RULES,
    'sheet-number': cellRule(({ levels }) => !levels),
    'sheet-computed': cellRule(({ formula }) => formula),
    'sheet-limit': cellRule(({ censoring }, row) => censoring?.[row]),
    'sheet-misfit': cellRule(({ misfits }, row) => misfits?.has(row)),
    'sheet-coded': cellRule(({ coded }, row) => coded?.has(row)),
    'sheet-selected': (cell) => {
      const { left, right } = selectedRange();
      return indexOf(cell) >= left && indexOf(cell) <= right && isInSelectedRows(cell.rowIndex);
    },
    'sheet-active': (cell) => {
      const { active } = useSheet.getState().selection;
      return active.row === cell.rowIndex && active.column === indexOf(cell);
    },
  },
};

/** @param widths Those that the user has set, by column name. */
export function columnDefinitions(table: Table, widths: ReadonlyMap<string, number>): ColDef[] {
  const size = gridSize(table);
  const rowNumbers: ColDef = {
    colId: ROW_NUMBERS,
    headerName: 'Row',
    pinned: 'left',
    width: Math.max(52, 22 + 8.5 * String(size.rows).length),
    resizable: false,
    cellClass: 'sheet-row-number',
    headerClass: 'sheet-corner',
    valueGetter: ({ node }) => (node?.rowIndex ?? 0) + 1,
    cellClassRules: {
      ...ROW_RULES,
      'sheet-selected': ({ rowIndex }) => isInSelectedRows(rowIndex),
      'sheet-spare': ({ rowIndex }) => rowIndex >= currentTable().rowCount,
    },
  };
  const columns = Array.from({ length: size.columns }, (_, index) => {
    const column = table.columns[index];
    return {
      ...dataColumn,
      colId: String(index),
      width: widths.get(column?.name) ?? fittingWidth(column),
      headerComponentParams: { index },
    };
  });
  return [rowNumbers, ...columns];
}

/** Selection, editing and the keyboard are the sheet's own, since ranges are not in AG Grid Community. */
export const GRID_OPTIONS: GridOptions = {
  ...STAGGERED_ROWS,
  theme,
  rowModelType: 'infinite',
  datasource: {
    getRows: ({ startRow, endRow, successCallback }) =>
      successCallback(new Array(endRow - startRow).fill(true), gridSize(currentTable()).rows),
  },
  maxBlocksInCache: 10,
  rowHeight: ROW_HEIGHT,
  headerHeight: HEADER_HEIGHT,
  rowBuffer: 2,
  defaultColDef: { sortable: false, suppressMovable: true, cellDataType: false },
  animateRows: false,
  suppressCellFocus: true,
  suppressHeaderFocus: true,
  suppressRowHoverHighlight: true,
  suppressColumnMoveAnimation: true,
  suppressScrollOnNewData: true,
};
