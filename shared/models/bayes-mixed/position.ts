/** A value of β and of every b, with the curve there and how far the linear guide is from it. */
import { type Matrix, rowOf, zeros } from '../../numeric/matrix';
import { type MeanEvaluator, type MixedData, fixedCount, randomCount, subjectCount } from '../mixed/data';
import type { Conditioning, LinearGuide } from './linear-guide';

export class Position {
  readonly beta: Float64Array;
  /** β less the guide's centre. */
  readonly delta: Float64Array;
  readonly effects: Matrix;
  /** The rows of `effects`. */
  readonly b: Float64Array[];
  /** The mean in each row. */
  readonly values: Float64Array;
  private readonly gaps: Float64Array;
  private readonly subjectValues: Float64Array[];

  constructor(
    private readonly data: MixedData,
    private readonly evaluator: MeanEvaluator,
  ) {
    const n = subjectCount(data);
    this.beta = new Float64Array(fixedCount(data.mean));
    this.delta = this.beta.slice();
    this.effects = zeros(n, randomCount(data.mean));
    this.b = Array.from({ length: n }, (_, i) => rowOf(this.effects, i));
    this.values = new Float64Array(data.y.length);
    this.gaps = this.values.slice();
    this.subjectValues = this.b.map((_, i) => this.values.subarray(data.starts[i], data.starts[i + 1]));
  }

  setBeta(beta: Float64Array, guide: LinearGuide): void {
    for (let j = 0; j < beta.length; j++) {
      this.beta[j] = beta[j];
      this.delta[j] = beta[j] - guide.centre.beta[j];
    }
  }

  /** Call after changing β or subject i's b. */
  evaluate(i: number, guide: LinearGuide): void {
    const { starts, mean } = this.data;
    this.evaluator(this.beta, this.b[i], starts[i], starts[i + 1], this.subjectValues[i]);
    if (mean.kind === 'curve') this.measureGaps(i, guide);
  }

  /** Call after changing guides. */
  follow(guide: LinearGuide): void {
    this.setBeta(this.beta, guide);
    for (let i = 0; i < this.b.length; i++) this.measureGaps(i, guide);
  }

  private measureGaps(i: number, guide: LinearGuide): void {
    const { starts } = this.data;
    for (let row = starts[i]; row < starts[i + 1]; row++)
      this.gaps[row] = this.values[row] - guide.meanAt(row, this.delta, this.b[i]);
  }

  /** Subject i's true log-likelihood less the guide's. */
  excess(i: number, { targets, rowWeights, precisions }: Conditioning): number {
    const { values, gaps } = this;
    const { starts } = this.data;
    let total = 0;
    for (let row = starts[i]; row < starts[i + 1]; row++)
      total += rowWeights[row] * gaps[row] * (targets[row] - values[row] + gaps[row] / 2);
    return Number.isFinite(total) ? precisions[i] * total : -Infinity;
  }

  /** Takes subject i's b from a position with the same β. */
  copySubject(i: number, from: Position): void {
    const { starts } = this.data;
    for (let k = 0; k < this.b[i].length; k++) this.b[i][k] = from.b[i][k];
    for (let row = starts[i]; row < starts[i + 1]; row++) {
      this.values[row] = from.values[row];
      this.gaps[row] = from.gaps[row];
    }
  }
}
