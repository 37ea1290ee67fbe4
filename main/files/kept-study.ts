/** Main's copy of the open study, which the window keeps up to date. Saving and autosave both work from it. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { type Outline, type Part, assemble, partIds } from '../../shared/project/outline';
import type { Study } from '../../shared/project/study';
import { Refusal } from '../../shared/refusal';
import { RecoveryCopy, removeRecovery } from './recovery';
import { type Home, withOwnSave } from './study-on-disk';

export class KeptStudy {
  private readonly copy: RecoveryCopy;
  private parts = new Map<number, Part>();
  private outline?: Outline;
  private isChanged = false;
  private writing: Promise<unknown> = Promise.resolve();
  private waiting?: Promise<void>;

  /** @param recoveredFrom The copy that this study came from. It stays until something newer is on the disk. */
  constructor(
    recoveryRoot: string,
    public home?: Home,
    private recoveredFrom?: string,
  ) {
    this.copy = new RecoveryCopy(join(recoveryRoot, randomUUID()));
  }

  uses(folder: string): boolean {
    return folder === this.copy.folder || folder === this.recoveredFrom;
  }

  addPart(id: number, part: Part): void {
    this.parts.set(id, part);
  }

  /** Takes the study's new state, and forgets the parts that it no longer has. */
  update(outline: Outline, isChanged: boolean): void {
    assemble(outline, this.parts);
    this.parts = new Map(partIds(outline).map((id) => [id, this.parts.get(id)!]));
    this.outline = outline;
    this.isChanged = isChanged;
  }

  study(): Study {
    return assemble(this.outline!, this.parts);
  }

  /** Brings the recovery copy up to date. Calls made while the disk is busy share one later write. */
  autosave(): Promise<void> {
    this.waiting ??= this.writing.then(() => {
      this.waiting = undefined;
      return this.writeCopy();
    });
    this.writing = this.waiting.catch(() => {});
    return this.waiting;
  }

  /** Notes in the recovery copy that the file is about to be ours as of this time. A save goes ahead even without. */
  async announceSave(time: number): Promise<void> {
    this.home &&= { ...(await withOwnSave(this.home)), saving: time };
    await this.autosave().catch(() => {});
  }

  /** The user has saved the study, or chosen not to: nothing is left to recover. */
  async leave(): Promise<void> {
    this.isChanged = false;
    await this.autosave().catch(() => {});
  }

  private async writeCopy(): Promise<void> {
    const { outline, parts, home, recoveredFrom } = this;
    try {
      await (this.isChanged ? this.copy.write({ outline: outline!, parts, home }) : this.copy.remove());
      if (recoveredFrom) await removeRecovery(recoveredFrom);
      this.recoveredFrom = undefined;
    } catch {
      throw new Refusal(
        "Changes are not being autosaved: this computer's disk is full or cannot be written to. Save the study now, on another disk if need be.",
      );
    }
  }
}
