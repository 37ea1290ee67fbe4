/** What the user can choose about a report and its figures. */
import { z } from 'zod';

export const reportSettingsSchema = z.object({
  paper: z.enum(['A4', 'Letter']).default('A4'),
  /** Opening remarks, under the title. */
  introduction: z.string().default(''),
  /** Include the tables and figures that are folded away on screen. */
  supplementary: z.boolean().default(true),
  /** The parts of each result to leave out. */
  omit: z.array(z.enum(['checks', 'results', 'assumptions', 'influence', 'methods'])).default([]),
  /** Replace patients' ids by row numbers. */
  hideIds: z.boolean().default(false),
});

export type ReportSettings = z.infer<typeof reportSettingsSchema>;

export const DEFAULT_REPORT: ReportSettings = {
  paper: 'A4',
  introduction: '',
  supplementary: true,
  omit: [],
  hideIds: false,
};

export const figureEditSchema = z
  .object({
    title: z.string(),
    xLabel: z.string(),
    yLabel: z.string(),
    xLog: z.boolean(),
    yLog: z.boolean(),
    hidden: z.boolean(),
  })
  .partial();

export type FigureEdit = z.infer<typeof figureEditSchema>;
