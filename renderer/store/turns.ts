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

/** Lets the window draw, and hear keys and clicks. */
export const pause = () => new Promise((resolve) => setTimeout(resolve));

const SLICE_MILLISECONDS = 10;

/** Gives a function to await between the steps of a long loop. It pauses once a slice of time has been used. */
export function pacer(milliseconds = SLICE_MILLISECONDS): () => Promise<void> {
  let sliceEnd = performance.now() + milliseconds;
  return async () => {
    if (performance.now() < sliceEnd) return;
    await pause();
    sliceEnd = performance.now() + milliseconds;
  };
}
