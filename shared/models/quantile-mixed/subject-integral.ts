/** One subject's marginal likelihood (Geraci 2019, equation 6), with its derivatives and the posterior's moments. */
import { LOG_ROOT_TWO_PI } from '../../numeric/distributions';
import { type Matrix, matrixOf } from '../../numeric/matrix';
import {
  type MeanEvaluator,
  type MixedData,
  fixedCount,
  meanEvaluator,
  mostRows,
  randomCount,
} from '../mixed/data';
import { LineIntegral, MOST_ANCHORS } from './line-integral';
import { type OuterRule, STEPS, outerRule } from './outer-rule';
import type { Moments, Placement } from './placement';

/** The first panel's width in posterior SDs: on a straight line, and as a multiple of the grid's step on a bent one. */
const PANEL = { straight: 0.9, bent: 1 };

/** A node whose log-weight is this far below the largest adds nothing. */
const NEGLIGIBLE = 25;

export interface Parameters {
  beta: Float64Array;
  sigma: number;
  loadings: Matrix;
}

export class SubjectIntegral {
  /** Posterior means, in this order: the slopes by β, log σ and Λ; by the nodes' centre and spread; then z and zz'. */
  private readonly sums: Float64Array;
  private readonly node: Float64Array;
  private readonly at: Record<'sigma' | 'loadings' | 'centre' | 'spread' | 'z' | 'square', number>;
  private readonly p: number;
  private readonly q: number;
  private readonly size: number;
  private readonly line: LineIntegral;
  private readonly rule: OuterRule;
  private readonly evaluator: MeanEvaluator;
  private readonly buffers: { values: Float64Array; w: Float64Array; h: Float64Array }[] = [];
  private readonly z: Float64Array;
  private readonly u: Float64Array;
  /** Σ score·∂f/∂u, and the same times t. */
  private readonly pulls: Float64Array;

  constructor(
    private readonly data: MixedData,
    private readonly tau: number,
    private readonly isStraight: boolean,
    private readonly fineness: number,
  ) {
    const [p, q] = [fixedCount(data.mean), randomCount(data.mean)];
    [this.p, this.q, this.size] = [p, q, mostRows(data)];
    const [loadings, centre] = [p + 1, p + 1 + q * q];
    this.at = {
      sigma: p,
      loadings,
      centre,
      spread: centre + q,
      z: centre + q + q * q,
      square: centre + 2 * q + q * q,
    };
    this.sums = new Float64Array(this.at.square + q * q);
    this.node = this.sums.slice();
    this.line = new LineIntegral(this.size, tau);
    this.rule = outerRule(q - 1, fineness);
    this.evaluator = meanEvaluator(data.mean);
    [this.z, this.u, this.pulls] = [new Float64Array(q), new Float64Array(q), new Float64Array(2 * q)];
    for (let a = 0; a < (isStraight ? 2 : MOST_ANCHORS); a++) {
      const values = this.line.residuals.subarray(a * this.size);
      this.buffers.push({ values, w: new Float64Array(this.size * p), h: new Float64Array(this.size * q) });
    }
  }

  private addAnchor({ beta, sigma, loadings }: Parameters, from: number, to: number, t: number): void {
    const { q, z, u, line } = this;
    z[q - 1] = line.positions[line.anchors] = t;
    for (let k = 0; k < q; k++) {
      u[k] = 0;
      for (let l = 0; l < q; l++) u[k] += loadings.data[k * q + l] * z[l];
    }
    const { values, w, h } = this.buffers[line.anchors++];
    this.evaluator(beta, u, from, to, values, w, h);
    for (let j = 0; j < to - from; j++) values[j] = (this.data.y[from + j] - values[j]) / sigma;
  }

