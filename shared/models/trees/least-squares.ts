/** The tree and the partition nearest to a dissimilarity matrix (Vichi 1997): exact by dynamic programming over subsets, where the objects are few. */
import {
  type Tree,
  agglomerate,
  branches,
  cutTree,
  joinTrees,
  leaf,
  ultrametric,
} from '../../numeric/agglomerate';
import type { Matrix } from '../../numeric/matrix';
import { sum } from '../../numeric/summaries';

/** The work grows as 3ⁿ. Larger trees are improved by solving windows of this many subtrees exactly. */
export const MOST_EXACT = 14;
const WINDOW = 8;
const ROUNDING = 1e-12;

/** Σ over i < j of (a − b)². */
export const squaredDistance = (a: Matrix, b: Matrix) =>
  sum(a.data.map((value, at) => (value - b.data[at]) ** 2)) / 2;

const between = ({ rows: n, data }: Matrix, a: number[], b: number[]) =>
  sum(a.flatMap((i) => b.map((j) => data[i * n + j])));

/** For every subset of the parts, the sum of the values over its pairs of parts. */
function subsetSums(count: number, value: (a: number, b: number) => number): Float64Array {
  const [sums, values] = [
    new Float64Array(1 << count),
    Float64Array.from({ length: count * count }, (_, at) => value(Math.floor(at / count), at % count)),
  ];
  for (let set = 1; set < sums.length; set++) {
    const top = 31 - Math.clz32(set);
    sums[set] = sums[set ^ (1 << top)];
    for (let other = 0; other < top; other++)
      if (set & (1 << other)) sums[set] += values[top * count + other];
  }
  return sums;
}

/** A way to join a subset. Its gain Σ pairs·height² is what it takes off the loss. */
interface Option {
  height: number;
  gain: number;
  parts: [Option, Option] | Tree;
}

/** Options are kept by rising height and rising gain, so the best under a ceiling is the last that fits. */
function bestUnder(options: Option[], ceiling: number): Option | undefined {
  for (let at = options.length - 1; at >= 0; at--)
    if (options[at].height <= ceiling * (1 + ROUNDING)) return options[at];
  return undefined;
}

/** The best joining of the parts, each join at the mean of what it joins and none below its children or above the ceiling. */
function joinExactly(d: Matrix, parts: Tree[], ceiling: number): { tree: Tree; gain: number } | undefined {
  const sums = subsetSums(parts.length, (a, b) => between(d, parts[a].members, parts[b].members));
  const pairs = subsetSums(parts.length, (a, b) => parts[a].members.length * parts[b].members.length);
  const table: Option[][] = [[]];
  for (let set = 1; set < sums.length; set++) {
    const top = 31 - Math.clz32(set);
    const rest = set ^ (1 << top);
    let options: Option[] = rest === 0 ? [{ height: parts[top].height, gain: 0, parts: parts[top] }] : [];
    for (let a = rest; a > 0; a = (a - 1) & rest) {
      const count = pairs[set] - pairs[a] - pairs[set ^ a];
      const height = Math.max(0, sums[set] - sums[a] - sums[set ^ a]) / count;
      const left = bestUnder(table[a], height);
      const right = left && bestUnder(table[set ^ a], height);
      if (!right) continue;
      const gain = left.gain + right.gain + count * height * height;
      if (gain <= (bestUnder(options, height)?.gain ?? -1)) continue;
      options = [
        ...options.filter((other) => other.height < height),
        { height, gain, parts: [left, right] },
        ...options.filter((other) => other.height >= height && other.gain > gain),
      ];
    }
    table.push(options);
  }
  const build = ({ height, parts: own }: Option): Tree =>
    Array.isArray(own) ? joinTrees(own.map(build), height) : own;
  const best = bestUnder(table.at(-1)!, ceiling);
  return best && { tree: build(best), gain: best.gain };
}

const gainOf = (tree: Tree) =>
  sum(
    branches(tree).map(
      ({ children: [a, b], height }) => a.members.length * b.members.length * height * height,
    ),
  );

function improve(d: Matrix, tree: Tree, ceiling: number): Tree {
  if (tree.members.length < 3) return tree;
  const parts = cutTree(tree, (_, count) => count < WINDOW);
  const found = joinExactly(d, parts, ceiling);
  const { children, height } =
    found && found.gain + sum(parts.map(gainOf)) > gainOf(tree) * (1 + ROUNDING) ? found.tree : tree;
  return joinTrees(
    children.map((child) => improve(d, child, height)),
    height,
  );
}

export function leastSquaresTree(d: Matrix): Tree {
  let tree = agglomerate(d, 'average');
  if (d.rows <= MOST_EXACT)
    return (
      joinExactly(
        d,
        tree.members.map((_, i) => leaf(i)),
        Infinity,
      )?.tree ?? tree
    );
  for (let before = -1; gainOf(tree) > before * (1 + ROUNDING); tree = improve(d, tree, Infinity))
    before = gainOf(tree);
  return tree;
}

export const treeLoss = (d: Matrix, tree: Tree) => squaredDistance(d, ultrametric(tree));

export interface Partition {
  classes: number[][];
  /** Σ(2d − 1) over the pairs that share a class, for d between 0 and 1. */
  score: number;
}

/** Single objects move, and classes merge, for as long as that lowers the score. */
function relocate(costs: Matrix, start: number[][]): number[][] {
  let classes = start;
  for (let moved = true; moved;) {
    moved = false;
    for (const group of [...start.flat().map((i) => [i]), ...classes]) {
      const own = classes.find((members) => group.every((i) => members.includes(i)));
      const rest = [
        ...classes
          .map((members) => members.filter((i) => !group.includes(i)))
          .filter(({ length }) => length > 0),
        [],
      ];
      const prices = rest.map((members) => between(costs, group, members));
      const best = prices.indexOf(Math.min(...prices));
      if (
        !own ||
        prices[best] >=
          between(
            costs,
            group,
            own.filter((i) => !group.includes(i)),
          ) -
            ROUNDING
      )
        continue;
      rest[best].push(...group);
      [classes, moved] = [rest.filter(({ length }) => length > 0), true];
    }
  }
  return classes;
}

/** @param d Between 0 and 1. */
export function leastSquaresPartition(d: Matrix): Partition {
  const n = d.rows;
  const costs = { ...d, data: d.data.map((value, at) => (at % (n + 1) === 0 ? 0 : 2 * value - 1)) };
  let classes: number[][] = [];
  if (n > MOST_EXACT)
    classes = relocate(
      costs,
      cutTree(agglomerate(d, 'average'), ({ height }) => height > 0.5).map(({ members }) => members),
    );
  else {
    const own = subsetSums(n, (a, b) => costs.data[a * n + b]);
    const [best, first] = [own.slice(), Int32Array.from(own.keys())];
    for (let set = 1; set < own.length; set++) {
      const rest = set & (set - 1);
      for (let others = rest; others > 0; others = (others - 1) & rest) {
        if (own[set ^ others] + best[others] >= best[set]) continue;
        best[set] = own[set ^ others] + best[others];
        first[set] = set ^ others;
      }
    }
    for (let set = own.length - 1; set > 0; set ^= first[set])
      classes.push([...Array(n).keys()].filter((i) => first[set] & (1 << i)));
  }
  return { classes, score: sum(classes.map((members) => between(costs, members, members))) / 2 };
}
