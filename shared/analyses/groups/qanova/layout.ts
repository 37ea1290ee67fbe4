/** From the options to cells, a target and hypotheses. Cheap, so the wizard runs it too. */
import type { Factor, Sample } from '../../../data/sample';
import type { Target } from '../../../models/qanova/wald-statistic';
import { fromColumns } from '../../../numeric/matrix';
import { findAliased } from '../../../numeric/qr';
import { indices, sum } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { count, listOf, quantileName } from '../../../report/words';
import type { Options } from './definition';

const MAX_CELLS = 48;
const SMALLEST_CELL = 5;

export interface Cell {
  /** Its level of each factor. */
  codes: number[];
  members: Int32Array;
  label: string;
}

export interface Effect {
  /** "race:smoke". */
  id: string;
  /** For a sentence: "the interaction of race and smoke". */
  phrase: string;
  contrasts: number[][];
  /** What each row of `contrasts` compares. */
  rowNames: string[];
}

export interface Layout {
  factors: Factor[];
  /** With the last factor changing fastest. */
  cells: Cell[];
  effects: Effect[];
  target: Target & { names: string[] };
}

function cellsOf(sample: Sample, factors: Factor[], nested: boolean): Cell[] {
  let cells: Cell[] = [{ codes: [], members: indices(sample.size), label: '' }];
  for (const { name, levels, codes } of factors) {
    if (levels.length > MAX_CELLS || (!nested && cells.length * levels.length > MAX_CELLS)) break;
    cells = cells.flatMap((parent) =>
      levels.flatMap((level, code) => {
        const members = parent.members.filter((i) => codes[i] === code);
        return nested && members.length === 0
          ? []
          : {
              codes: [...parent.codes, code],
              members,
              label: `${parent.label && `${parent.label}, `}${name} ${level}`,
            };
      }),
    );
  }
  if (cells[0].codes.length < factors.length || cells.length > MAX_CELLS) {
    throw new Refusal(
      `The factors make more than ${MAX_CELLS} cells. Use fewer factors, or merge levels.`,
      'factors',
    );
  }
  const small = cells.find(({ members }) => members.length < SMALLEST_CELL);
  if (!small) return cells;
  const size = small.members.length === 0 ? 'is empty' : `has only ${count(small.members.length, 'row')}`;
  throw new Refusal(
    `The cell ${small.label} ${size}${sample.leftOut}, and each needs at least ${SMALLEST_CELL}. Merge levels, or remove a factor.`,
    'factors',
  );
}

/** Each level against the first for the factors in an effect, and the plain average over the others. */
function crossedEffects(factors: Factor[], cells: Cell[]): Effect[] {
  const subsets = Array.from({ length: 2 ** factors.length - 1 }, (_, bits) =>
    factors.filter((__, f) => ((bits + 1) >> f) & 1),
  );
  return subsets
    .sort((a, b) => a.length - b.length)
    .map((chosen) => {
      const rows = cells.filter(({ codes }) =>
        factors.every((factor, f) => chosen.includes(factor) === codes[f] > 0),
      );
      const weight = (row: Cell, cell: Cell) =>
        factors.reduce(
          (product, factor, f) =>
            product *
            (chosen.includes(factor)
              ? Number(cell.codes[f] === row.codes[f]) - Number(cell.codes[f] === 0)
              : 1 / factor.levels.length),
          1,
        );
      const names = chosen.map(({ name }) => name);
      return {
        id: names.join(':'),
        phrase: names.length === 1 ? names[0] : `the interaction of ${listOf(names)}`,
        contrasts: rows.map((row) => cells.map((cell) => weight(row, cell))),
        rowNames: rows.map(({ codes }) =>
          chosen
            .map(
              (factor) =>
                `${factor.name} ${factor.levels[codes[factors.indexOf(factor)]]} vs ${factor.levels[0]}`,
            )
            .join(' × '),
        ),
      };
    });
}

