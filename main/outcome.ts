/** Errors become outcomes before they cross a process boundary, so that no stack trace reaches the user. */
import { Refusal } from '../shared/refusal';
import type { Outcome } from './ipc-contract';

/** Thrown where the user closes a dialog or stops a job. */
export class Cancellation extends Error {}

export const OUT_OF_MEMORY =
  'There is not enough memory for this. Your data are unharmed. Close other programs, or try fewer rows, columns or replicates.';

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof RangeError && /allocation failed|Invalid string length/i.test(error.message);
}

export async function outcomeOf<Value>(work: () => Value | Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { status: 'done', value: await work() };
  } catch (error) {
    if (error instanceof Cancellation) return { status: 'cancelled' };
    if (error instanceof Refusal) return { status: 'refused', message: error.message, option: error.option };
    if (isOutOfMemory(error)) return { status: 'refused', message: OUT_OF_MEMORY };
    const detail = (error instanceof Error ? error.message : String(error)).split('\n')[0].slice(0, 200);
    return {
      status: 'failed',
      message: `Ogive met a fault of its own (${detail}). Your data are unharmed. Please report what you were doing.`,
    };
  }
}

/** An outcome's value; any other ending is thrown, to become the outcome of the enclosing request. */
export function valueOf<Value>(outcome: Outcome<Value>): Value {
  if (outcome.status === 'done') return outcome.value;
  throw outcome.status === 'cancelled' ? new Cancellation() : new Refusal(outcome.message, outcome.option);
}
