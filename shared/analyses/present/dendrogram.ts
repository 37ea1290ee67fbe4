import type { Tree } from '../../numeric/agglomerate';
import { mean } from '../../numeric/summaries';
import type { Figure, Layer, PathsLayer } from '../../report/figure';
import type { Placement } from '../../report/result';

/** More names than this cannot be read on the axis. */
const MOST_NAMED = 40;

interface Heading extends Pick<Figure, 'id' | 'title' | 'caption'>, Placement {
  /** What the heights are. */
  label: string;
  /** A height to mark. */
  cut?: number;
}

/** On its side, so that the names can be read. */
export function dendrogram(
  tree: Tree,
  names: readonly string[],
  { label, cut, ...heading }: Heading,
): Figure {
  const paths: PathsLayer['paths'] = [];
  function draw({ members, children, height }: Tree): number {
    if (children.length === 0) return tree.members.indexOf(members[0]);
    const places = children.map(draw);
    const middle = mean([places[0], places.at(-1)!]);
    children.forEach((child, at) =>
      paths.push({ x: [child.height, height, height], y: [places[at], places[at], middle] }),
    );
    return middle;
  }
  draw(tree);
  const layers: Layer[] = [
    { kind: 'paths', paths, bold: true },
    ...(cut === undefined ? [] : [{ kind: 'rule', x: cut, color: 'muted' } as const]),
  ];
  const y =
    names.length <= MOST_NAMED
      ? { label: '', categories: tree.members.map((i) => names[i]) }
      : { label: 'Position in the tree', integer: true };
  return { ...heading, x: { label, min: 0 }, y, layers };
}
