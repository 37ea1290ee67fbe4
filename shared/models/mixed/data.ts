/** Repeated measures as every mixed model takes them. Plain data, so it can cross threads. */
import { CompiledCurve, type Curve, curveRows } from '../../formula/curve';
import { type Matrix, rowOf, submatrix, zeros } from '../../numeric/matrix';
import { indices, pick } from '../../numeric/summaries';

/** Xβ + Zb; or a curve whose parameters are β, with b_k added to parameter `random[k]`. */
export type MixedMean = LinearMean | { kind: 'curve'; curve: Curve; random: number[] };

export interface LinearMean {
  kind: 'linear';
  x: Matrix;
  z: Matrix;
}

/** Rows are in order of subject, then time. */
export interface MixedData<Mean = MixedMean> {
  /** Subject i has rows starts[i] to starts[i + 1] − 1. */
  starts: Int32Array;
  time: Float64Array;
  /** The reading, or its limit. */
  y: Float64Array;
  /** BELOW, EXACT or ABOVE. */
  sides: Int8Array;
  mean: Mean;
}

export const subjectCount = ({ starts }: Pick<MixedData, 'starts'>) => starts.length - 1;
export const fixedCount = (mean: MixedMean) =>
  mean.kind === 'linear' ? mean.x.cols : mean.curve.parameters.length;
export const randomCount = (mean: MixedMean) => (mean.kind === 'linear' ? mean.z.cols : mean.random.length);

export function mostRows({ starts }: Pick<MixedData, 'starts'>): number {
  return starts.reduce((most, start, i) => Math.max(most, start - (starts[i - 1] ?? 0)), 0);
}

export function rowsOfSubject({ starts }: Pick<MixedData, 'starts'>, subject: number): Int32Array {
  return indices(starts[subject + 1] - starts[subject]).map((j) => starts[subject] + j);
}

export function meanRows(mean: MixedMean, rows: ArrayLike<number>): MixedMean {
  return mean.kind === 'linear'
    ? { ...mean, x: submatrix(mean.x, rows, null), z: submatrix(mean.z, rows, null) }
    : { ...mean, curve: curveRows(mean.curve, rows) };
}

/** New data with a subject for each list of rows. */
export function regroup(data: MixedData, groups: readonly Int32Array[]): MixedData {
  const starts = new Int32Array(groups.length + 1);
  groups.forEach((group, i) => (starts[i + 1] = starts[i] + group.length));
  const rows = new Int32Array(starts[groups.length]);
  groups.forEach((group, i) => rows.set(group, starts[i]));
  return {
    starts,
    time: pick(data.time, rows),
    y: pick(data.y, rows),
    sides: Int8Array.from(rows, (row) => data.sides[row]),
    mean: meanRows(data.mean, rows),
  };
}

/** A subject listed twice becomes two subjects, as a bootstrap needs. */
export function selectSubjects(data: MixedData, subjects: ArrayLike<number>): MixedData {
  return regroup(
    data,
    Array.from(subjects, (i) => rowsOfSubject(data, i)),
  );
}

/** The mean in rows `from` to `to` − 1 with, if wanted, W = ∂η/∂β and H = ∂η/∂b by rows. Buffers are written from index 0. */
export type MeanEvaluator = (
  beta: ArrayLike<number>,
  b: ArrayLike<number>,
  from: number,
  to: number,
  values: Float64Array,
  w?: Float64Array,
  h?: Float64Array,
) => void;

function linearEvaluator({ x, z }: LinearMean): MeanEvaluator {
  const [p, q] = [x.cols, z.cols];
  return (beta, b, from, to, values, w, h) => {
    for (let row = from; row < to; row++) {
      let total = 0;
      for (let j = 0; j < p; j++) total += x.data[row * p + j] * beta[j];
      for (let k = 0; k < q; k++) total += z.data[row * q + k] * b[k];
      values[row - from] = total;
    }
    if (w) for (let at = from * p; at < to * p; at++) w[at - from * p] = x.data[at];
    if (h) for (let at = from * q; at < to * q; at++) h[at - from * q] = z.data[at];
  };
}

/** It holds a workspace: make one for each thread. */
export function meanEvaluator(mean: MixedMean): MeanEvaluator {
  if (mean.kind === 'linear') return linearEvaluator(mean);
  const { curve, random } = mean;
  const [byAll, byRandom] = [new CompiledCurve(curve), new CompiledCurve(curve, random)];
  const [p, q] = [byAll.width, random.length];
  const theta = new Float64Array(p);
  return (beta, b, from, to, values, w, h) => {
    theta.set(beta);
    for (let k = 0; k < q; k++) theta[random[k]] += b[k];
    if (!w) return byRandom.evaluate(theta, from, to, values, h);
    byAll.evaluate(theta, from, to, values, w);
    for (let j = 0; h && j < to - from; j++) for (let k = 0; k < q; k++) h[j * q + k] = w[j * p + random[k]];
  };
}

export interface Linearization {
  values: Float64Array;
  w: Matrix;
  h: Matrix;
}

/** The mean and its derivatives in every row. Row i of `effects` is subject i's b; without it every b is 0. */
export function linearizeMean(
  { starts, mean }: Pick<MixedData, 'starts' | 'mean'>,
  beta: ArrayLike<number>,
  effects?: Matrix,
  evaluate = meanEvaluator(mean),
): Linearization {
  const [size, p, q] = [starts[starts.length - 1], fixedCount(mean), randomCount(mean)];
  const [values, w, h, none] = [new Float64Array(size), zeros(size, p), zeros(size, q), new Float64Array(q)];
  for (let i = 0; i + 1 < starts.length; i++) {
    const from = starts[i];
    evaluate(
      beta,
      effects ? rowOf(effects, i) : none,
      from,
      starts[i + 1],
      values.subarray(from),
      w.data.subarray(from * p),
      h.data.subarray(from * q),
    );
  }
  return { values, w, h };
}

/** As `linearizeMean`, with one b (0 unless given) in all rows: a typical curve, or one subject's. */
export function meanAt(
  mean: MixedMean,
  beta: ArrayLike<number>,
  b?: Float64Array,
  evaluate?: MeanEvaluator,
): Linearization {
  const starts = Int32Array.of(0, mean.kind === 'linear' ? mean.x.rows : mean.curve.size);
  return linearizeMean({ starts, mean }, beta, b && { rows: 1, cols: b.length, data: b }, evaluate);
}
