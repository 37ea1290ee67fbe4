/** The one way in which the sheet changes the study. */
import { type Block, rowsToFit, writeCells } from '../../shared/data/edits/cells';
import type { Edit } from '../../shared/data/edits/edit';
import { followRows, moveRows } from '../../shared/data/edits/rows';
import { type Column, type Table, pickRows } from '../../shared/data/table';
import { applyEdit } from '../../shared/project/apply-edit';
import type { Study } from '../../shared/project/study';
import { Refusal } from '../../shared/refusal';
import { notify } from '../store/notices';
import { changeStudy, useStudy } from '../store/study';
import { selectRows, useView } from '../store/view';
import { INITIAL_SHEET, type Selection, currentTable, highlightRows, select, useSheet } from './sheet-state';

export type Step = (table: Table) => Edit;

/** Moving the rows of a large table stops to let the window draw after this long. */
const SLICE_MILLISECONDS = 20;

/** Below this many cells, every edit is over before it could be noticed. */
const MANY_CELLS = 1_000_000;

/** Where each edit was made, by the table that it gave, so that undoing it can show the place. */
const madeAt = new WeakMap<Table, { selection: Selection; movedRows: boolean }>();

/** Makes the steps as one change that can be undone. A refusal is thrown, and changes nothing. */
export function applySteps(label: string, ...steps: Step[]): void {
  const before = currentTable();
  let rows = useView.getState().selectedRows;
  let movedRows = false;
  const apply = (study: Study, step: Step) => {
    const edit = step(study.table);
    if (edit.sources || edit.reshaped)
      [movedRows, rows] = [true, edit.sources ? followRows(rows, edit.sources) : []];
    return applyEdit(study, edit);
  };
  changeStudy(label, (study) => steps.reduce(apply, study));
  if (currentTable() !== before)
    madeAt.set(currentTable(), { selection: useSheet.getState().selection, movedRows });
  if (movedRows && useView.getState().selectedRows.length > 0) highlightRows(rows);
}

export function reportRefusal(error: unknown): void {
  if (!(error instanceof Refusal)) throw error;
  notify(error.message, 'error');
}

let pending: Promise<void> | undefined;

/** Does the work now, or after the long edits before it, and shows its refusal. */
export function inTurn(work: () => void | Promise<void>): void {
  try {
    const running = pending ? pending.then(work) : work();
    if (!running) return;
    const last = running.catch(reportRefusal).finally(() => {
      if (pending === last) pending = undefined;
    });
    pending = last;
  } catch (error) {
    reportRefusal(error);
  }
}

export function edit(label: string, ...steps: Step[]): void {
  inTurn(() => applySteps(label, ...steps));
}

const pause = () => new Promise((resolve) => setTimeout(resolve));

async function moveGradually(
  label: string,
  plan: (table: Table) => Int32Array,
  finish: (moved: Edit) => void,
): Promise<void> {
  const table = currentTable();
  useSheet.setState({ busy: label });
  try {
    await pause();
    const sources = plan(table);
    const columns: Column[] = [];
    let sliceEnd = 0;
    for (const column of table.columns) {
      if (performance.now() > sliceEnd)
        sliceEnd = await pause().then(() => performance.now() + SLICE_MILLISECONDS);
      columns.push(pickRows(column, sources));
    }
    await pause();
    if (currentTable() !== table)
      throw new Refusal(`The data changed meanwhile, so “${label}” was not done. Try it again.`);
    finish(moveRows(table, sources, columns));
  } finally {
    useSheet.setState({ busy: undefined });
  }
}

function move(
  label: string,
  plan: (table: Table) => Int32Array,
  then: (table: Table, moved: Edit) => Edit,
): void | Promise<void> {
  const table = currentTable();
  const finish = (moved: Edit) => applySteps(label, () => then(table, moved));
  return table.rowCount * table.columns.length < MANY_CELLS
    ? finish(moveRows(table, plan(table)))
    : moveGradually(label, plan, finish);
}

/** Inserts, deletes or sorts rows; `plan` gives their sources. */
export function editRows(label: string, plan: (table: Table) => Int32Array): void {
  inTurn(() => move(label, plan, (_, moved) => moved));
}

export function editCells(label: string, block: Block): void {
  const write = (table: Table, lengthened?: Edit) => {
    const written = writeCells(table, block, lengthened);
    if (written.notes.length > 0) notify(written.notes.slice(0, 3).join(' '));
    return written;
  };
  inTurn(() => {
    const sources = rowsToFit(currentTable(), block);
    return sources ? move(label, () => sources, write) : applySteps(label, write);
  });
}

/** Starts afresh with each study, and goes to the place of an edit that is undone or redone. */
export function followHistory(): () => void {
  useSheet.setState(INITIAL_SHEET, true);
  return useStudy.subscribe((now, before) => {
    if (now.opened !== before.opened) return useSheet.setState(INITIAL_SHEET, true);
    if (!now.study || !before.study || now.study.table === before.study.table) return;
    // An open dialog describes columns that may now be gone.
    if (now.future.length > before.future.length || madeAt.has(now.study.table))
      useSheet.setState({ dialog: undefined });
    const made = madeAt.get(now.future.length > before.future.length ? before.study.table : now.study.table);
    const { active, corner, whole } = made?.selection ?? useSheet.getState().selection;
    if (made?.movedRows) selectRows([]);
    if (made) select(active, corner, whole);
  });
}
