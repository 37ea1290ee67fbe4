/** The open study and its history. Studies are immutable, so history holds whole ones that share their columns. */
import { create } from 'zustand';
import type { Study } from '../../shared/project/study';
import { useView } from './view';

interface Step {
  /** What the user did, as in "Undo rename column". */
  label: string;
  study: Study;
}

interface StudyState {
  /** Null on the start screen. */
  study: Study | null;
  /** Counts the studies opened, so that late answers about an earlier one can be dropped. */
  opened: number;
  past: Step[];
  future: Step[];
}

const MAX_STEPS = 200;

/** Old steps are forgotten once the columns that only history holds take this much memory. */
const MAX_HISTORY_BYTES = 400e6;

export const useStudy = create<StudyState>(() => ({ study: null, opened: 0, past: [], future: [] }));

export function openStudy(study: Study | null): void {
  useView.setState({ tab: study?.analyses.length ? 'results' : 'data', selectedRows: [], current: null });
  useStudy.setState(({ opened }) => ({ study, opened: opened + 1, past: [], future: [] }));
}

function withinMemory(steps: Step[], present: Study): Step[] {
  const counted = new Set(present.table.columns.map(({ values }) => values));
  let bytes = 0;
  const tooOld = steps.findLastIndex(({ study }) => {
    for (const { values } of study.table.columns) {
      if (!counted.has(values)) bytes += values.byteLength;
      counted.add(values);
    }
    return bytes > MAX_HISTORY_BYTES;
  });
  return steps.slice(Math.min(tooOld + 1, steps.length - 1));
}

/** A change by the user, which can be undone. If `change` throws, nothing changes. */
export function changeStudy(label: string, change: (study: Study) => Study): void {
  const { study, past } = useStudy.getState();
  const next = study && change(study);
  if (!study || !next || next === study) return;
  useStudy.setState({
    study: next,
    past: withinMemory([...past, { label, study }].slice(-MAX_STEPS), next),
    future: [],
  });
}

/** A change that is not a step of its own, such as a result arriving. */
export function updateStudy(change: (study: Study) => Study): void {
  useStudy.setState(({ study }) => ({ study: study && change(study) }));
}

export function undo(): void {
  const { study, past, future } = useStudy.getState();
  const step = past.at(-1);
  if (study && step)
    useStudy.setState({
      study: step.study,
      past: past.slice(0, -1),
      future: [...future, { ...step, study }],
    });
}

export function redo(): void {
  const { study, past, future } = useStudy.getState();
  const step = future.at(-1);
  if (study && step)
    useStudy.setState({
      study: step.study,
      future: future.slice(0, -1),
      past: [...past, { ...step, study }],
    });
}
