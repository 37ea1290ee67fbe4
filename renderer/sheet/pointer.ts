/** Clicking and dragging in the sheet. */
import type { MouseEvent } from 'react';
import type { CellPlace } from '../../shared/data/edits/find';
import { runAction } from './actions';
import { cellNote } from './cell-display';
import { HEADER_HEIGHT, ROW_NUMBERS } from './grid-options';
import { shifted, startTyping } from './navigation';
import {
  type Selection,
  currentTable,
  extendSelection,
  focusGrid,
  select,
  selectedRange,
  useSheet,
} from './sheet-state';

/** While a drag is past the edge, the selection grows this often, by a row for each so many pixels past it. */
const SCROLL_MILLISECONDS = 50;
const PIXELS_A_ROW = 12;

/** Room for a scroll bar inside the grid's edge. */
const EDGE = 20;

/** A header has no row, and a row number no column. */
function placeOf(target: EventTarget | null): Partial<CellPlace> | undefined {
  if (!(target instanceof Element) || target.closest('.ag-header-cell-resize')) return undefined;
  const cell = target.closest('.sheet-grid [col-id]');
  if (!cell) return undefined;
  const [id, row] = [
    cell.getAttribute('col-id'),
    cell.matches('.ag-cell') ? cell.closest('[row-index]')!.getAttribute('row-index') : null,
  ];
  return { ...(row !== null && { row: Number(row) }), ...(id !== ROW_NUMBERS && { column: Number(id) }) };
}

function wholeOf({ row, column }: Partial<CellPlace>): Selection['whole'] {
  return row === undefined
    ? column === undefined
      ? 'all'
      : 'columns'
    : column === undefined
      ? 'rows'
      : undefined;
}

const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(most, value));

function dragSelection(grid: Element, start: MouseEvent): void {
  let [x, y] = [start.clientX, start.clientY];
  const extend = (isScrolling: boolean) => {
    const box = grid.getBoundingClientRect();
    const { corner, whole } = useSheet.getState().selection;
    const left = grid.querySelector('.sheet-corner')!.getBoundingClientRect().right + 2;
    const [insideX, insideY] = [
      clamp(x, left, box.right - EDGE),
      clamp(y, box.top + HEADER_HEIGHT + 2, box.bottom - EDGE),
    ];
    const under = { ...corner, ...placeOf(document.elementFromPoint(insideX, insideY)) };
    const down =
      whole === 'columns' ? 0 : Math.sign(y - insideY) * Math.ceil(Math.abs(y - insideY) / PIXELS_A_ROW);
    const across = whole === 'rows' ? 0 : Math.sign(x - insideX);
    if ((down !== 0 || across !== 0) !== isScrolling) return;
    const next = shifted(under, [down, across]);
    if (next.row !== corner.row || next.column !== corner.column) extendSelection(next);
  };
  let timer: number | undefined;
  const listening = new AbortController();
  const onMove = (event: globalThis.MouseEvent) => {
    // A click on a half-hidden cell scrolls the grid under the pointer, which is not yet a drag.
    if (timer === undefined && Math.hypot(event.clientX - x, event.clientY - y) < 4) return;
    [x, y] = [event.clientX, event.clientY];
    timer ??= window.setInterval(() => extend(true), SCROLL_MILLISECONDS);
    extend(false);
  };
  window.addEventListener('mousemove', onMove, listening);
  for (const ending of ['mouseup', 'blur'])
    window.addEventListener(ending, () => [listening.abort(), clearInterval(timer)], listening);
}

function isSelected({ row, column }: Partial<CellPlace>): boolean {
  const { top, bottom, left, right } = selectedRange();
  const whole = wholeOf({ row, column });
  if (whole && whole !== useSheet.getState().selection.whole) return false;
  return (
    (row === undefined || (row >= top && row <= bottom)) &&
    (column === undefined || (column >= left && column <= right))
  );
}

export function onGridMouseDown(event: MouseEvent): void {
  const place = placeOf(event.target);
  if (!place) return;
  event.preventDefault();
  focusGrid();
  if (event.button !== 0 && isSelected(place)) return;
  const { active } = useSheet.getState().selection;
  const cell = { ...active, ...place };
  select(event.shiftKey ? active : cell, cell, wholeOf(place));
  if (event.button === 0 && wholeOf(place) !== 'all') dragSelection(event.currentTarget, event);
}

export function onGridDoubleClick({ target }: MouseEvent): void {
  const place = placeOf(target);
  if (place?.column === undefined) return;
  if (place.row === undefined) runAction('column-settings');
  else startTyping(true);
}

export function onGridContextMenu(event: MouseEvent): void {
  event.preventDefault();
  if (placeOf(event.target)) useSheet.setState({ menu: { x: event.clientX, y: event.clientY } });
}

/** A marked cell tells its reason, and one that is cut short its whole text. */
export function onGridHover({ target }: MouseEvent): void {
  const { row, column } = placeOf(target) ?? {};
  const hovered = currentTable().columns[column ?? -1];
  if (row === undefined || !hovered) return;
  const cell = (target as Element).closest<HTMLElement>('.ag-cell')!;
  cell.title = cellNote(hovered, row) || (cell.scrollWidth > cell.clientWidth ? cell.innerText : '');
}
