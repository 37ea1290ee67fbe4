/** `Job.map` over the cores. The calling thread works too, and never waits for a helper that is still starting. */
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Job, Task } from '../../shared/job';
import { builtPath } from '../installation';
import { type Assignment, type Share, takeShare } from './claims';

/** Each thread holds its own copy of the input, so more than this costs more memory than it saves time. */
const MOST_CORES = 8;

/** Up to this many pieces (chains, starts) are each likely to be long, so helpers are called before any is timed. */
const FEW_PIECES = 16;

/** Other work is timed for this long, and shared if what remains is worth a thread's start-up or a message. */
const TRIAL_MILLISECONDS = 5;
const WORTH_MILLISECONDS = { cold: 150, warm: 15 };

const threads = new Set<Worker>();
const listeners = new Map<number, (share: Share) => void>();
let lastId = 0;

function startThread(): void {
  const thread = new Worker(builtPath('main', 'thread.js'), { execArgv: [] });
  thread.on('message', ({ id, share }) => listeners.get(id)?.(share));
  // An exit follows every error. What the thread had claimed is then computed here.
  thread.on('error', () => {});
  thread.on('exit', () => {
    threads.delete(thread);
    listeners.forEach((listener) => listener({ indices: [], outputs: [], failed: true }));
  });
  thread.unref();
  threads.add(thread);
}

function callHelpers(assignment: Assignment, helpers: number): void {
  while (threads.size < helpers) startThread();
  for (const thread of [...threads].slice(0, helpers)) thread.postMessage(assignment);
}

/** Gathers the helpers' shares until every index is in, or a thread has failed. */
function gather(id: number, missing: number, keep: (share: Share) => void): Promise<void> {
  return new Promise((resolve) => {
    threads.forEach((thread) => thread.ref());
    listeners.set(id, (share) => {
      keep(share);
      missing -= share.indices.length;
      if (missing > 0 && !share.failed) return;
      listeners.delete(id);
      if (listeners.size === 0) threads.forEach((thread) => thread.unref());
      resolve();
    });
  });
}

/** A job for one analysis. Threads stay warm between jobs, and do not keep the process alive. */
export function parallelJob(
  analysis: string,
  progress: Job['progress'],
  cores = Math.min(availableParallelism(), MOST_CORES),
): Job {
  async function map<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    count: number,
    stage: string,
  ): Promise<Output[]> {
    const assignment = {
      id: ++lastId,
      analysis,
      task: task.name,
      input,
      count,
      counter: new Int32Array(new SharedArrayBuffer(4)),
    };
    const compute = task.prepare(input);
    const started = performance.now();
    let helpers = Math.min(cores, count) - 1;
    const isWorthSharing = (index: number) => {
      const elapsed = performance.now() - started;
      const worth = WORTH_MILLISECONDS[threads.size > 0 ? 'warm' : 'cold'];
      return (
        count <= FEW_PIECES || (elapsed > TRIAL_MILLISECONDS && (elapsed * (count - index)) / index > worth)
      );
    };
    const own = takeShare(compute, assignment, (index) => {
      progress(stage, index / count);
      if (helpers <= 0 || !isWorthSharing(index)) return;
      callHelpers(assignment, helpers);
      helpers = 0;
    });

    const outputs = Array.from<Output>({ length: count });
    const isDone = new Uint8Array(count);
    const keep = (share: Share) =>
      share.indices.forEach((index, at) => {
        outputs[index] = share.outputs[at] as Output;
        isDone[index] = 1;
      });
    keep(own);
    if (!own.failed && own.indices.length < count)
      await gather(assignment.id, count - own.indices.length, keep);
    // After a failure the gaps are filled in order, so the error thrown is the one that a single core would meet.
    for (let index = 0; index < count; index++) {
      if (isDone[index]) continue;
      progress(stage, index / count);
      outputs[index] = compute(index);
    }
    return outputs;
  }
  return { progress, map };
}
