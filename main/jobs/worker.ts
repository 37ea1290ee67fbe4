/** The utility process: one request at a time, answered by progress reports and then an outcome. */
import type { Job } from '../../shared/job';
import type { Outcome } from '../ipc-contract';
import { outcomeOf } from '../outcome';
import { WORK, type WorkName } from './work';

export type WorkerMessage = { stage: string; fraction?: number } | { outcome: Outcome<unknown> };

/** A progress bar looks smooth at this rate, and a hot loop may report as often as it likes. */
const PROGRESS_MILLISECONDS = 50;

const send = (message: WorkerMessage) => process.parentPort.postMessage(message);

function throttledProgress(): Job['progress'] {
  let last = -Infinity;
  const stages = new Set<string>();
  return (stage, fraction) => {
    const now = performance.now();
    if (now - last < PROGRESS_MILLISECONDS && stages.has(stage)) return;
    last = now;
    stages.add(stage);
    send({ stage, fraction });
  };
}

process.parentPort.on('message', async ({ data }) => {
  const { name, input } = data as { name: WorkName; input: never };
  const outcome = await outcomeOf<unknown>(() => WORK[name](input, throttledProgress()));
  const sent = await outcomeOf(() => send({ outcome }));
  if (sent.status !== 'done') send({ outcome: sent });
});
