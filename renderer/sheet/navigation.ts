/** Moving about the sheet, and starting and ending the typing in a cell. */
import { flushSync } from 'react-dom';
import { refuseComputed } from '../../shared/data/edits/edit';
import { typedText } from '../../shared/data/edits/entries';
import type { CellPlace } from '../../shared/data/edits/find';
import { edit, reportRefusal, showNotes } from './editing';
import { activeColumn, awaitedText, currentTable, focusGrid, select, useSheet } from './sheet-state';

export type Direction = readonly [down: number, across: number];

export const ARROWS: Record<string, Direction> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

export const shifted = ({ row, column }: CellPlace, [down, across]: Direction) => ({
  row: row + down,
  column: column + across,
});

/** Where Ctrl and an arrow lead: to the end of this run of filled cells, or else to the start of the next. */
export function edgeOfRun(from: CellPlace, [down, across]: Direction): CellPlace {
  const { rowCount, columns } = currentTable();
  let [row, column] = [
    Math.min(from.row, down < 0 ? rowCount : Infinity),
    Math.min(from.column, across < 0 ? columns.length : Infinity),
  ];
  const isFilled = (i: number, j: number) =>
    !Number.isNaN(columns[j]?.values[i] ?? NaN) || !!columns[j]?.misfits?.has(i);
  const canStep = () =>
    down
      ? row + down >= 0 && row + down < rowCount
      : column + across >= 0 && column + across < columns.length;
  const isInRun = isFilled(row, column) && isFilled(row + down, column + across);
  while (canStep() && (!isInRun || isFilled(row + down, column + across))) {
    row += down;
    column += across;
    if (!isInRun && isFilled(row, column)) break;
  }
  return { row, column };
}

/** A run of Tabs along a row, which Enter ends by going back to its first column. */
let tabRun: { firstColumn: number; end: CellPlace } | undefined;

export function advance(key: 'Enter' | 'Tab', backwards: boolean): void {
  const { active } = useSheet.getState().selection;
  const firstColumn = tabRun?.end === active ? tabRun.firstColumn : active.column;
  const step = backwards ? -1 : 1;
  select(key === 'Tab' ? shifted(active, [0, step]) : { row: active.row + step, column: firstColumn });
  tabRun = key === 'Tab' ? { firstColumn, end: useSheet.getState().selection.active } : undefined;
}

function activeText(): string {
  const [column, { active }] = [activeColumn(), useSheet.getState().selection];
  return (
    awaitedText(active) ?? (column && active.row < column.values.length ? typedText(column, active.row) : '')
  );
}

/** The editor has the focus on return, so that the key being pressed lands in it. */
export function startTyping(keepText: boolean): void {
  const column = activeColumn();
  if (column?.formula !== undefined && keepText) return useSheet.setState({ dialog: 'edit-formula' });
  try {
    if (column) refuseComputed(column);
  } catch (error) {
    return reportRefusal(error);
  }
  useSheet.setState(({ selection }) => ({ target: { ...selection.active } }));
  flushSync(() =>
    useSheet.setState({ editing: { text: keepText ? activeText() : '', arrowsLeave: !keepText } }),
  );
}

/** Writes the text, if there is one, into the active cell. */
export function stopTyping(text?: string): void {
  const { editing, selection } = useSheet.getState();
  if (!editing) return;
  useSheet.setState({ editing: undefined });
  if (text === undefined || text === activeText()) return;
  const typed = { ...selection.active, text };
  useSheet.setState(({ awaited }) => ({ awaited: [...awaited, typed] }));
  void edit('typing', 'writeCells', { top: typed.row, left: typed.column, texts: [[text]] })
    .then((written) => showNotes(written?.notes))
    .finally(() =>
      useSheet.setState(({ awaited }) => ({ awaited: awaited.filter((other) => other !== typed) })),
    );
}

export const cellElement = ({ row, column }: CellPlace) =>
  document.querySelector(`.sheet-grid [row-index="${row}"] [col-id="${column}"]`);

export function openMenuAtActiveCell(): void {
  const box = (
    cellElement(useSheet.getState().selection.active) ?? document.querySelector('.sheet-grid')!
  ).getBoundingClientRect();
  useSheet.setState({ menu: { x: box.left + 16, y: box.top + 20 } });
}

export function closeOverlay(closed: { dialog: undefined } | { menu: undefined } | { finding: 0 }): void {
  flushSync(() => useSheet.setState(closed));
  focusGrid();
}
