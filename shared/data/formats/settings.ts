/** What a user can say about how to read a file. Whatever is left out is detected. */
import { z } from 'zod';

const decimal = z.enum(['.', ',']);
const dateOrder = z.enum(['dmy', 'mdy', 'ymd']);

const columnSettingsSchema = z.strictObject({
  type: z.enum(['number', 'category', 'date', 'text']).optional(),
  decimal: decimal.optional(),
  dateOrder: dateOrder.optional(),
  /** The limit that words such as BLQ stand for. */
  below: z.number().optional(),
  /** The limit that words such as ALQ stand for. */
  above: z.number().optional(),
  /** Whether levels that differ only in letter case or spacing are one level. */
  merge: z.boolean().optional(),
  /** As the file's `missing`, in this column alone. */
  missing: z.array(z.string()).optional(),
});

export const importSettingsSchema = z.strictObject({
  encoding: z.string().optional(),
  /** One ASCII character, or '' for a file of one column. A space stands for any run of spaces. */
  separator: z
    .string()
    .regex(/^[\t !#-~]?$/)
    .optional(),
  decimal: decimal.optional(),
  dateOrder: dateOrder.optional(),
  /** The row of column names, counted from 1 as a spreadsheet shows the file; 0 where there is none. */
  headerRow: z.int().min(0).optional(),
  /** A workbook's sheet or a SAS file's data set, by name or by number from 1. */
  sheet: z.string().optional(),
  /** Words and codes that mean "missing", besides the usual ones. */
  missing: z.array(z.string()).optional(),
  /** Reads closing totals and footnotes as data. */
  keepFooter: z.boolean().optional(),
  /** By column name. */
  columns: z.record(z.string(), columnSettingsSchema).optional(),
});

export type ImportSettings = z.infer<typeof importSettingsSchema>;
export type ColumnSettings = z.infer<typeof columnSettingsSchema>;
export type DecimalMark = z.infer<typeof decimal>;
export type DateOrder = z.infer<typeof dateOrder>;
