/** Keeps main's copy of the study up to date, for autosave and saving, and knows whether there are unsaved changes. */
import { create } from 'zustand';
import type { Outcome } from '../../main/ipc-contract';
import { type Part, outlineOf } from '../../shared/project/outline';
import type { Study } from '../../shared/project/study';
import { bridge } from '../bridge';
import { notify } from '../store/notices';
import { openStudy, useStudy } from '../store/study';
import { oneAtATime } from '../store/turns';

/** Changes within this time go together. With the time to write them, well under two seconds of work is at risk. */
const AUTOSAVE_MILLISECONDS = 300;

interface FileState {
  /** The study as it was opened or last saved; null where it exists nowhere else. */
  baseline: Study | null;
  /** The file that Save writes. */
  fileName?: string;
}

export const useFile = create<FileState>(() => ({ baseline: null }));

const sameBut = <Value extends object>(a: Value, b: Value, ignored: string[]) =>
  Object.keys({ ...a, ...b }).every(
    (key) => ignored.includes(key) || a[key as keyof Value] === b[key as keyof Value],
  );

export function hasChanges(study: Study | null, { baseline, fileName }: FileState): boolean {
  if (!study || !baseline) return study !== null;
  // An example that has only been run is not worth a question.
  const ignored = fileName ? [] : ['result', 'stale'];
  return !(
    sameBut(study, baseline, ['analyses']) &&
    study.analyses.length === baseline.analyses.length &&
    study.analyses.every((analysis, at) => sameBut(analysis, baseline.analyses[at], ignored))
  );
}

/** Shows a request's failure. True if it succeeded. */
export function succeeded<Value>(
  outcome: Outcome<Value>,
): outcome is Extract<Outcome<Value>, { status: 'done' }> {
  if ('message' in outcome) notify(outcome.message, 'error');
  return outcome.status === 'done';
}

/** The parts that main holds, with their ids. */
let held = new Map<Part, number>();
let lastId = 0;

/** Main's copy is changed by one piece of work at a time. */
const inTurn = oneAtATime();

/** Sends one part at a time, so that the window never pauses for long. Gives the study that main now holds. */
async function send(): Promise<Study | undefined> {
  const { study } = useStudy.getState();
  if (!study) return undefined;
  const parts = new Map<Part, number>();
  const outline = outlineOf(study, (part) =>
    parts.set(part, parts.get(part) ?? held.get(part) ?? ++lastId).get(part)!,
  );
  for (const [part, id] of parts)
    if (!held.has(part) && !succeeded(await bridge.keepPart({ id, part }))) return undefined;
  if (!succeeded(await bridge.keepStudy({ outline, isChanged: hasChanges(study, useFile.getState()) })))
    return undefined;
  held = parts;
  return study;
}

export function watchForAutosave(): () => void {
  let isDue = false;
  const sendDue = () => {
    isDue = false;
    return send();
  };
  return useStudy.subscribe(() => {
    if (!isDue) setTimeout(() => inTurn(sendDue), AUTOSAVE_MILLISECONDS);
    isDue = true;
  });
}

/** True once the study is in its file. */
export function saveStudy(asCopy = false): Promise<boolean> {
  return inTurn(async () => {
    const study = await send();
    if (!study) return false;
    const outcome = await bridge.saveStudy({ asCopy });
    if (!succeeded(outcome)) return false;
    useFile.setState({ baseline: study, fileName: outcome.value });
    await send();
    notify(`Saved ${outcome.value}.`);
    return true;
  });
}

/** Puts a study, or the start screen, in place of the open one. Ask about unsaved changes first. */
export function switchStudy(study: Study | null, file: FileState, token?: string): Promise<void> {
  return inTurn(async () => {
    if (!succeeded(await bridge.switchStudy(study && { token }))) return;
    held = new Map();
    useFile.setState(file, true);
    openStudy(study);
  });
}
