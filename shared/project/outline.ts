/**
 * A study as a small outline and numbered parts (its columns and results). Edits replace few parts, so autosave
 * sends and writes only those.
 */
import { z } from 'zod';
import type { Column } from '../data/table';
import type { Result } from '../report/result';
import type { Study } from './study';
import { analysisFrame, studyFrame, tableFrame } from './study-schema';

export type Part = Column | Result;

export const outlineSchema = studyFrame.extend({
  table: tableFrame.extend({ columns: z.array(z.int()) }),
  analyses: z.array(analysisFrame.extend({ result: z.int().optional() })),
});

export type Outline = z.infer<typeof outlineSchema>;

export function outlineOf(study: Study, idOf: (part: Part) => number): Outline {
  return {
    ...study,
    table: { ...study.table, columns: study.table.columns.map(idOf) },
    analyses: study.analyses.map((analysis) => ({
      ...analysis,
      result: analysis.result && idOf(analysis.result),
    })),
  };
}

export function partIds({ table, analyses }: Outline): number[] {
  return [...table.columns, ...analyses.flatMap(({ result }) => result ?? [])];
}

export function assemble(outline: Outline, parts: ReadonlyMap<number, Part>): Study {
  if (!partIds(outline).every((id) => parts.has(id))) throw new Error('A part of the study is missing');
  return {
    ...outline,
    table: { ...outline.table, columns: outline.table.columns.map((id) => parts.get(id) as Column) },
    analyses: outline.analyses.map(({ result, ...analysis }) =>
      result === undefined ? analysis : { ...analysis, result: parts.get(result) as Result },
    ),
  };
}
