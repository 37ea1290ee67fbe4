/**
 * Input that cannot be used. The message is one line for a clinician: the cause, then the cure.
 * Any other error that reaches the user is a bug.
 */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  /** @param option The option at fault, so that the wizard can show the message beside it. */
  constructor(
    message: string,
    readonly option?: string,
  ) {
    super(message);
  }
}

/** What `work` gives, or the fallback if it refuses. */
export function unlessRefused<Value>(work: () => Value, fallback: Value): Value {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return fallback;
    throw error;
  }
}
