/** The files that the user has pointed at. The window knows them only by token, so it can name no other. */
import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { isStudyFile } from '../../shared/project/study';
import type { Recoverable } from '../files/recovery';
import type { Home } from '../files/study-on-disk';
import type { ChosenFile } from '../ipc-contract';
import type { Contents } from '../jobs/work';

export interface Choice {
  name: string;
  contents: Contents;
  /** Set where the study is read from a recovery copy: its folder. */
  recovery?: string;
  /** Set once a study has been read. */
  home?: Home;
}

export class ChosenFiles {
  private readonly choices = new Map<string, Choice>();

  private add(choice: Choice, isStudy = isStudyFile(choice.name)): ChosenFile {
    const token = randomUUID();
    this.choices.set(token, choice);
    return { token, name: choice.name, isStudy };
  }

  addPath(path: string): ChosenFile {
    return this.add({ name: basename(path), contents: path });
  }

  addBytes(name: string, bytes: Uint8Array): ChosenFile {
    this.forgetBytes();
    return this.add({ name, contents: bytes });
  }

  addRecovery({ title, folder }: Recoverable): ChosenFile {
    return this.add({ name: title, contents: folder, recovery: folder }, true);
  }

  forgetBytes(): void {
    for (const [token, { contents }] of this.choices)
      if (typeof contents !== 'string') this.choices.delete(token);
  }

  get(token: string): Choice {
    const choice = this.choices.get(token);
    if (!choice) throw new Error('that file was not chosen');
    return choice;
  }
}