/** Each factor's levels are compared within each level of the factors before it. */
function nestedEffects(factors: Factor[], cells: Cell[]): Effect[] {
  const under = (path: number[]) => cells.filter(({ codes }) => path.every((code, f) => codes[f] === code));
  const children = (path: number[]) =>
    [...new Set(under(path).map(({ codes }) => codes[path.length]))].map((code) => [...path, code]);
  const average = (path: number[]): number[] => {
    if (path.length === factors.length) return cells.map((cell) => Number(cell === under(path)[0]));
    const parts = children(path).map(average);
    return cells.map((_, c) => sum(parts.map((part) => part[c])) / parts.length);
  };
  let parents: number[][] = [[]];
  return factors.map(({ name, levels }, f) => {
    const pairs = parents.map(children).flatMap(([first, ...rest]) => rest.map((other) => [other, first]));
    if (pairs.length === 0)
      throw new Refusal(
        `${name} has one level within each ${factors[f - 1].name}. List the outer factor first, or remove one.`,
        'factors',
      );
    parents = parents.flatMap(children);
    const phrase = f === 0 ? name : `${name} within ${factors[f - 1].name}`;
    const within = (path: number[]) =>
      path
        .slice(0, f)
        .map((code, outer) => ` in ${factors[outer].name} ${factors[outer].levels[code]}`)
        .join(',');
    return {
      id: phrase,
      phrase,
      contrasts: pairs.map((pair) => pair.map(average)).map(([a, b]) => a.map((weight, c) => weight - b[c])),
      rowNames: pairs.map(([a, b]) => `${name} ${levels[a[f]]} vs ${levels[b[f]]}${within(a)}`),
    };
  });
}

/** Rows of weights, without any that merely combine earlier ones. */
function weightRows(lines: string[], width: number, what: string, option: string): number[][] {
  const rows: number[][] = [];
  for (const line of lines) {
    const row = line
      .replaceAll('−', '-')
      .trim()
      .split(/[\s,;]+/)
      .map((text) =>
        text
          .split('/')
          .map(Number)
          .reduce((a, b) => a / b),
      );
    if (row.length !== width || !row.every(Number.isFinite) || !row.some(Boolean)) {
      throw new Refusal(
        `"${line}" is not ${count(width, 'weight')}. Give one number for each ${what}, not all zero.`,
        option,
      );
    }
    if (!findAliased(fromColumns([...rows, row]))) rows.push(row);
  }
  return rows;
}

function targetOf({ target, tau, combinations: lines }: Options): Layout['target'] {
  const range = 'interquartile range';
  if (target === 'iqr') return { levels: [0.25, 0.75], combinations: [[-1, 1]], names: [range] };
  if (target === 'median-iqr')
    return {
      levels: [0.25, 0.5, 0.75],
      combinations: [
        [0, 1, 0],
        [-1, 0, 1],
      ],
      names: ['median', range],
    };
  if (new Set(tau).size < tau.length) throw new Refusal('A quantile is listed twice. Remove one.', 'tau');
  if (target === 'quantiles')
    return {
      levels: tau,
      combinations: tau.map((a) => tau.map((b) => Number(a === b))),
      names: tau.map(quantileName),
    };
  if (lines.length === 0)
    throw new Refusal('No combination is given. Enter a weight for each quantile.', 'combinations');
  const combinations = weightRows(lines, tau.length, 'quantile', 'combinations');
  return {
    levels: tau,
    combinations,
    names: combinations.map(
      (weights) => `combination (${weights.map((weight) => Number(weight.toPrecision(3))).join(', ')})`,
    ),
  };
}

function customEffects(lines: string[], cells: Cell[]): Effect[] {
  const contrasts = weightRows(
    lines,
    cells.length,
    `cell, in the order ${listOf(
      cells.map(({ label }) => `(${label})`),
      4,
    )}`,
    'contrast',
  );
  if (contrasts.some((row) => Math.abs(sum(row)) > 1e-9 * sum(row.map(Math.abs)))) {
    throw new Refusal(
      'The weights of a contrast must add up to zero. Correct them; fractions such as 1/3 are allowed.',
      'contrast',
    );
  }
  return contrasts.length === 0
    ? []
    : [
        {
          id: 'contrast',
          phrase: 'your contrast',
          contrasts,
          rowNames: contrasts.map((_, r) => `Your contrast, line ${r + 1}`),
        },
      ];
}

export function layOutCells(sample: Sample, options: Options): Layout {
  sample.varying(options.outcome);
  const factors = options.factors.map((name) => sample.groups(name));
  const cells = cellsOf(sample, factors, options.nested);
  const effects = [
    ...(options.nested ? nestedEffects : crossedEffects)(factors, cells),
    ...customEffects(options.contrast, cells),
  ];
  return { factors, cells, effects, target: targetOf(options) };
}
