/** Threads share out a task by claiming one index at a time from a common counter, so none of them waits for work. */

/** A task as it is sent to a helper thread. */
export interface Assignment {
  id: number;
  /** Loading this analysis defines the task. */
  analysis: string;
  task: string;
  input: unknown;
  count: number;
  /** One number in shared memory: the next index that nobody has claimed. */
  counter: Int32Array;
}

/** What one thread computed. */
export interface Share<Output = unknown> {
  indices: number[];
  outputs: Output[];
  /** An index was claimed, but gave no output. */
  failed: boolean;
}

/** Computes indices until none is left, or one throws; then no thread claims any more. */
export function takeShare<Output>(
  compute: (index: number) => Output,
  { count, counter }: Pick<Assignment, 'count' | 'counter'>,
  beforeEach?: (index: number) => void,
): Share<Output> {
  const share: Share<Output> = { indices: [], outputs: [], failed: false };
  try {
    for (let index; (index = Atomics.add(counter, 0, 1)) < count; share.indices.push(index)) {
      beforeEach?.(index);
      share.outputs.push(compute(index));
    }
  } catch {
    Atomics.store(counter, 0, count);
    share.failed = true;
  }
  return share;
}
