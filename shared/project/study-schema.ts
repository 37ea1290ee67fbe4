/** What a study must look like, whether it comes from a file, from a recovery copy or from the window. */
import { z } from 'zod';
import { MAX_COLUMNS, MAX_ROWS } from '../data/limits';
import type { Column, Table } from '../data/table';
import { figureEditSchema, reportSettingsSchema } from '../report/settings';
import { optionsSchema, resultSchema, texts } from './result-schema';
import type { Study } from './study';

const text = z.string().optional();

const textsByRow = z.custom<Map<number, string>>(
  (map) =>
    map instanceof Map &&
    [...map].every(([index, cell]) => Number.isInteger(index) && index >= 0 && typeof cell === 'string'),
);

/** The days from 1970 that a JavaScript date can hold. */
const FARTHEST_DAY = 1e8;

function hasSoundCells({ type, values, levels, censoring }: Column): boolean {
  if (censoring && (censoring.length !== values.length || censoring.some((side) => Math.abs(side) > 1)))
    return false;
  if (type === 'number') return !levels;
  if (type === 'date') return !levels && !values.some((day) => Math.abs(day) > FARTHEST_DAY);
  return !!levels && values.every((code) => Number.isNaN(code) || levels[code] !== undefined);
}

export const columnSchema: z.ZodType<Column> = z
  .looseObject({
    name: z.string(),
    type: z.enum(['number', 'category', 'date', 'text']),
    values: z.instanceof(Float64Array),
    censoring: z.instanceof(Int8Array).optional(),
    levels: texts.optional(),
    reference: text,
    misfits: textsByRow.optional(),
    label: text,
    unit: text,
    formula: text,
    missingCodes: texts.optional(),
    coded: textsByRow.optional(),
  })
  .refine(hasSoundCells);

/** A table but for its columns. */
export const tableFrame = z.looseObject({
  rowCount: z.int().min(0).max(MAX_ROWS),
  filter: z
    .looseObject({ condition: z.string(), keep: z.custom<Uint8Array>((keep) => keep instanceof Uint8Array) })
    .optional(),
});

const tableSchema: z.ZodType<Table> = tableFrame
  .extend({ columns: z.array(columnSchema).max(MAX_COLUMNS) })
  .refine(
    ({ rowCount, columns, filter }) =>
      columns.every(({ values }) => values.length === rowCount) &&
      (!filter || filter.keep.length === rowCount),
  );

/** An analysis but for its result. */
export const analysisFrame = z.looseObject({
  key: z.string(),
  analysis: z.string(),
  title: z.string(),
  options: optionsSchema,
  stale: z.boolean().optional(),
  note: text,
  leftOutOfReport: z.boolean().optional(),
  figureEdits: z.record(z.string(), figureEditSchema).optional(),
});

/** A study but for its table and analyses. */
export const studyFrame = z.looseObject({
  title: z.string(),
  author: z.string(),
  source: z.string(),
  report: reportSettingsSchema,
});

export const studySchema: z.ZodType<Study> = studyFrame.extend({
  table: tableSchema,
  // A result can be computed again, so one that is unsound is dropped, and the study still opens.
  analyses: z
    .array(analysisFrame.extend({ result: resultSchema.optional().catch(undefined) }))
    .refine((analyses) => new Set(analyses.map(({ key }) => key)).size === analyses.length),
});
