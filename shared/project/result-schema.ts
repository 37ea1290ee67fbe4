/** What a stored result must look like before it is shown. Fields that are not named here are kept as they are. */
import { z } from 'zod';
import type { Result } from '../report/result';

/** JSON has no such numbers, so figures store them as these words. */
const NOT_FINITE = new Set<unknown>(['NaN', 'Infinity', '-Infinity']);

const isNumber = (value: unknown) => typeof value === 'number' || NOT_FINITE.has(value);
const isRecord = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isCell = (value: unknown) => value === null || typeof value !== 'object';

/** Lists as long as the data are checked by a plain loop, which is many times faster than a schema for each item. */
export function listWhere<Item>(holds: (item: unknown) => boolean): z.ZodType<Item[]> {
  return z.custom<Item[]>((list) => Array.isArray(list) && list.every(holds));
}

export const texts = listWhere<string>((item) => typeof item === 'string');

const number = z.custom(isNumber).transform(Number);
const values = listWhere((item) => item === null || isNumber(item)).transform((list) =>
  list.map((item) => Number(item ?? NaN)),
);
const rowNumbers = listWhere<number>(Number.isInteger);
const text = z.string().optional();
const flag = z.boolean().optional();

const placement = {
  section: z.enum(['results', 'assumptions', 'influence']).optional(),
  group: text,
  supplementary: flag,
};

const axis = z.looseObject({
  label: z.string(),
  scale: z.literal('log').optional(),
  categories: texts.optional(),
  integer: flag,
  date: flag,
  min: number.optional(),
  max: number.optional(),
});

function layerOf<Kind extends string, Shape extends z.ZodRawShape>(kind: Kind, shape: Shape) {
  const color = z.union([z.int().min(0), z.enum(['muted', 'alert', 'ink'])]).optional();
  return z.looseObject({ kind: z.literal(kind), name: text, color, ...shape });
}

const xy = { x: values, y: values };

const layer = z.discriminatedUnion('kind', [
  layerOf('points', {
    ...xy,
    rows: z.union([values, z.array(rowNumbers)]).optional(),
    labels: texts.optional(),
    flagged: rowNumbers.optional(),
    censoring: values.optional(),
    stems: flag,
  }),
  layerOf('line', { ...xy, dashed: flag, step: flag }),
  layerOf('paths', {
    paths: z.array(z.looseObject({ ...xy, rows: rowNumbers.optional(), label: text })),
    bold: flag,
  }),
  layerOf('band', { x: values, lower: values, upper: values }),
  layerOf('interval', {
    at: values,
    lower: values,
    upper: values,
    estimate: values.optional(),
    horizontal: flag,
  }),
  layerOf('box', {
    boxes: z.array(
      z.looseObject({ at: number, low: number, q1: number, median: number, q3: number, high: number }),
    ),
  }),
  layerOf('bars', { ...xy, width: number.optional() }),
  layerOf('rule', { x: number.optional(), y: number.optional(), label: text }),
  layerOf('heatmap', { ...xy, value: values, label: z.string() }),
]);

const figure = z.looseObject({
  ...placement,
  id: z.string(),
  title: z.string(),
  caption: z.string(),
  x: axis,
  y: axis,
  layers: z.array(layer),
});

const table = z.looseObject({
  ...placement,
  id: z.string(),
  title: z.string(),
  columns: z.array(
    z.looseObject({
      id: z.string(),
      title: z.string(),
      format: z.enum(['number', 'integer', 'p', 'percent', 'text', 'id']).optional(),
    }),
  ),
  rows: listWhere<Result['tables'][number]['rows'][number]>(
    (row) => isRecord(row) && Object.values(row as object).every(isCell),
  ),
  note: text,
});

export const optionsSchema = z.custom<Record<string, unknown>>(isRecord);

export const resultSchema: z.ZodType<Result> = z.looseObject({
  analysis: z.string(),
  title: z.string(),
  options: optionsSchema,
  summary: texts,
  checks: z.array(z.looseObject({ level: z.enum(['ok', 'info', 'warning', 'error']), message: z.string() })),
  methods: z.string(),
  references: texts,
  tables: z.array(table),
  figures: z.array(figure),
  influential: z.array(z.looseObject({ name: z.string(), rows: rowNumbers })).optional(),
  verdict: text,
});

/** A result as JSON that `resultSchema` reads back without loss. */
export function resultJson({ figures, ...rest }: Result): string {
  const spelled = (_: string, value: unknown) =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  return `${JSON.stringify(rest).slice(0, -1)},"figures":${JSON.stringify(figures, spelled)}}`;
}
