/** A study: the data, the analyses made of them, and the report's settings. */
import type { Draft } from '../analyses/frame/fields';
import { EMPTY_TABLE, type Table } from '../data/table';
import { DEFAULT_REPORT, type FigureEdit, type ReportSettings } from '../report/settings';
import type { Result } from '../report/result';

export interface StudyAnalysis {
  /** Unique within the study. */
  key: string;
  analysis: string;
  title: string;
  options: Draft;
  result?: Result;
  /** The data have changed since the result was computed. */
  stale?: boolean;
  /** The user's own words, printed with the result. */
  note?: string;
  leftOutOfReport?: boolean;
  /** The user's changes to figures, by figure id. */
  figureEdits?: Record<string, FigureEdit>;
}

export interface Study {
  title: string;
  author: string;
  /** Where the data came from: a file's name, or an example's credit. */
  source: string;
  table: Table;
  analyses: StudyAnalysis[];
  report: ReportSettings;
}

export function newStudy(title = 'Untitled study', table = EMPTY_TABLE, source = ''): Study {
  return { title, author: '', source, table, analyses: [], report: DEFAULT_REPORT };
}

export const isStudyFile = (name: string): boolean => /\.ogive$/i.test(name);

/** A file's name without its extension. */
export const titleFromFile = (name: string): string => name.replace(/(?<=.)\.\w+$/, '');
