/** The one way in which the sheet changes the study, or asks anything slow of its table. */
import type { Edit } from '../../shared/data/edits/edit';
import { followRows } from '../../shared/data/edits/rows';
import type { Table } from '../../shared/data/table';
import { withRefreshed } from '../../shared/project/apply-edit';
import { Refusal } from '../../shared/refusal';
import { notify } from '../store/notices';
import { changeStudy, useStudy } from '../store/study';
import { afterEdits, pacer, pause } from '../store/turns';
import { selectRows, useView } from '../store/view';
import { missingCount } from './cell-display';
import { INITIAL_SHEET, type Selection, currentTable, highlightRows, select, useSheet } from './sheet-state';
import { isLarge, workOn } from './background/helper';
import type { Answer, Call, Made, Step } from './background/operations';

/** Where each edit was made, by the table that it gave, so that undoing it can show the place. */
const madeAt = new WeakMap<Table, { selection: Selection; movedRows: boolean }>();

function showingWork<Value>(label: string, work: (table: Table) => Promise<Value>): Promise<Value> {
  return afterEdits(async () => {
    const table = currentTable();
    if (isLarge(table)) useSheet.setState({ busy: label });
    try {
      return await work(table);
    } finally {
      if (isLarge(table)) useSheet.setState({ busy: undefined });
    }
  });
}

/** An answer about the table, as it is after the edits that are under way. */
export function ask<Chosen extends Call>(label: string, ...call: Chosen): Promise<Answer<Chosen>> {
  return showingWork(label, (table) => workOn(table, call));
}

/** The headers would otherwise all count their empty cells in one frame. */
async function countMissing(table: Table, before: Table): Promise<void> {
  const known = new Set(before.columns);
  const breathe = pacer();
  await pause();
  for (const column of table.columns.filter((other) => !known.has(other))) {
    missingCount(column);
    await breathe();
  }
  await pause();
}

function commit(label: string, edits: Edit[], selection: Selection): void {
  const before = currentTable();
  const moves = edits.filter(({ sources, reshaped }) => sources || reshaped);
  changeStudy(label, (study) => edits.reduce(withRefreshed, study));
  if (currentTable() !== before) madeAt.set(currentTable(), { selection, movedRows: moves.length > 0 });
  const { selectedRows } = useView.getState();
  if (moves.length > 0 && selectedRows.length > 0)
    highlightRows(
      moves.reduce((rows, { sources }) => (sources ? followRows(rows, sources) : []), selectedRows),
    );
}

/**
 * Makes the steps as one change that can be undone. A refusal is thrown, and changes nothing.
 * @param signal If it is aborted in time, the change is not made and there are no edits to give.
 */
export function applySteps(label: string, steps: Step[], signal?: AbortSignal): Promise<Edit[]> {
  const { selection } = useSheet.getState();
  return showingWork(label, async (table) => {
    const edits = await workOn(table, ['makeSteps', steps]);
    if (isLarge(table)) await countMissing(edits.at(-1)!.table, table);
    if (signal?.aborted) return [];
    if (currentTable() !== table)
      throw new Refusal(`The data changed meanwhile, so “${label}” was not done. Try it again.`);
    commit(label, edits, selection);
    if (isLarge(table)) await pause();
    return edits;
  });
}

export function reportRefusal(error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
  notify(error.message, 'error');
}

/** Makes one step. A refusal is shown, and gives undefined. */
export function edit<Chosen extends Step>(label: string, ...step: Chosen): Promise<Made<Chosen> | undefined> {
  return applySteps(label, [step]).then(([made]) => made as Made<Chosen>, reportRefusal);
}

export function showNotes(notes: string[] = []): void {
  if (notes.length > 0) notify(notes.slice(0, 3).join(' '));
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
