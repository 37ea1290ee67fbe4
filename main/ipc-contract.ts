/** Everything that the window can ask of the rest of the application. It never names a path. */
import type { Reading } from '../shared/data/formats/reading';
import type { ImportSettings } from '../shared/data/formats/settings';
import type { Table } from '../shared/data/table';
import type { Parcel } from '../shared/parcels';
import type { Outline, Part } from '../shared/project/outline';
import type { Study } from '../shared/project/study';
import type { Result } from '../shared/report/result';

/** How a request ended. `refused` and `failed` carry a message for the user. */
export type Outcome<Value> =
  | { status: 'done'; value: Value }
  | { status: 'cancelled' }
  | { status: 'refused' | 'failed'; message: string; option?: string };

/** Stands for a large argument, whose parcels went ahead, or for a large outcome, whose parcels are to be taken. */
export interface Parcelled {
  parcels: string;
}

export interface Progress {
  jobId: string;
  stage: string;
  fraction?: number;
}

/** A menu item or shortcut, such as "undo" or "export-pdf", with its argument where it has one. */
export interface Command {
  id: string;
  argument?: string;
}

/** A file that the user chose, or a recovery copy. Only main knows where the token leads. */
export interface ChosenFile {
  token: string;
  name: string;
  isStudy: boolean;
}

export interface OpenedStudy {
  study: Study;
  /** Where Save will write; a dropped study has no file yet. */
  fileName?: string;
  isRecovered: boolean;
}

export interface EarlierWork {
  recent: (ChosenFile & { folder: string })[];
  recoverable: (ChosenFile & { time: number })[];
}

export interface VerificationSummary {
  agrees: boolean;
  verdict: string;
  html: string;
}

/** Opening, keeping and closing studies. */
export interface FileRequests {
  chooseFile(): Promise<Outcome<ChosenFile>>;
  /** Dropped or pasted bytes, to be read like a chosen file. */
  offerFile(file: { name: string; bytes: Uint8Array }): Promise<Outcome<ChosenFile>>;
  /** The file that the system or the menu last asked to open, once. The command "open-requested" announces it. */
  takeRequestedFile(): Promise<Outcome<ChosenFile>>;
  readData(request: { jobId: string; token: string; settings: ImportSettings }): Promise<Outcome<Reading>>;
  readStudy(request: { jobId: string; token: string }): Promise<Outcome<OpenedStudy>>;
  earlierWork(): Promise<Outcome<EarlierWork>>;
  discardRecovery(token: string): Promise<Outcome<void>>;
  /** Leaves the open study, whose recovery copy goes, for another (from `token`'s file, if any) or for none. */
  switchStudy(next: { token?: string } | null): Promise<Outcome<void>>;
  keepPart(request: { id: number; part: Part }): Promise<Outcome<void>>;
  /** Every part of the outline must have been sent. Failures of autosave arrive as the command "autosave-failed". */
  keepStudy(request: { outline: Outline; isChanged: boolean }): Promise<Outcome<void>>;
  /** Saves the study as last kept, and gives the file's name. */
  saveStudy(request: { asCopy: boolean }): Promise<Outcome<string>>;
  /** Whether the user wants the changes saved. */
  askAboutChanges(title: string): Promise<Outcome<boolean>>;
  /** The answer to the command "close-window". */
  closeWindow(): Promise<Outcome<void>>;
}

export interface Bridge extends FileRequests {
  version: string;
  runAnalysis(request: {
    jobId: string;
    analysis: string;
    options: object;
    table: Table;
  }): Promise<Outcome<Result>>;
  cancel(jobId: string): void;
  onProgress(listener: (progress: Progress) => void): () => void;
  onCommand(listener: (command: Command) => void): () => void;
  /** A study with the example data of an analysis, and that analysis not yet run. */
  loadExample(analysis: string): Promise<Outcome<Study>>;
  /** Asks where to save, prints the report's HTML, and gives the file's name. */
  exportPdf(request: { name: string; html: string }): Promise<Outcome<string>>;
  /** Asks where to save, and gives the file's name. */
  exportFile(request: {
    name: string;
    extension: 'html' | 'docx' | 'svg' | 'png' | 'csv' | 'xlsx';
    bytes: Uint8Array;
  }): Promise<Outcome<string>>;
  verify(request: { jobId: string }): Promise<Outcome<VerificationSummary>>;
  writeClipboard(content: { text: string; html?: string }): Promise<void>;
  readClipboard(): Promise<string>;
  sendParcel(request: { token: string; parcel: Parcel }): Promise<void>;
  takeParcel(token: string): Promise<Parcel>;
}

/** The members that main answers. */
export type Requests = Omit<Bridge, 'version' | 'onProgress' | 'onCommand'>;
