/** Edits of a large table take a while. Whatever follows them, such as undoing or saving, waits its turn. */

/** Gives a function that does each piece of work once those given before it have ended, well or not. */
export function oneAtATime(): <Value>(work: () => Value | Promise<Value>) => Promise<Value> {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const done = last.then(work);
    last = done.catch(() => {});
    return done;
  };
}

export const afterEdits = oneAtATime();
