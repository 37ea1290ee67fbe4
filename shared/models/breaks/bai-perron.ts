/** Least-squares break dates and tests of Bai and Perron (1998), in which all coefficients break together. */
import { type Job, defineTask } from '../../job';
import type { Matrix } from '../../numeric/matrix';
import { Random } from '../../numeric/random';

const TRIMMING = 0.15;
const MOST_BREAKS = 5;
/** The null laws come from this many seeded series, of at most this length. */
const NULL = { batches: 10, series: 200, length: 120 };

type Cost = (from: number, to: number) => number;

/** The least total cost, and the first rows of the later regimes, for 0, 1, … breaks. */
function partitions(
  cost: Cost,
  length: number,
  shortest: number,
  most: number,
): { cost: number; dates: number[] }[] {
  const width = length + 1;
  const [best, cuts] = [
    new Float64Array((most + 1) * width).fill(Infinity),
    new Int32Array((most + 1) * width),
  ];
  for (let to = shortest; to <= length; to++) {
    best[to] = cost(0, to);
    for (let from = shortest; from <= to - shortest && (to === length || to <= length - shortest); from++) {
      const own = cost(from, to);
      for (let m = 1; m <= most; m++) {
        const total = best[(m - 1) * width + from] + own;
        if (!(total < best[m * width + to])) continue;
        best[m * width + to] = total;
        cuts[m * width + to] = from;
      }
    }
  }
  return Array.from({ length: most + 1 }, (_, m) => {
    const dates: number[] = [];
    for (let left = m, to = length; left > 0; left--) dates.unshift((to = cuts[left * width + to]));
    return { cost: best[m * width + length], dates };
  });
}

/** Every segment's RSS, by adding one row at a time with Givens rotations. */
function segmentCosts({ rows, cols, data }: Matrix, y: Float64Array): Cost {
  const [costs, row] = [new Float64Array(rows * (rows + 1)), new Float64Array(cols + 1)];
  for (let from = 0; from < rows; from++) {
    const r = new Float64Array(cols * (cols + 1));
    for (let t = from, rss = 0; t < rows; t++) {
      for (let j = 0; j < cols; j++) row[j] = data[t * cols + j];
      row[cols] = y[t];
      for (let j = 0; j < cols; j++) {
        if (Math.abs(row[j]) < 1e-10) continue;
        const size = Math.sqrt(r[j * (cols + 2)] ** 2 + row[j] ** 2);
        for (let c = r[j * (cols + 2)] / size, s = row[j] / size, l = j; l <= cols; l++) {
          const kept = r[j * (cols + 1) + l];
          r[j * (cols + 1) + l] = c * kept + s * row[l];
          row[l] = c * row[l] - s * kept;
        }
      }
      costs[from * (rows + 1) + t + 1] = rss += row[cols] ** 2;
    }
  }
  return (from, to) => costs[from * (rows + 1) + to];
}

/** supF for 1 to `most` breaks, from q independent random walks and a χ² for the estimated variance. */
const nullTask = defineTask(
  'bai-perron-null',
  ({ rows, q, most }: { rows: number; q: number; most: number }) =>
    (batch) => {
      const [random, length] = [new Random(1, batch), Math.min(rows, NULL.length)];
      const walk = new Float64Array((length + 1) * q);
      const cost: Cost = (from, to) => {
        let total = 0;
        for (let j = 0; j < q; j++) total += (walk[to * q + j] - walk[from * q + j]) ** 2;
        return -total / (to - from);
      };
      return Array.from({ length: NULL.series }, () => {
        for (let at = q; at < walk.length; at++) walk[at] = walk[at - q] + random.normal();
        const [none, ...some] = partitions(cost, length, Math.floor(TRIMMING * length), most);
        const variance = random.chiSquared(rows - 2 * q) / (rows - 2 * q);
        return some.map((found, at) => (none.cost - found.cost) / (at + 1) / variance);
      });
    },
);

export interface BaiPerron {
  /** For 1, 2, … breaks. The sequential test is of one break fewer against this many. */
  fits: { dates: number[]; rss: number; supF: number; p: number; sequential: number; sequentialP: number }[];
  doubleMaximum: { statistic: number; p: number };
  /** The number of breaks that the sequential tests give at 5%. */
  chosen: number;
}

/** Null where a regime would have too few rows for the coefficients. */
export async function baiPerron(x: Matrix, y: Float64Array, job: Job): Promise<BaiPerron | null> {
  const [{ rows, cols: q }, most] = [x, MOST_BREAKS];
  const shortest = Math.floor(TRIMMING * rows);
  if (shortest <= q) return null;
  const cost = segmentCosts(x, y);
  const found = partitions(cost, rows, shortest, most);
  const draws = (
    await job.map(nullTask, { rows, q, most }, NULL.batches, 'Simulating series with no break')
  ).flat();
  const beyond = (statistic: number, of: (draw: number[]) => number) =>
    (draws.filter((draw) => of(draw) >= statistic).length + 1) / (draws.length + 1);
  const fits = found.slice(1).map(({ cost: rss, dates }, at) => {
    const df = rows - (at + 2) * q;
    const edges = [0, ...found[at].dates, rows];
    const gain = Math.max(
      ...edges.slice(1).map((to, s) => {
        const [from, margin] = [edges[s], Math.max(q + 1, Math.floor(TRIMMING * (to - edges[s])))];
        let best = 0;
        for (let cut = from + margin; cut <= to - margin; cut++)
          best = Math.max(best, cost(from, to) - cost(from, cut) - cost(cut, to));
        return best;
      }),
    );
    const [supF, sequential] = [
      (found[0].cost - rss) / (at + 1) / (rss / df),
      gain / ((found[at].cost - gain) / df),
    ].map((value) => Math.max(0, value) || 0);
    return {
      dates,
      rss,
      supF,
      p: beyond(supF, (draw) => draw[at]),
      sequential,
      sequentialP: 1 - (1 - beyond(sequential, (draw) => draw[0])) ** (at + 1),
    };
  });
  const statistic = Math.max(...fits.map(({ supF }) => supF));
  const stop = fits.findIndex(({ sequentialP }) => sequentialP >= 0.05);
  return {
    fits,
    doubleMaximum: { statistic, p: beyond(statistic, (draw) => Math.max(...draw)) },
    chosen: stop < 0 ? most : stop,
  };
}
