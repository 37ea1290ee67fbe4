/** The path of every analysis: check the options, take the sample, run, refit, and finish the result. */
import type { Sample } from '../../data/sample';
import type { Table } from '../../data/table';
import { type Job, serialJob } from '../../job';
import { Refusal } from '../../refusal';
import type { Figure } from '../../report/figure';
import type { Check, Findings, Result } from '../../report/result';
import { listOf, rowsPhrase } from '../../report/words';
import type { Definition } from './definition';
import type { Draft } from './fields';
import { parseOptions } from './options';
import {
  type Comparison,
  MOST_INFLUENTIAL,
  changesClause,
  compareEffects,
  comparisonFigure,
  comparisonTable,
  verdictSentence,
} from './refit';
import { takeSample } from './take-sample';

/** Everything that can be checked without fitting. */
export function prepareAnalysis(
  definition: Definition,
  table: Table,
  given: unknown,
): { sample: Sample; options: Draft; checks: Check[] } {
  const options = parseOptions(definition, given);
  const { sample, checks } = takeSample(definition, table, options);
  const unused = (options.refitWithout as number[] | undefined)?.find((row) => !sample.rows.includes(row));
  if (unused)
    throw new Refusal(
      `Row ${unused} is not among the rows analysed. Remove it from the refit.`,
      'refitWithout',
    );
  definition.check?.(sample, options);
  return { sample, options, checks };
}

async function fit(definition: Definition, table: Table, given: unknown, job: Job) {
  const { sample, options, checks } = prepareAnalysis(definition, table, given);
  const { run } = await definition.load();
  const findings = await run(sample, options, job);
  return { options, findings: { ...findings, checks: [...checks, ...findings.checks] } };
}

/** The comparisons, or a clause that says why there are none. */
type Refit = (rows: number[]) => Promise<Comparison[] | string>;

function refitter(definition: Definition, table: Table, options: Draft, full: Findings, job: Job): Refit {
  const stage = 'Refitting without the chosen rows';
  const quiet: Job = {
    progress: (_, fraction) => job.progress(stage, fraction),
    map: (task, input, count) => job.map(task, input, count, stage),
  };
  return async (rows) => {
    const exclude = [...(options.exclude as number[]), ...rows];
    try {
      quiet.progress(stage, 0);
      const { findings } = await fit(
        definition,
        table,
        { ...options, ...definition.refit, exclude, refitWithout: [] },
        quiet,
      );
      if (findings.checks.some(({ level }) => level === 'error')) return 'the model gives no reliable fit';
      return compareEffects(full.effects ?? [], findings.effects ?? []);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return `the model cannot be fitted (${error.message.split(/\.(?: |$)/)[0]})`;
    }
  };
}

async function addRequestedRefit(findings: Findings, rows: number[], refit: Refit): Promise<void> {
  const without = rowsPhrase(rows, 5);
  const comparisons = await refit(rows);
  findings.summary.push(
    `Without ${without}, ${typeof comparisons === 'string' ? comparisons : changesClause(comparisons)}.`,
  );
  if (typeof comparisons === 'string') return;
  const group = 'Refit without the chosen rows';
  findings.tables.push(comparisonTable('refit', without, comparisons, group));
  findings.figures.push(...comparisonFigure(without, comparisons, group));
}

async function addVerdict(findings: Findings, refit: Refit): Promise<string> {
  const influential = findings.influential!;
  if (influential.length === 0) return 'No single case or subject stands out as influential.';
  const chosen = influential.slice(0, MOST_INFLUENTIAL);
  const comparisons = await refit(chosen.flatMap(({ rows }) => rows));
  if (typeof comparisons === 'string') return verdictSentence(influential, comparisons);
  const without = listOf(chosen.map(({ name }) => name));
  findings.tables.push(comparisonTable('hinge', without, comparisons, 'Does it hinge on a few patients?'));
  return verdictSentence(influential, changesClause(comparisons));
}

/** `Array.from` goes through an iterator, which takes many times as long. */
function plainArray(values: ArrayLike<number>): number[] {
  const copy: number[] = [];
  for (let i = 0; i < values.length; i++) copy.push(values[i]);
  return copy;
}

/** A figure with plain arrays in place of typed ones, so that it is JSON as it stands. */
function plainFigure(figure: Figure): Figure {
  const plain = (value: unknown): unknown => {
    if (ArrayBuffer.isView(value)) return plainArray(value as Float64Array);
    if (Array.isArray(value)) return typeof value[0] === 'object' ? value.map(plain) : value;
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).flatMap(([key, inner]) => (inner === undefined ? [] : [[key, plain(inner)]])),
    );
  };
  return plain(figure) as Figure;
}

export async function runAnalysis(
  definition: Definition,
  table: Table,
  given: unknown,
  job = serialJob(),
): Promise<Result> {
  job.progress('Fitting', 0);
  const { options, findings } = await fit(definition, table, given, job);
  const failures = findings.checks.filter(({ level }) => level === 'error');
  let verdict: string | undefined;
  if (definition.refit && failures.length === 0 && findings.effects?.length) {
    const refit = refitter(definition, table, options, findings, job);
    const requested = options.refitWithout as number[];
    if (requested.length > 0) await addRequestedRefit(findings, requested, refit);
    if (findings.influential) verdict = await addVerdict(findings, refit);
  }
  return {
    analysis: definition.id,
    title: definition.title,
    options,
    summary: [...failures.map(({ message }) => message), ...findings.summary, ...(verdict ? [verdict] : [])],
    checks: findings.checks,
    methods: findings.methods,
    references: definition.references,
    tables: findings.tables,
    figures: findings.figures.map(plainFigure),
    ...(findings.influential && { influential: findings.influential }),
    ...(verdict && { verdict }),
  };
}
