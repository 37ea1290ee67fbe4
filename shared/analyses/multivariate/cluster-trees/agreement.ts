/** What the groups' trees and partitions agree on. */
import {
  areCompatible,
  classify,
  clustersOf,
  mixture,
  principalClassifications,
  support,
  symmetricDifference,
  treeOfClusters,
} from '../../../models/trees/consensus';
import {
  type Partition,
  leastSquaresPartition,
  leastSquaresTree,
  treeLoss,
} from '../../../models/trees/least-squares';
import { type Tree, agglomerate, ultrametric } from '../../../numeric/agglomerate';
import { type Matrix, matrixOf } from '../../../numeric/matrix';
import { sum } from '../../../numeric/summaries';
import { type ColumnSpec, type ResultTable, makeRecord, makeTable } from '../../../report/result';
import { count, listOf } from '../../../report/words';
import { dendrogram } from '../../present/dendrogram';
import type { Part } from '../../present/parts';

export interface Fitted {
  name?: string;
  d: Matrix;
  tree: Tree;
  partition: Partition;
}

export const clusterName = (members: number[], names: string[]) => members.map((i) => names[i]).join(' + ');

/** 0 for two objects in one class, and otherwise 1. */
const apartness = ({ classes }: Partition, size: number) =>
  matrixOf(size, size, (i, j) =>
    Number(!classes.some((members) => members.includes(i) && members.includes(j))),
  );

function classesTable(all: Fitted[], ultrametrics: Matrix[], wanted: number): ResultTable {
  const size = ultrametrics[0].rows;
  const found = [
    { of: 'Trees', ...classify(ultrametrics, wanted, (average) => ultrametric(leastSquaresTree(average))) },
    {
      of: 'Partitions',
      ...classify(
        all.map(({ partition }) => apartness(partition, size)),
        wanted,
        (average) => apartness(leastSquaresPartition(average), size),
      ),
    },
  ];
  return makeTable(
    {
      id: 'classes',
      title: 'Groups that cluster alike',
      note: 'The loss is the squared distance of each from its class’s consensus.',
    },
    found,
    [
      ['of', 'By their', ({ of }) => of, 'text'],
      [
        'classes',
        'Classes',
        ({ classes }) => classes.map((members) => members.map((k) => all[k].name).join(' + ')).join('; '),
        'text',
      ],
      ['loss', 'Loss', ({ loss }) => loss],
    ],
  );
}

export function agreementPart(
  all: Fitted[],
  names: string[],
  label: string,
  classes: number | undefined,
): Part {
  const trees = all.map(({ tree }) => tree);
  const [clusters, ultrametrics, supported] = [trees.map(clustersOf), trees.map(ultrametric), support(trees)];
  const majority = supported.filter((each) => 2 * each.count > trees.length).map(({ cluster }) => cluster);
  const listed = supported.filter((each) => 2 * each.count >= trees.length);
  const average = mixture(ultrametrics);
  const [consensus, principal] = [leastSquaresTree(average), principalClassifications(trees, ultrametrics)];
  const byGroup = <Item>(of: (item: Item, k: number, at: number) => number) =>
    all.map(({ name }, k): ColumnSpec<Item> => [`group${k + 1}`, name!, (item, at) => of(item, k, at)]);
  const tables = [
    makeTable(
      {
        id: 'support',
        title: 'Clusters that the trees share',
        note: 'Those in more than half make the majority tree. One in exactly half, if it fits in, gives an equally good median tree.',
      },
      listed,
      [
        ['cluster', 'Cluster', ({ cluster }) => clusterName(cluster, names), 'text'],
        ['trees', 'Trees with it', (each) => each.count, 'integer'],
        ['majority', 'In the majority tree', ({ cluster }) => majority.includes(cluster)],
        [
          'compatible',
          'Fits in it',
          ({ cluster }) => majority.every((other) => areCompatible(cluster, other)),
        ],
      ],
    ),
    makeTable(
      {
        id: 'distances',
        title: 'Distances between the trees',
        note: 'The number of clusters that only one of the two has.',
      },
      all,
      [
        ['group', 'Group', ({ name }) => name, 'text'],
        ...byGroup<Fitted>((_, k, at) => symmetricDifference(clusters[at], clusters[k])),
        ['majority', 'Majority tree', (_, at) => symmetricDifference(clusters[at], majority)],
      ],
    ),
    makeRecord(
      {
        id: 'consensus',
        title: 'Fit of the consensus trees',
        note: 'A loss is the squared distance from the trees’ mean heights.',
        supplementary: true,
      },
      [
        [
          'distance',
          'Distance of the majority tree from all',
          sum(clusters.map((own) => symmetricDifference(own, majority))),
          'integer',
        ],
        ['loss', 'Loss, least squares', treeLoss(average, consensus)],
        ['averageLoss', 'Loss, average linkage', treeLoss(average, agglomerate(average, 'average'))],
      ],
    ),
    makeTable(
      {
        id: 'principal',
        title: 'Principal classifications',
        note: 'Each is a weighted mean of trees that do not conflict, and is often a single tree. The first is the virtual dendrogram.',
        supplementary: true,
      },
      principal,
      [
        ['rank', 'Rank', (_, at) => at + 1, 'integer'],
        ...byGroup<(typeof principal)[number]>(({ weights }, k) => weights[k]),
        ['loss', 'Loss', ({ loss }) => loss],
      ],
    ),
    ...(classes === undefined ? [] : [classesTable(all, ultrametrics, classes)]),
  ];
  return {
    summary: [
      majority.length > 0
        ? `More than half of the ${trees.length} trees agree on ${count(majority.length, 'cluster')}: ${listOf(
            majority.map((cluster) => `(${clusterName(cluster, names)})`),
            5,
          )}.`
        : `No cluster is in more than half of the ${trees.length} trees.`,
    ],
    tables: tables.filter(({ rows }) => rows.length > 0),
    figures: [
      dendrogram(consensus, names, {
        id: 'consensus',
        title: 'Average consensus',
        caption: 'The tree nearest to all the groups’ trees together.',
        label,
      }),
      dendrogram(treeOfClusters(majority, names.length), names, {
        id: 'majority',
        title: 'Majority-rule tree',
        caption: 'Only the clusters that more than half the trees have. Its lengths have no meaning.',
        label: 'Objects joined, less one',
      }),
      dendrogram(agglomerate(principal[0].heights, 'average'), names, {
        id: 'virtual',
        title: 'Virtual dendrogram',
        caption: 'The weighted mean of the trees that is itself a tree, and nearest to them all.',
        label,
        supplementary: true,
      }),
    ],
    methods:
      'The trees were summarised by their majority-rule median (McMorris 1997) and their least-squares consensus.',
  };
}
