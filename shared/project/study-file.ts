/** A study as the bytes of an .ogive file, and back. docs/study-format.md describes the format. */
import { strToU8 } from 'fflate';
import { z } from 'zod';
import { CATALOGUE } from '../analyses/catalogue';
import { MAX_FILE_BYTES, checkTableSize } from '../data/limits';
import type { Column } from '../data/table';
import { Refusal } from '../refusal';
import type { Result } from '../report/result';
import { type Entries, jsonEntry, pack, parseEntry, unpack } from './archive';
import { FORMAT_VERSION, migrate } from './migrations';
import { resultJson } from './result-schema';
import type { Study } from './study';
import { studySchema } from './study-schema';

const STUDY = 'study.json';
const NEWER =
  'This study was saved by a newer version of Ogive. Update Ogive to open it; the file has not been changed.';
const DAMAGED =
  'This file is damaged, or is not an Ogive study. Open a backup, or ask for it to be sent again; the file has not been changed.';

/** The size limit, less room for the manifest and the zip's directory. */
const CAPACITY = MAX_FILE_BYTES - 5_000_000;

const pairs = z.array(z.tuple([z.number(), z.string()])).transform((cells) => new Map(cells));

/** study.json: the study, with the name of an entry in place of each array and result. */
const storedSchema = z.looseObject({
  table: z.looseObject({
    rowCount: z.number(),
    columns: z.array(
      z.looseObject({
        values: z.string(),
        censoring: z.string().optional(),
        misfits: pairs.optional(),
        coded: pairs.optional(),
      }),
    ),
    filter: z.looseObject({ keep: z.string() }).optional(),
  }),
  analyses: z.array(z.looseObject({ result: z.string().optional() })),
});

/** Undefined for a result too long for one string. */
function resultBytes(result: Result): Uint8Array | undefined {
  try {
    return strToU8(resultJson(result));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export function encodeStudy(study: Study, writtenBy: string): Uint8Array {
  const entries: Entries = {};
  let size = 0;
  const store = (name: string, array: ArrayBufferView) => {
    entries[name] = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    size += array.byteLength;
    return name;
  };
  const storeColumn = ({ values, censoring, misfits, coded, ...description }: Column, j: number) => ({
    ...description,
    values: store(`columns/${j}.float64`, values),
    censoring: censoring && store(`columns/${j}.int8`, censoring),
    misfits: misfits && [...misfits],
    coded: coded && [...coded],
  });
  const { columns, filter } = study.table;
  const table = {
    ...study.table,
    columns: columns.map(storeColumn),
    filter: filter && { ...filter, keep: store('filter.uint8', filter.keep) },
  };
  const resultName = (at: number) => `results/${at}.json`;
  const analyses = study.analyses.map((analysis, at) => ({
    ...analysis,
    result: analysis.result && resultName(at),
  }));
  store(STUDY, jsonEntry({ ...study, table, analyses }));
  if (size > CAPACITY)
    throw new Refusal(
      'This study would be more than 500 MB, the most that Ogive opens. Delete columns or rows that you do not need, then save it.',
    );
  // A result that would take the file past the limit is left out, and is computed again on opening.
  study.analyses.forEach(({ result }, at) => {
    const bytes = result && resultBytes(result);
    if (bytes && size + bytes.length <= CAPACITY) store(resultName(at), bytes);
  });
  return pack(entries, FORMAT_VERSION, writtenBy);
}

function studyFrom(entries: Entries): Study {
  const stored = storedSchema.parse(parseEntry(entries[STUDY]));
  const { rowCount, columns, filter } = stored.table;
  checkTableSize(rowCount, columns.length);
  // Each entry is given out once, so that a small file cannot name one array thousands of times.
  const take = (name: string) => {
    const bytes = entries[name];
    delete entries[name];
    return bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
  };
  const table = {
    ...stored.table,
    columns: columns.map(({ values, censoring, ...description }) => ({
      ...description,
      values: new Float64Array(take(values).buffer),
      ...(censoring && { censoring: new Int8Array(take(censoring).buffer) }),
    })),
    ...(filter && { filter: { ...filter, keep: new Uint8Array(take(filter.keep)) } }),
  };
  const analyses = stored.analyses.map(({ result, ...analysis }) =>
    result && entries[result] ? { ...analysis, result: parseEntry(take(result)) } : analysis,
  );
  return studySchema.parse({ ...stored, table, analyses });
}

export function decodeStudy(bytes: Uint8Array): Study {
  try {
    const { version, entries } = unpack(bytes);
    if (version > FORMAT_VERSION) throw new Refusal(NEWER);
    const study = studyFrom(migrate(entries(), version));
    if (study.analyses.some(({ analysis }) => !CATALOGUE.some(({ id }) => id === analysis)))
      throw new Refusal(NEWER);
    return study;
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal(DAMAGED);
  }
}
