import type { Outcome } from '../../main/ipc-contract';
import { notify } from '../store/notices';

/** Tells the user how saving a file ended. */
export function announce(outcome: Outcome<string>): void {
  if (outcome.status === 'done') notify(`Saved ${outcome.value}.`);
  else if (outcome.status !== 'cancelled') notify(outcome.message, 'error');
}
