/** The ways into a study, and out of one. None of them drops unsaved changes without asking. */
import { create } from 'zustand';
import type { ChosenFile, Outcome } from '../../main/ipc-contract';
import type { Reading } from '../../shared/data/formats/reading';
import type { ImportSettings } from '../../shared/data/formats/settings';
import { checkFileSize } from '../../shared/data/limits';
import { type Study, newStudy, titleFromFile } from '../../shared/project/study';
import { Refusal } from '../../shared/refusal';
import { bridge } from '../bridge';
import { notify } from '../store/notices';
import { useStudy } from '../store/study';
import { afterEdits, pause } from '../store/turns';
import { useView } from '../store/view';
import { hasChanges, saveStudy, succeeded, switchStudy, useFile } from './keeping';

const PASTED = 'Pasted data.txt';

/** A file that is being read, or a reading that awaits the user's approval. */
export interface Opening {
  file: ChosenFile;
  settings: ImportSettings;
  /** Set while a utility process is reading. */
  jobId?: string;
  reading?: Reading;
  error?: string;
}

export const useOpening = create<{ opening?: Opening }>(() => ({}));

/** A cell or title that is still being typed becomes part of the study when it loses the focus. Edits under way end too. */
export async function finishTyping(): Promise<void> {
  const field = document.activeElement;
  if (field instanceof HTMLElement && field.matches('input, textarea')) {
    field.blur();
    await pause();
    if (field.isConnected) field.focus();
  }
  await afterEdits(() => {});
}

async function mayLeave(): Promise<boolean> {
  await finishTyping();
  const { study } = useStudy.getState();
  if (!study || !hasChanges(study, useFile.getState())) return true;
  const wantsSaving = await bridge.askAboutChanges(study.title);
  return succeeded(wantsSaving) && (!wantsSaving.value || saveStudy());
}

async function enter(
  study: Study | null,
  { token, fileName, isUnsaved }: { token?: string; fileName?: string; isUnsaved?: boolean } = {},
): Promise<void> {
  await switchStudy(study, { baseline: isUnsaved ? null : study, fileName }, token);
  useView.setState({ tab: study?.analyses.length ? 'results' : 'data', selectedRows: [], current: null });
}

export function cancelOpening(): void {
  const jobId = useOpening.getState().opening?.jobId;
  if (jobId) bridge.cancel(jobId);
  useOpening.setState({ opening: undefined });
}

/** Gives undefined if the user has moved on meanwhile. */
async function read<Value>(
  opening: Opening,
  request: (jobId: string) => Promise<Outcome<Value>>,
): Promise<Outcome<Value> | undefined> {
  cancelOpening();
  const jobId = crypto.randomUUID();
  useOpening.setState({ opening: { ...opening, jobId } });
  const outcome = await request(jobId);
  return useOpening.getState().opening?.jobId === jobId ? outcome : undefined;
}

export async function readData(
  { file, reading }: Pick<Opening, 'file' | 'reading'>,
  settings: ImportSettings,
): Promise<void> {
  const opening = { file, reading, settings };
  const outcome = await read(opening, (jobId) => bridge.readData({ jobId, token: file.token, settings }));
  if (outcome?.status === 'done') useOpening.setState({ opening: { ...opening, reading: outcome.value } });
  else if (outcome && 'message' in outcome)
    useOpening.setState({ opening: { ...opening, error: outcome.message } });
}

export async function acceptData({ file: { name, token }, reading }: Opening): Promise<void> {
  if (!reading || !(await mayLeave())) return;
  cancelOpening();
  await enter(newStudy(titleFromFile(name), reading.table, name), { token, isUnsaved: name === PASTED });
}

export async function openFile(file: ChosenFile): Promise<void> {
  if (!file.isStudy) return readData({ file }, {});
  // Asked before reading, since the answer may be to save this very file.
  if (!(await mayLeave())) return;
  const outcome = await read({ file, settings: {} }, (jobId) =>
    bridge.readStudy({ jobId, token: file.token }),
  );
  if (!outcome) return;
  useOpening.setState({ opening: undefined });
  if (!succeeded(outcome)) return;
  const { study, fileName, isRecovered } = outcome.value;
  await enter(study, { token: file.token, fileName, isUnsaved: isRecovered });
  if (isRecovered) notify('Your unsaved changes were recovered. Save the study to keep them.');
}

async function openChosen(choice: Promise<Outcome<ChosenFile>>): Promise<void> {
  const outcome = await choice;
  if (succeeded(outcome)) await openFile(outcome.value);
}

export const chooseAndOpen = () => openChosen(bridge.chooseFile());
export const openRequested = () => openChosen(bridge.takeRequestedFile());

export async function openDropped(file: File): Promise<void> {
  try {
    checkFileSize(file.size);
    await openChosen(bridge.offerFile({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }));
  } catch (error) {
    notify(
      error instanceof Refusal
        ? error.message
        : `"${file.name}" could not be read. Drop a file, not a folder, or use File > Open.`,
      'error',
    );
  }
}

export async function openPasted(): Promise<void> {
  const text = await bridge.readClipboard();
  if (text.trim() === '')
    return notify(
      'There is nothing to paste. In Excel, select the cells with their headings and copy them first.',
      'error',
    );
  await openChosen(bridge.offerFile({ name: PASTED, bytes: new TextEncoder().encode(text) }));
}

export async function openExample(analysis: string): Promise<void> {
  const outcome = await bridge.loadExample(analysis);
  if (succeeded(outcome) && (await mayLeave())) await enter(outcome.value);
}

export async function openEmpty(): Promise<void> {
  if (await mayLeave()) await enter(newStudy());
}

export async function closeStudy(): Promise<void> {
  if (await mayLeave()) await enter(null);
}

export async function closeWindow(): Promise<void> {
  if (await mayLeave()) await bridge.closeWindow();
}
