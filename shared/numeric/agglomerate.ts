/** Trees of clusters, and building them by merging (Lance and Williams 1967). */
import { type Matrix, zeros } from './matrix';

export interface Tree {
  height: number;
  /** The objects below, from left to right. */
  members: number[];
  /** None for a single object. */
  children: Tree[];
}

/** `ward` takes half the squared distances, and its heights are the rises in the within-cluster sum of squares. */
export type Linkage = 'single' | 'complete' | 'average' | 'ward';

export const leaf = (member: number): Tree => ({ height: 0, members: [member], children: [] });
export const joinTrees = (children: Tree[], height: number): Tree => ({
  height,
  children,
  members: children.flatMap(({ members }) => members),
});

export function agglomerate({ rows: n, data }: Matrix, linkage: Linkage): Tree {
  const d = data.slice();
  const trees = new Map(Array.from({ length: n }, (_, i) => [i, leaf(i)]));
  while (trees.size > 1) {
    const left = [...trees.keys()];
    let [a, b] = left;
    for (const i of left) for (const j of left) if (i < j && d[i * n + j] < d[a * n + b]) [a, b] = [i, j];
    const [sizeA, sizeB, height] = [trees.get(a)!.members.length, trees.get(b)!.members.length, d[a * n + b]];
    for (const k of left) {
      const [toA, toB, size] = [d[k * n + a], d[k * n + b], trees.get(k)!.members.length];
      if (linkage === 'ward')
        d[k * n + a] = ((sizeA + size) * toA + (sizeB + size) * toB - size * height) / (sizeA + sizeB + size);
      else if (linkage === 'average') d[k * n + a] = (sizeA * toA + sizeB * toB) / (sizeA + sizeB);
      else d[k * n + a] = linkage === 'single' ? Math.min(toA, toB) : Math.max(toA, toB);
      d[a * n + k] = d[k * n + a];
    }
    trees.set(a, joinTrees([trees.get(a)!, trees.get(b)!], height)).delete(b);
  }
  return [...trees.values()][0];
}

/** The nodes that join something, the root first. */
export const branches = (tree: Tree): Tree[] =>
  tree.children.length > 0 ? [tree, ...tree.children.flatMap(branches)] : [];

/** For each two objects, the height at which they join. */
export function ultrametric(tree: Tree): Matrix {
  const n = tree.members.length;
  const heights = zeros(n, n);
  for (const { members, height } of branches(tree))
    for (const i of members) for (const j of members) heights.data[i * n + j] = i === j ? 0 : height;
  return heights;
}

/** The clusters left when the highest joins are undone, while `splits` holds of the highest. */
export function cutTree(tree: Tree, splits: (highest: Tree, count: number) => boolean): Tree[] {
  const parts = [tree];
  for (;;) {
    const [highest] = parts.filter(({ children }) => children.length > 0).sort((a, b) => b.height - a.height);
    if (!highest || !splits(highest, parts.length)) return parts;
    parts.splice(parts.indexOf(highest), 1, ...highest.children);
  }
}
