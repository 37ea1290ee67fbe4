/** The analysis that the wizard is editing, before and after its first run. */
import { create } from 'zustand';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { sentOptions } from '../../shared/analyses/frame/draft';
import type { Draft, Step } from '../../shared/analyses/frame/fields';
import { defaultOptions } from '../../shared/analyses/frame/options';
import type { Table } from '../../shared/data/table';
import { followEdit } from '../../shared/project/apply-edit';
import { addAnalysis, findInStudy, showAnalysis } from '../store/analyses';
import { rerunWith, startRun } from '../store/runs';
import { useStudy } from '../store/study';
import { useView } from '../store/view';

export interface Editing {
  analysis: string;
  /** The menu's name for it. */
  title: string;
  /** Its key in the study; null until it is first run. */
  key: string | null;
  draft: Draft;
  step: Step | 'review';
  /** Why the guide proposed it. */
  reasons?: string[];
}

export const useWizard = create<{ editing: Editing | null }>(() => ({ editing: null }));

export function updateEditing(changes: Partial<Editing>): void {
  useWizard.setState(({ editing }) => ({ editing: editing && { ...editing, ...changes } }));
}

export function closeWizard(): void {
  useWizard.setState({ editing: null });
}

export function beginAnalysis(
  analysis: string,
  preset: Partial<Pick<Editing, 'title' | 'draft' | 'reasons'>> = {},
): void {
  const definition = findAnalysis(analysis);
  const draft = { ...defaultOptions(definition), ...preset.draft };
  useWizard.setState({
    editing: { analysis, title: definition.title, key: null, step: 'variables', ...preset, draft },
  });
  useView.setState({ tab: 'results' });
}

export function editAnalysis(key: string): void {
  const { analysis, options } = findInStudy(key)!;
  const definition = findAnalysis(analysis);
  const draft = { ...defaultOptions(definition), ...options };
  useWizard.setState({ editing: { analysis, title: definition.title, key, draft, step: 'variables' } });
  showAnalysis(key);
}

export function setOption(name: string, value: unknown): void {
  updateEditing({ draft: { ...useWizard.getState().editing!.draft, [name]: value } });
}

function titleFor(title: string, { outcome }: Draft): string {
  return typeof outcome === 'string' ? `${title}: ${outcome}` : title;
}

/** The options as the wizard last sent them, so that its own change is not taken for someone else's. */
let lastSent: Draft | undefined;

export function runDraft(): void {
  const { analysis, title, key, draft } = useWizard.getState().editing!;
  const options = (lastSent = sentOptions(findAnalysis(analysis), draft, useStudy.getState().study!.table));
  const existing = findInStudy(key);
  if (existing) {
    const isOwnTitle = existing.title !== titleFor(title, existing.options);
    rerunWith('change options', existing.key, {
      options,
      title: isOwnTitle ? existing.title : titleFor(title, options),
    });
    showAnalysis(existing.key);
  } else {
    const added = addAnalysis(analysis, titleFor(title, options), options);
    updateEditing({ key: added });
    void startRun(added);
  }
}

/** An analysis that has not been run is not in the study yet, so the study's edits do not reach it. */
function followRename({ analysis, draft }: Editing, before: Table, table: Table): void {
  const at = table.columns.findIndex(
    ({ name, values }, j) => values === before.columns[j]?.values && name !== before.columns[j].name,
  );
  if (at < 0) return;
  const renamed = { from: before.columns[at].name, to: table.columns[at].name };
  updateEditing({ draft: followEdit(analysis, draft, before, { table, renamed }) });
}

/** Keeps the wizard in step with undo, renamed columns and "Refit without these". */
export function watchWizard(): void {
  useStudy.subscribe((state, before) => {
    const { editing } = useWizard.getState();
    if (state.opened !== before.opened) return closeWizard();
    if (!editing) return;
    if (!editing.key) return followRename(editing, before.study!.table, state.study!.table);
    const options = findInStudy(editing.key)?.options;
    if (!options) return closeWizard();
    if (options === before.study?.analyses.find(({ key }) => key === editing.key)?.options) return;
    if (options !== lastSent)
      updateEditing({ draft: { ...defaultOptions(findAnalysis(editing.analysis)), ...options } });
    lastSent = undefined;
  });
}
