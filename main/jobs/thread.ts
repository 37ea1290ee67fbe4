/** A helper thread of parallel.ts. */
import { parentPort } from 'node:worker_threads';
import { findAnalysis } from '../../shared/analyses/catalogue';
import { findTask } from '../../shared/job';
import { type Assignment, type Share, takeShare } from './claims';

const NOTHING: Share = { indices: [], outputs: [], failed: false };

async function help(assignment: Assignment): Promise<Share> {
  await findAnalysis(assignment.analysis).load();
  const task = findTask(assignment.task);
  if (!task || Atomics.load(assignment.counter, 0) >= assignment.count) return NOTHING;
  return takeShare(task.prepare(assignment.input as never), assignment);
}

parentPort!.on('message', async (assignment: Assignment) => {
  // A thread that cannot begin has claimed nothing, and the others do its part.
  const share = await help(assignment).catch(() => NOTHING);
  parentPort!.postMessage({ id: assignment.id, share });
});
