/** The window's jobs by id: their progress, their cancellation, and their turn. */
import type { Progress } from '../ipc-contract';
import { valueOf } from '../outcome';
import { runInWorker } from './pool';
import type { WorkInput, WorkName, WorkOutput } from './work';

/** A study can ask for dozens of analyses as it opens. This many leaves room for a quick one beside long ones. */
const MOST_ANALYSES = 4;

export class RunningJobs {
  private readonly controllers = new Map<string, AbortController>();
  private readonly queue: (() => void)[] = [];
  private analyses = 0;

  constructor(private readonly report: (progress: Progress) => void) {}

  async run<Name extends WorkName>(
    jobId: string,
    name: Name,
    input: WorkInput<Name>,
  ): Promise<WorkOutput<Name>> {
    const controller = this.controllerOf(jobId);
    const progress = (stage: string, fraction?: number) => this.report({ jobId, stage, fraction });
    if (name === 'analyse' && this.analyses++ >= MOST_ANALYSES) {
      progress('Waiting for other analyses');
      await new Promise<void>((resolve) => this.queue.push(resolve));
    }
    try {
      return valueOf(await runInWorker(name, input, { progress, signal: controller.signal }));
    } finally {
      this.controllers.delete(jobId);
      if (name === 'analyse') {
        this.analyses--;
        this.queue.shift()?.();
      }
    }
  }

  /** A job may be cancelled before it is here, while its table is still arriving. */
  cancel(jobId: string): void {
    this.controllerOf(jobId).abort();
  }

  cancelAll(): void {
    this.controllers.forEach((controller) => controller.abort());
  }

  private controllerOf(jobId: string): AbortController {
    if (!this.controllers.has(jobId)) this.controllers.set(jobId, new AbortController());
    return this.controllers.get(jobId)!;
  }
}
