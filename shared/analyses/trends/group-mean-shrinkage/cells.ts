/** The groups, as combinations of factors within blocks, and the contrasts between them. */
import type { Sample } from '../../../data/sample';
import { pick, variance } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { listOf } from '../../../report/words';
import { parseStatements } from '../../regression/common/inputs';
import type { Options } from './definition';

const MOST_GROUPS = 500;

export interface Cell {
  name: string;
  /** The block's name; empty without blocks. */
  block: string;
  /** Its level of each factor. */
  codes: number[];
  rows: number[];
}

export interface Contrast {
  name: string;
  /** One for each cell. */
  weights: Float64Array;
  value: number;
}

function checkSummaries(
  sample: Sample,
  cells: Cell[],
  { variance: spread, size, predictors, subject }: Options,
): void {
  if (spread === undefined || size === undefined)
    throw new Refusal(
      'A table of summaries needs both the variance and the size. Choose both, or neither.',
      spread === undefined ? 'variance' : 'size',
    );
  if (cells.some(({ rows }) => rows.length > 1))
    throw new Refusal(
      'In a table of summaries each group has one row, but some have more. Add the factor that tells them apart.',
      'group',
    );
  if (predictors.length > 0 || subject !== undefined)
    throw new Refusal(
      'Covariates and patients need a row for each patient. Remove them, or use the full data.',
      'predictors',
    );
  if (sample.numbers(spread).some((value) => value < 0) || sample.numbers(size).some((value) => value < 1))
    throw new Refusal('A variance is negative, or a size is below 1. Correct it.', 'variance');
}

function checkSpread(sample: Sample, cells: Cell[], options: Options): void {
  const spreadOf = ({ rows }: Cell) =>
    options.variance === undefined
      ? variance(pick(sample.numbers(options.outcome), rows))
      : sample.numbers(options.size!)[rows[0]] > 1
        ? sample.numbers(options.variance)[rows[0]]
        : 0;
  const flat = cells.filter((cell) => !(spreadOf(cell) > 0));
  if (flat.length === cells.length)
    throw new Refusal(
      `${options.outcome} does not vary within any group, so the means’ errors are unknown. Use groups with several different values.`,
      'group',
    );
  if (flat.length > 0 && options.variances === 'separate')
    throw new Refusal(
      `${listOf(
        flat.map(({ name }) => name),
        4,
      )} ${flat.length === 1 ? 'has' : 'have'} one row, or no spread. Use one variance for all groups.`,
      'variances',
    );
}

export function takeCells(sample: Sample, options: Options): { cells: Cell[]; contrasts: Contrast[] } {
  const factors = [...new Set([options.group, ...options.factors])].map((name) => sample.factor(name));
  const blocks = options.blocks.map((name) => sample.factor(name));
  const found = new Map<string, Cell & { order: number[] }>();
  for (let i = 0; i < sample.size && found.size <= MOST_GROUPS; i++) {
    const order = [...blocks, ...factors].map(({ codes }) => codes[i]);
    const label = (list: typeof factors) =>
      list
        .map(
          ({ levels, codes, name }) =>
            (list.length > 1 && !sample.column(name).levels ? `${name} ` : '') + levels[codes[i]],
        )
        .join(', ');
    if (!found.has(order.join()))
      found.set(order.join(), {
        order,
        name: label(factors),
        block: label(blocks),
        codes: order.slice(blocks.length),
        rows: [],
      });
    found.get(order.join())!.rows.push(i);
  }
  if (found.size > MOST_GROUPS || found.size < 2)
    throw new Refusal(
      `There must be from 2 to ${MOST_GROUPS} groups${sample.leftOut}. Choose other columns for them.`,
      'group',
    );
  const cells = [...found.values()].sort(
    (a, b) => a.order.map((code, at) => code - b.order[at]).find(Boolean) ?? 0,
  );
  if (options.variance !== undefined || options.size !== undefined) checkSummaries(sample, cells, options);
  checkSpread(sample, cells, options);
  if (![0, 1, cells.length, cells.length ** 2].includes(options.penalties.length))
    throw new Refusal(`Give 1, ${cells.length} or ${cells.length ** 2} penalties, or none.`, 'penalties');

  const names = cells.map(({ name, block }) => (block ? `${block}: ${name}` : name));
  const isTwoByTwo = factors.length === 2 && factors.every(({ levels }) => levels.length === 2);
  const crossed = [...new Set(cells.map(({ block }) => block))].filter(
    (block) => isTwoByTwo && cells.filter((cell) => cell.block === block).length === 4,
  );
  const [first, second] = factors.map(({ levels }) => `${levels[1]} − ${levels[0]}`);
  const contrasts = [
    ...crossed.map((block) => ({
      name: `${block ? `${block}: ` : ''}(${second}), ${first}`,
      weights: Float64Array.from(cells, ({ codes, block: own }) =>
        own !== block ? 0 : codes[0] === codes[1] ? 1 : -1,
      ),
      value: 0,
    })),
    ...parseStatements(options.contrasts, names, 'contrasts').map(({ text, weights, value }) => ({
      name: text,
      weights,
      value,
    })),
  ];
  return { cells, contrasts };
}
