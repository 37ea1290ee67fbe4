/** Opening, saving, recovering and leaving the window's study. */
import { basename, dirname, join } from 'node:path';
import { type BrowserWindow, app } from 'electron';
import { KeptStudy } from '../files/kept-study';
import { findRecoverable, removeRecovery } from '../files/recovery';
import { wasChangedByOthers } from '../files/study-on-disk';
import type { ChosenFile, EarlierWork, OpenedStudy } from '../ipc-contract';
import { runInWorker } from '../jobs/pool';
import type { RunningJobs } from '../jobs/running';
import { Cancellation, valueOf } from '../outcome';
import { type Choice, ChosenFiles } from './chosen-files';
import { ask, askWhereToSave } from './dialogs';
import { showMenu } from './menu';
import { preferences, setPreferences } from './preferences';
import { sendCommand } from './window';

const MOST_RECENT = 8;

const recoveryRoot = () => join(app.getPath('userData'), 'recovery');

export class Studies {
  readonly files = new ChosenFiles();
  private open?: KeptStudy;
  private requested?: string;

  constructor(
    private readonly window: BrowserWindow,
    private readonly jobs: RunningJobs,
  ) {
    this.refreshMenu();
  }

  /** The open study. */
  get kept(): KeptStudy {
    if (!this.open) throw new Error('no study is open');
    return this.open;
  }

  /** The window fetches the request, so one made before its page has loaded is not missed. */
  requestFile(path: string): void {
    this.requested = path;
    sendCommand(this.window, { id: 'open-requested' });
  }

  takeRequestedFile(): ChosenFile {
    const path = this.requested;
    this.requested = undefined;
    if (!path) throw new Cancellation();
    return this.files.addPath(path);
  }

  async earlierWork(): Promise<EarlierWork> {
    return {
      recent: preferences().recent.map((path) => ({ ...this.files.addPath(path), folder: dirname(path) })),
      recoverable: (await this.recoverable()).map((copy) => ({
        ...this.files.addRecovery(copy),
        time: copy.time,
      })),
    };
  }

  async discardRecovery(token: string): Promise<void> {
    const { name, recovery } = this.files.get(token);
    await ask(
      this.window,
      `Discard the unsaved changes to "${name}"?`,
      'They cannot be recovered afterwards.',
      ['Discard'],
    );
    if (recovery) await removeRecovery(recovery);
  }

  async read(jobId: string, token: string): Promise<OpenedStudy> {
    const choice = this.files.get(token);
    const recovery = choice.recovery ?? (await this.offerRecovery(choice));
    const { study, home } = await (recovery
      ? this.jobs.run(jobId, 'readRecovery', recovery)
      : this.jobs.run(jobId, 'readStudy', choice.contents));
    Object.assign(choice, { recovery, home });
    return { study, fileName: home && basename(home.path), isRecovered: recovery !== undefined };
  }

  async switchTo(next: { token?: string } | null): Promise<void> {
    const choice = next?.token ? this.files.get(next.token) : undefined;
    await this.open?.leave();
    this.open = next ? new KeptStudy(recoveryRoot(), choice?.home, choice?.recovery) : undefined;
    this.files.forgetBytes();
    const path = choice?.recovery ? choice.home?.path : choice?.contents;
    if (typeof path === 'string') this.remember(path);
    else this.refreshMenu();
  }

  /** After a crash of the page: its study's recovery copy is left for the start screen to offer. */
  async abandon(): Promise<void> {
    await this.open?.autosave().catch(() => {});
    this.open = undefined;
    this.refreshMenu();
  }

  async save(asCopy: boolean): Promise<string> {
    const { kept, window } = this;
    const { home } = kept;
    const study = kept.study();
    const isTaken = !asCopy && home && (await wasChangedByOthers(home));
    if (isTaken) {
      const detail = 'Save your work under another name, so that both versions are kept.';
      await ask(
        window,
        `"${basename(home.path)}" has been changed by someone else since you opened it.`,
        detail,
        ['Save a Copy…'],
      );
    }
    const name = home ? basename(home.path, '.ogive') + (isTaken ? ' (my copy)' : '') : study.title;
    const path = home && !asCopy && !isTaken ? home.path : await askWhereToSave(window, name, 'ogive');
    const time = Date.now();
    if (path === home?.path) await kept.announceSave(time);
    kept.home = valueOf(await runInWorker('writeStudy', { path, study, time }));
    this.remember(path);
    return basename(path);
  }

  private recoverable() {
    return findRecoverable(recoveryRoot(), (folder) => this.open?.uses(folder) ?? false);
  }

  /** Someone who opens a study by its file after a crash would otherwise never learn of the newer copy. */
  private async offerRecovery({ name, contents }: Choice): Promise<string | undefined> {
    const copy = (await this.recoverable()).find(({ home }) => home?.path === contents);
    if (!copy) return undefined;
    const detail = 'Ogive stopped before they were saved. The file stays as it is until you save.';
    const answer = await ask(this.window, `"${name}" has unsaved changes that can be recovered.`, detail, [
      'Recover Changes',
      'Open as Last Saved',
    ]);
    return answer === 0 ? copy.folder : undefined;
  }

  private remember(path: string): void {
    setPreferences({ recent: [...new Set([path, ...preferences().recent])].slice(0, MOST_RECENT) });
    this.refreshMenu();
  }

  private refreshMenu(): void {
    showMenu(this.window, {
      hasStudy: this.open !== undefined,
      recent: preferences().recent.map((path) => ({
        name: basename(path),
        open: () => this.requestFile(path),
      })),
      clearRecent: () => {
        setPreferences({ recent: [] });
        this.refreshMenu();
        sendCommand(this.window, { id: 'recent-cleared' });
      },
    });
  }
}