  /** Fills `node` from the line integral just made, at outer node k. */
  private collect({ sigma, loadings }: Parameters, rows: number, k: number): void {
    const { p, q, size, line, node, at, z, pulls } = this;
    for (let m = 0; m <= p; m++) node[m] = 0;
    for (let m = 0; m < 2 * q; m++) pulls[m] = 0;
    for (let a = 0; a < line.anchors; a++) {
      const { values, w, h } = this.buffers[a];
      for (let j = 0; j < rows; j++) {
        node[at.sigma] += line.scores[a * size + j] * values[j];
        const score = line.scores[a * size + j] / sigma;
        for (let m = 0; m < p; m++) node[m] += score * w[j * p + m];
        for (let m = 0; m < q; m++) {
          pulls[m] += score * h[j * q + m];
          pulls[q + m] += score * h[j * q + m] * line.positions[a];
        }
      }
    }
    z[q - 1] = line.first;
    for (let l = 0; l < q; l++) {
      let slope = -z[l];
      for (let m = 0; m < q; m++) {
        node[at.loadings + m * q + l] = l < q - 1 ? pulls[m] * z[l] : pulls[q + m];
        node[at.square + m * q + l] = z[m] * z[l];
        slope += loadings.data[m * q + l] * pulls[m];
      }
      node[at.z + l] = z[l];
      if (l === q - 1) break;
      node[at.centre + l] = slope;
      for (let m = 0; m <= l; m++) node[at.spread + l * q + m] = slope * this.rule.nodes[k * (q - 1) + m];
    }
    node[node.length - 1] = line.second;
  }

  /** The log-likelihood of subject i. The getters below then describe that subject. */
  evaluate(i: number, parameters: Parameters, { centre, spread }: Placement): number {
    const { q, z, line, rule, sums, node, isStraight } = this;
    const [from, to] = [this.data.starts[i], this.data.starts[i + 1]];
    const sides = this.data.sides.subarray(from, to);
    const measured = sides.reduce((total, side) => total + Number(side === 0), 0);
    const addAnchor = (t: number) => this.addAnchor(parameters, from, to, t);
    const width = spread.data[q * q - 1] * (isStraight ? PANEL.straight : PANEL.bent * STEPS[this.fineness]);
    let [offset, mass] = [-Infinity, 0];
    sums.fill(0);
    for (let k = 0; k < rule.logWeights.length; k++) {
      let logWeight = rule.logWeights[k];
      for (let l = 0; l < q; l++) {
        z[l] = centre[l];
        for (let m = 0; m <= l && m < q - 1; m++)
          z[l] += spread.data[l * q + m] * rule.nodes[k * (q - 1) + m];
        if (l < q - 1) logWeight -= (z[l] * z[l]) / 2 + LOG_ROOT_TWO_PI;
      }
      const middle = z[q - 1];
      line.anchors = 0;
      if (isStraight) for (let t = 0; t <= 1; t++) addAnchor(t);
      logWeight +=
        isStraight && measured === sides.length
          ? line.closedForm(measured)
          : line.byPanels(sides, middle, width, isStraight ? undefined : addAnchor);
      if (!(logWeight > offset - NEGLIGIBLE) || logWeight === Infinity) continue;
      if (logWeight > offset) {
        const shrink = Math.exp(offset - logWeight);
        for (let m = 0; m < sums.length; m++) sums[m] *= shrink;
        [mass, offset] = [mass * shrink, logWeight];
      }
      const weight = Math.exp(logWeight - offset);
      this.collect(parameters, sides.length, k);
      for (let m = 0; m < sums.length; m++) sums[m] += weight * node[m];
      mass += weight;
    }
    for (let m = 0; m < sums.length; m++) sums[m] /= mass;
    sums[this.at.sigma] -= measured;
    const constant = measured * Math.log((this.tau * (1 - this.tau)) / parameters.sigma);
    return offset + Math.log(mass) + outerLogVolume(spread) + constant;
  }

  /** With the nodes held where they are, and (`centre`, `spread`) by the nodes' placement, apart from its volume. */
  get slopes() {
    const { sums, at } = this;
    return {
      beta: sums.subarray(0, at.sigma),
      logSigma: sums[at.sigma],
      loadings: sums.subarray(at.loadings, at.centre),
      centre: sums.subarray(at.centre, at.spread),
      spread: sums.subarray(at.spread, at.z),
    };
  }

  get moments(): Required<Moments> {
    const { sums, at, q } = this;
    const mean = sums.slice(at.z, at.square);
    return { mean, covariance: matrixOf(q, q, (k, l) => sums[at.square + k * q + l] - mean[k] * mean[l]) };
  }
}

export function outerLogVolume({ rows: q, data }: Matrix): number {
  let total = 0;
  for (let k = 0; k < q - 1; k++) total += Math.log(data[k * q + k]);
  return total;
}
