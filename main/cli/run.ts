/** `ogive run`. One analysis is run as a study of one, so that every form has the same outputs. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { findAnalysis } from '../../shared/analyses/catalogue';
import type { Draft } from '../../shared/analyses/frame/fields';
import { runAnalysis } from '../../shared/analyses/frame/run-analysis';
import {
  type Study,
  type StudyAnalysis,
  isStudyFile,
  newStudy,
  titleFromFile,
} from '../../shared/project/study';
import { Refusal } from '../../shared/refusal';
import type { Check, Result } from '../../shared/report/result';
import { resultText } from '../../shared/report/text';
import { exampleStudy } from '../files/examples';
import { readStudyFile, writeStudyFile } from '../files/study-on-disk';
import { VERSION } from '../installation';
import { parallelJob } from '../jobs/parallel';
import { readArguments } from './arguments';
import { readData } from './data';
import { IMPORT_FLAGS } from './import-flags';
import { print, printJson, withProgress } from './output';

const USAGE = "run <id> --data <file> --options '<json>'";
const TEXT = { type: 'string' } as const;
const SWITCH = { type: 'boolean' } as const;
export const RUN_FLAGS = {
  ...IMPORT_FLAGS,
  data: TEXT,
  options: TEXT,
  example: SWITCH,
  json: SWITCH,
  pdf: TEXT,
  html: TEXT,
  docx: TEXT,
  save: TEXT,
  cores: TEXT,
};

type Flags = ReturnType<typeof readArguments<typeof RUN_FLAGS>>['values'];

/** A study to run, and what was assumed in reading its data. */
interface Plan {
  study: Study;
  notes: string[];
}

function parseOptionsJson(text = '{}'): Draft {
  try {
    const options: unknown = JSON.parse(text);
    if (typeof options === 'object' && options !== null && !Array.isArray(options)) return options as Draft;
  } catch {
    // Text that is not JSON needs the same cure as JSON that is not an object.
  }
  throw new Refusal(
    `--options is not a JSON object. Write it like --options '{"outcome":"BMI"}', with double quotes round each name.`,
  );
}

function parseCores(text?: string): number | undefined {
  if (text === undefined || /^[1-9]\d?$/.test(text)) return text === undefined ? undefined : Number(text);
  throw new Refusal(`--cores cannot be "${text}". Give a whole number from 1 to 99.`);
}

function refuseBeside(what: string, names: string[], flags: Flags): void {
  const clash = [...names, ...Object.keys(IMPORT_FLAGS)].find((name) => name in flags);
  if (clash)
    throw new Refusal(
      `--${clash} cannot be used with ${what}, which brings its own data. Remove one of them.`,
    );
}

/** A slip of the fingers must not replace the data with a report. */
function refuseOverwritingInput(input: string | undefined, flags: Flags): void {
  const identity = (path?: string) => {
    try {
      const { dev, ino } = statSync(path ?? '', { bigint: true });
      return `${dev}:${ino}`;
    } catch {
      return undefined;
    }
  };
  const source = identity(input);
  // Saving a rerun study over itself is the one safe case.
  const outputs = (['pdf', 'html', 'docx', 'save'] as const).filter((name) => name !== 'save' || flags.data);
  const clash = source && outputs.find((name) => identity(flags[name]) === source);
  if (clash)
    throw new Refusal(
      `--${clash} names the file that is being read, which would be lost. Choose another name.`,
    );
}

async function planStudy(path: string, flags: Flags): Promise<Plan> {
  refuseBeside('a study', ['data', 'options', 'example'], flags);
  return { study: (await readStudyFile(path)).study, notes: [] };
}

async function planAnalysis(id: string, flags: Flags): Promise<Plan> {
  const definition = findAnalysis(id);
  const options = parseOptionsJson(flags.options);
  const analysis: StudyAnalysis = { key: 'first', analysis: id, title: definition.title, options };
  if (flags.example) {
    refuseBeside('--example', ['data'], flags);
    const analyses = [{ ...analysis, options: { ...definition.example.options, ...options } }];
    return { study: { ...exampleStudy(definition), analyses }, notes: [] };
  }
  if (flags.data) {
    const { table, notes } = await readData(flags.data, flags);
    const name = basename(flags.data);
    return { study: { ...newStudy(titleFromFile(name), table, name), analyses: [analysis] }, notes };
  }
  const needsData = Object.entries(definition.fields).some(
    ([name, { role, schema }]) => role && !schema.safeParse(options[name]).success,
  );
  if (needsData)
    throw new Refusal(`${id} needs data. Add --data <file> and --options '<json>', or --example.`);
  return { study: { ...newStudy(definition.title), analyses: [analysis] }, notes: [] };
}

async function runAll({ study, notes }: Plan, cores: number | undefined): Promise<Result[]> {
  const warnings = notes.map((note): Check => ({ level: 'warning', message: `Reading the file: ${note}` }));
  const results: Result[] = [];
  for (const { analysis, title, options } of study.analyses) {
    try {
      const result = await withProgress((progress) =>
        runAnalysis(findAnalysis(analysis), study.table, options, parallelJob(analysis, progress, cores)),
      );
      results.push({ ...result, checks: [...result.checks, ...warnings] });
    } catch (error) {
      throw error instanceof Refusal && study.analyses.length > 1
        ? new Refusal(`${title}: ${error.message}`)
        : error;
    }
  }
  return results;
}

async function writeOutputs(study: Study, flags: Flags): Promise<void> {
  if (flags.save) await writeStudyFile(flags.save, study);
  if (!flags.pdf && !flags.html && !flags.docx) return;
  const [{ studyReport }, { writeReport }] = await Promise.all([
    import('../../shared/project/report'),
    import('./report-files'),
  ]);
  await writeReport(studyReport(study, { version: VERSION, date: new Date() }), flags);
}

export async function run(words: string[]): Promise<void> {
  const { values: flags, positionals } = readArguments(words, RUN_FLAGS, 1, USAGE);
  const [target] = positionals;
  if (!target)
    throw new Refusal(`No analysis was named. Write "ogive ${USAGE}"; "ogive list" gives the ids.`);
  const isStudy = isStudyFile(target);
  const cores = parseCores(flags.cores);
  refuseOverwritingInput(isStudy ? target : flags.data, flags);
  if (flags.save && !isStudyFile(flags.save))
    throw new Refusal(`A study's name must end in .ogive. Write --save ${flags.save}.ogive.`);

  const plan = await (isStudy ? planStudy : planAnalysis)(target, flags);
  const results = await runAll(plan, cores);
  const analyses = plan.study.analyses.map((analysis, at) => ({
    ...analysis,
    result: results[at],
    stale: false,
  }));
  await writeOutputs({ ...plan.study, analyses }, flags);

  if (flags.json) return printJson(isStudy ? results : results[0]);
  return print(results.map(resultText).join('\n\n') || 'This study has no analyses.\n');
}
