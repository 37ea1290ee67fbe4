/** What several trees agree on: the median of McMorris (1997), and the least-squares summaries of Vichi (1997). */
import { type Tree, branches, joinTrees, leaf } from '../../numeric/agglomerate';
import { type Matrix, dot, matrixOf } from '../../numeric/matrix';
import { indices, sum } from '../../numeric/summaries';
import { squaredDistance } from './least-squares';

/** With more trees, their classes are found by alternating rather than by trying every subset. */
const MOST_ENUMERATED = 5;

export type Cluster = number[];

/** Apart from single objects and the whole. A join at its parent's own height makes no cluster. */
export function clustersOf(tree: Tree): Cluster[] {
  return branches(tree).flatMap(({ children, height }) =>
    children
      .filter((child) => child.members.length > 1 && child.height < height * (1 - 1e-9))
      .map(({ members }) => [...members].sort((a, b) => a - b)),
  );
}

export function areCompatible(a: Cluster, b: Cluster): boolean {
  return [0, a.length, b.length].includes(a.filter((i) => b.includes(i)).length);
}

/** The number of clusters that are in one list only. */
export function symmetricDifference(a: Cluster[], b: Cluster[]): number {
  return 2 * new Set([...a, ...b].map(String)).size - a.length - b.length;
}

/** Each cluster with the number of trees that have it, the best supported first. */
export function support(trees: Tree[]): { cluster: Cluster; count: number }[] {
  const tally = new Map<string, { cluster: Cluster; count: number }>();
  for (const cluster of trees.flatMap(clustersOf))
    tally.set(String(cluster), { cluster, count: 1 + (tally.get(String(cluster))?.count ?? 0) });
  return [...tally.values()].sort((a, b) => b.count - a.count || a.cluster.length - b.cluster.length);
}

/** From compatible clusters. A node's height is the number of objects that it holds, less one. */
export function treeOfClusters(clusters: Cluster[], size: number): Tree {
  let tops = Array.from(indices(size), (i) => leaf(i));
  for (const cluster of [...[...clusters].sort((a, b) => a.length - b.length), [...indices(size)]]) {
    const inside = tops.filter(({ members }) => cluster.includes(members[0]));
    tops = [joinTrees(inside, cluster.length - 1), ...tops.filter((top) => !inside.includes(top))];
  }
  return tops[0];
}

export const mixture = (matrices: Matrix[], weights = matrices.map(() => 1 / matrices.length)): Matrix =>
  matrixOf(matrices[0].rows, matrices[0].cols, (i, j) =>
    sum(matrices.map(({ data, cols }, k) => weights[k] * data[i * cols + j])),
  );

/** The weights, at least 0 and adding up to 1, whose mixture is nearest the target. Weight moves between two matrices at a time. */
function simplexWeights(matrices: Matrix[], target: Matrix): number[] {
  const errors = matrices.map(({ data }) => data.map((value, at) => value - target.data[at]));
  const gram = errors.map((a) => errors.map((b) => dot(a, b)));
  const weights = matrices.map(() => 1 / matrices.length);
  for (let round = 0; round < 300; round++) {
    for (let a = 0; a < weights.length; a++) {
      for (let b = 0; b < a; b++) {
        const best =
          (dot(gram[b], weights) - dot(gram[a], weights)) / (gram[a][a] - 2 * gram[a][b] + gram[b][b]) || 0;
        const move = Math.max(-weights[a], Math.min(weights[b], best));
        weights[a] += move;
        weights[b] -= move;
      }
    }
  }
  return weights;
}

export interface Principal {
  /** One for each tree. */
  weights: number[];
  heights: Matrix;
  loss: number;
}

/** A mixture of trees is a tree only where they do not conflict. The first is the virtual dendrogram; each later one uses the trees left over. */
export function principalClassifications(trees: Tree[], ultrametrics: Matrix[]): Principal[] {
  const clusters = trees.map(clustersOf);
  const agree = clusters.map((own) =>
    clusters.map((other) => own.every((a) => other.every((b) => areCompatible(a, b)))),
  );
  const found: Principal[] = [];
  for (let left = [...trees.keys()]; left.length > 0;) {
    const [among, target] = [left, mixture(left.map((k) => ultrametrics[k]))];
    const sets = among.reduce<number[][]>(
      (all, k) => [
        ...all,
        ...all.filter((set) => set.every((other) => agree[k][other])).map((set) => [...set, k]),
      ],
      [[]],
    );
    const [best] = sets
      .filter((set) => among.every((k) => set.includes(k) || set.some((other) => !agree[k][other])))
      .map((set) => {
        const own = simplexWeights(
          set.map((k) => ultrametrics[k]),
          target,
        );
        const weights = trees.map((_, k) => own[set.indexOf(k)] ?? 0);
        const heights = mixture(ultrametrics, weights);
        return { weights, heights, loss: sum(among.map((k) => squaredDistance(ultrametrics[k], heights))) };
      })
      .sort((a, b) => a.loss - b.loss);
    found.push(best);
    left = among.filter((k) => best.weights[k] < 1e-9);
  }
  return found;
}

/** Sorts matrices into at most `count` classes, each near its own consensus. */
export function classify(
  matrices: Matrix[],
  count: number,
  consensus: (average: Matrix) => Matrix,
): { classes: number[][]; loss: number } {
  const known = new Map<string, Matrix>();
  const centreOf = (members: number[]) =>
    known.get(String(members)) ??
    known.set(String(members), consensus(mixture(members.map((k) => matrices[k])))).get(String(members))!;
  const scored = (labels: number[]) => {
    const classes = [...new Set(labels)].map((label) =>
      [...labels.keys()].filter((k) => labels[k] === label),
    );
    return {
      classes,
      loss: sum(
        classes.flatMap((members) => members.map((k) => squaredDistance(matrices[k], centreOf(members)))),
      ),
    };
  };
  const nearest = (centres: Matrix[]) =>
    matrices.map((matrix) => {
      const distances = centres.map((centre) => squaredDistance(matrix, centre));
      return distances.indexOf(Math.min(...distances));
    });
  if (matrices.length <= MOST_ENUMERATED) {
    const labellings = matrices.reduce<number[][]>(
      (all) =>
        all.flatMap((labels) =>
          Array.from(indices(Math.min(count, new Set(labels).size + 1)), (label) => [...labels, label]),
        ),
      [[]],
    );
    return labellings.map(scored).sort((a, b) => a.loss - b.loss)[0];
  }
  const seeds = [matrices[0]];
  const remoteness = (matrix: Matrix) => Math.min(...seeds.map((seed) => squaredDistance(seed, matrix)));
  while (seeds.length < count) seeds.push(matrices.reduce((a, b) => (remoteness(b) > remoteness(a) ? b : a)));
  for (let best = scored(nearest(seeds)); ;) {
    const next = scored(nearest(best.classes.map(centreOf)));
    if (next.loss >= best.loss) return best;
    best = next;
  }
}
