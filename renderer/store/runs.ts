/** Running analyses: their progress, their failures, and rerunning quick ones when the data change. */
import { create } from 'zustand';
import { sentTable } from '../../shared/analyses/frame/draft';
import type { Draft } from '../../shared/analyses/frame/fields';
import type { Table } from '../../shared/data/table';
import type { StudyAnalysis } from '../../shared/project/study';
import { bridge } from '../bridge';
import { changeAnalysis, findInStudy, withAnalysis } from './analyses';
import { updateStudy, useStudy } from './study';

export interface Run {
  jobId: string;
  /** What was sent, so that the same attempt is not made twice and a late answer is recognised. */
  options: Draft;
  table: Table;
  status: 'running' | 'done' | 'cancelled' | 'refused' | 'failed';
  stage?: string;
  fraction?: number;
  message?: string;
  option?: string;
  /** How long the last finished run took. */
  milliseconds?: number;
}

/** An analysis that took less than this reruns by itself. */
const QUICK_MILLISECONDS = 2000;

/** In a study just opened nothing has been timed; with no more rows than this, analyses are presumed quick. */
const FEW_ROWS = 2000;

/** Typing in the sheet pauses this long before analyses rerun. */
const SETTLE_MILLISECONDS = 300;

/** The latest run of each analysis, by key. */
export const useRuns = create<Record<string, Run | undefined>>(() => ({}));

function patch(key: string, changes: Partial<Run>): void {
  useRuns.setState((runs) => ({ [key]: { ...runs[key]!, ...changes } }));
}

export function isQuick(key: string): boolean {
  const run = useRuns.getState()[key];
  if (run?.status === 'cancelled') return false;
  return run?.milliseconds === undefined
    ? useStudy.getState().study!.table.rowCount <= FEW_ROWS
    : run.milliseconds < QUICK_MILLISECONDS;
}

export function cancelRun(key: string): void {
  const run = useRuns.getState()[key];
  if (run?.status !== 'running') return;
  bridge.cancel(run.jobId);
  patch(key, { status: 'cancelled', jobId: '' });
}

export async function startRun(key: string): Promise<void> {
  const { analysis, options } = findInStudy(key)!;
  const { table } = useStudy.getState().study!;
  const jobId = crypto.randomUUID();
  cancelRun(key);
  patch(key, {
    jobId,
    options,
    table,
    status: 'running',
    stage: 'Starting',
    fraction: undefined,
    message: undefined,
    option: undefined,
  });
  const started = performance.now();
  const outcome = await bridge.runAnalysis({
    jobId,
    analysis,
    options,
    table: sentTable(analysis, options, table),
  });
  if (useRuns.getState()[key]?.jobId !== jobId) return;
  if (outcome.status !== 'done') return patch(key, outcome);
  patch(key, { status: 'done', milliseconds: performance.now() - started });
  if (findInStudy(key)?.options !== options) return;
  updateStudy((study) => withAnalysis(study, key, { result: outcome.value, stale: study.table !== table }));
}

export function rerunWith(
  label: string,
  key: string,
  changes: Pick<StudyAnalysis, 'options'> & { title?: string },
): void {
  changeAnalysis(label, key, { ...changes, stale: true });
  void startRun(key);
}

/** Starts what has no result yet, and what is out of date and quick. Stops what is no longer wanted. */
export function runWhatIsDue(): void {
  const { study } = useStudy.getState();
  for (const [key, run] of Object.entries(useRuns.getState())) {
    const analysis = findInStudy(key);
    const isCurrent = analysis?.options === run?.options && study?.table === run?.table;
    if (isCurrent || (analysis && (analysis.stale || !analysis.result))) continue;
    // Undo has brought back a good result, or the analysis is gone: this run and its message no longer apply.
    cancelRun(key);
    if (run && run.status !== 'done') patch(key, { status: 'done' });
  }
  for (const { key, options, result, stale } of study?.analyses ?? []) {
    const run = useRuns.getState()[key];
    const wasTried = run?.options === options && run.table === study!.table && run.status !== 'done';
    if (!wasTried && (!result || (stale && isQuick(key)))) void startRun(key);
  }
}

export function watchRuns(): void {
  bridge.onProgress(({ jobId, stage, fraction }) => {
    const running = Object.entries(useRuns.getState()).find(([, run]) => run?.jobId === jobId);
    if (running) patch(running[0], { stage, fraction });
  });
  let timer: ReturnType<typeof setTimeout>;
  useStudy.subscribe((state, before) => {
    const isAnother = state.opened !== before.opened;
    if (isAnother) {
      Object.keys(useRuns.getState()).forEach(cancelRun);
      useRuns.setState({}, true);
    }
    clearTimeout(timer);
    timer = setTimeout(
      runWhatIsDue,
      isAnother || state.study?.table === before.study?.table ? 0 : SETTLE_MILLISECONDS,
    );
  });
}
