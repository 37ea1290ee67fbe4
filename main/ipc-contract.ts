/** Everything that the window can ask of the rest of the application. It never names a path. */
import type { Table } from '../shared/data/table';
import type { Study } from '../shared/project/study';
import type { Result } from '../shared/report/result';

/** How a request ended. `refused` and `failed` carry a message for the user. */
export type Outcome<Value> =
  | { status: 'done'; value: Value }
  | { status: 'cancelled' }
  | { status: 'refused' | 'failed'; message: string; option?: string };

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

export interface Bridge {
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
  writeClipboard(content: { text: string; html?: string }): Promise<void>;
  readClipboard(): Promise<string>;
}

/** The members that main answers. */
export type Requests = Omit<Bridge, 'version' | 'onProgress' | 'onCommand'>;
