/** Long work: progress reports, and replicates that can be spread over the cores. */

/**
 * Numbered pieces of independent work (replicates, chains, refits).
 * `prepare` runs once on each core that takes part, and may allocate a workspace. The function it returns must
 * depend on the input and the index alone, never on earlier calls, so that results are the same on any number
 * of cores. Input and output cross threads: plain data and typed arrays only.
 */
export interface Task<Input, Output> {
  name: string;
  prepare(input: Input): (index: number) => Output;
}

export interface Job {
  /** Says what is under way, and how much of that stage is done (0 to 1). Cheap enough for an outer loop. */
  progress(stage: string, fraction?: number): void;
  /** The task's outputs for indices 0 to count − 1, in order. */
  map<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    count: number,
    stage: string,
  ): Promise<Output[]>;
}

const tasks = new Map<string, Task<never, unknown>>();

/** Call at the top level of a module: another thread finds the task by name after loading the same analysis. */
export function defineTask<Input, Output>(
  name: string,
  prepare: Task<Input, Output>['prepare'],
): Task<Input, Output> {
  const task = { name, prepare };
  tasks.set(name, task);
  return task;
}

export function findTask(name: string): Task<never, unknown> | undefined {
  return tasks.get(name);
}

/** A job that does everything on the calling thread. */
export function serialJob(progress: Job['progress'] = () => {}): Job {
  return {
    progress,
    async map(task, input, count, stage) {
      const compute = task.prepare(input);
      return Array.from({ length: count }, (_, index) => {
        progress(stage, index / count);
        return compute(index);
      });
    },
  };
}
