/** Utility processes: one for each running job, and a warm one in waiting. Cancelling a job ends its process. */
import { type UtilityProcess, utilityProcess } from 'electron';
import type { Job } from '../../shared/job';
import { builtPath } from '../installation';
import type { Outcome } from '../ipc-contract';
import type { WorkInput, WorkName, WorkOutput } from './work';
import type { WorkerMessage } from './worker';

/** One to take the next job, and one to stand in at once if that job is cancelled. */
const MOST_IDLE = 2;

/** A cancelled job that ends within this time leaves its process, with its compiled code, to the next. */
const GRACE_MILLISECONDS = 60;

/** A process that has worked this long may hold much memory, and starting another costs little by comparison. */
const RETIRE_AFTER_MILLISECONDS = 5000;

/** A job that lasts this long may be cancelled or joined by another, so a spare process is started. */
const SPARE_AFTER_MILLISECONDS = 250;

const STOPPED =
  'The computation stopped unexpectedly, perhaps for lack of memory. Your data are unharmed. Try again, with fewer rows or replicates if it recurs.';

/** The last is the one that worked most recently. */
const idle: UtilityProcess[] = [];

function start(): UtilityProcess {
  // Its output is dropped, because a crash dump could quote cell values.
  const worker = utilityProcess.fork(builtPath('main', 'worker.js'), [], {
    serviceName: 'Ogive worker',
    stdio: 'ignore',
  });
  worker.once('exit', () => {
    if (idle.includes(worker)) idle.splice(idle.indexOf(worker), 1);
  });
  return worker;
}

function end(worker: UtilityProcess): void {
  if (!worker.kill()) worker.once('spawn', () => worker.kill());
}

function release(worker: UtilityProcess): void {
  idle.push(worker);
  if (idle.length > MOST_IDLE) end(idle.shift()!);
}

export function warmUp(): void {
  if (idle.length === 0) idle.push(start());
}

export interface Control {
  progress?: Job['progress'];
  signal?: AbortSignal;
}

export function runInWorker<Name extends WorkName>(
  name: Name,
  input: WorkInput<Name>,
  { progress, signal }: Control = {},
): Promise<Outcome<WorkOutput<Name>>> {
  if (signal?.aborted) return Promise.resolve({ status: 'cancelled' });
  const worker = idle.pop() ?? start();
  const started = Date.now();
  return new Promise((resolve) => {
    const spare = setTimeout(warmUp, SPARE_AFTER_MILLISECONDS);
    let timer: NodeJS.Timeout | undefined;
    const finish = (outcome: Outcome<unknown>) => {
      [spare, timer].forEach(clearTimeout);
      worker.off('message', onMessage).off('exit', onExit);
      signal?.removeEventListener('abort', onAbort);
      resolve(outcome as Outcome<WorkOutput<Name>>);
    };
    const retire = () => {
      end(worker);
      warmUp();
    };
    const onExit = () => finish({ status: 'failed', message: STOPPED });
    const onAbort = () => {
      resolve({ status: 'cancelled' });
      timer = setTimeout(() => {
        finish({ status: 'cancelled' });
        retire();
      }, GRACE_MILLISECONDS);
    };
    const onMessage = (message: WorkerMessage) => {
      if (!('outcome' in message)) return signal?.aborted || progress?.(message.stage, message.fraction);
      finish(message.outcome);
      return Date.now() - started > RETIRE_AFTER_MILLISECONDS ? retire() : release(worker);
    };
    worker.on('message', onMessage).on('exit', onExit);
    signal?.addEventListener('abort', onAbort);
    worker.postMessage({ name, input });
  });
}
