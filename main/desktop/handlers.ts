/** What each of the window's requests does. */
import { basename } from 'node:path';
import { type BrowserWindow, clipboard } from 'electron';
import { writeWhole } from '../files/write-whole';
import { runInWorker } from '../jobs/pool';
import type { RunningJobs } from '../jobs/running';
import { valueOf } from '../outcome';
import { printPdf } from '../print/pdf';
import { writeClipboard } from './clipboard';
import { askPageBeforeClosing } from './closing';
import { type FILE_KINDS, ask, askWhatToOpen, askWhereToSave } from './dialogs';
import type { Handlers } from './ipc';
import { preferencesWritten } from './preferences';
import type { Studies } from './studies';
import { sendCommand } from './window';

export function handlersFor(window: BrowserWindow, jobs: RunningJobs, studies: Studies): Handlers {
  const { files } = studies;
  const pageAnswered = askPageBeforeClosing(window);

  async function exportAs(
    name: string,
    extension: keyof typeof FILE_KINDS,
    make: () => Uint8Array | Promise<Uint8Array>,
  ): Promise<string> {
    const path = await askWhereToSave(window, name, extension);
    await writeWhole(path, await make());
    return basename(path);
  }

  return {
    runAnalysis: ({ jobId, ...input }) => jobs.run(jobId, 'analyse', input),
    verify: ({ jobId }) => jobs.run(jobId, 'verify', ''),
    cancel: (jobId) => jobs.cancel(jobId),
    loadExample: async (analysis) => valueOf(await runInWorker('loadExample', analysis)),

    exportPdf: ({ name, html }) => exportAs(name, 'pdf', () => printPdf(html)),
    exportFile: ({ name, extension, bytes }) => exportAs(name, extension, () => bytes),
    writeClipboard,
    readClipboard: () => clipboard.readText(),

    chooseFile: async () => files.addPath(await askWhatToOpen(window)),
    offerFile: ({ name, bytes }) => files.addBytes(name, bytes),
    takeRequestedFile: () => studies.takeRequestedFile(),
    readData({ jobId, token, settings }) {
      const { name, contents } = files.get(token);
      return jobs.run(jobId, 'readData', { name, contents, settings });
    },
    readStudy: ({ jobId, token }) => studies.read(jobId, token),
    earlierWork: () => studies.earlierWork(),
    discardRecovery: (token) => studies.discardRecovery(token),

    switchStudy: (next) => studies.switchTo(next),
    keepPart: ({ id, part }) => studies.kept.addPart(id, part),
    keepStudy({ outline, isChanged }) {
      studies.kept.update(outline, isChanged);
      window.setDocumentEdited(isChanged);
      studies.kept
        .autosave()
        .catch(({ message }: Error) => sendCommand(window, { id: 'autosave-failed', argument: message }));
    },
    saveStudy: ({ asCopy }) => studies.save(asCopy),
    async askAboutChanges(title) {
      pageAnswered();
      return (
        (await ask(
          window,
          `Save the changes to "${title.slice(0, 100)}"?`,
          'If you do not, they will be lost.',
          ['Save', "Don't Save"],
        )) === 0
      );
    },
    async closeWindow() {
      pageAnswered();
      await Promise.all([studies.switchTo(null), preferencesWritten()]);
      window.destroy();
    },
  };
}
