/** The k rows that a vertex passes through, with the inverse of their matrix. */
import type { Rows } from './rows';

/** A place in the basis that no row has taken yet. */
export const VACANT = -1;

/** A row with less than this share of its length outside the span of the others cannot join them. */
const INDEPENDENT = 1e-9;

export class Basis {
  readonly members: Int32Array;
  /** The edges, one after another. Edge p raises the fit by 1 at member p and keeps it at the other members. */
  readonly inverse: Float64Array;
  readonly edges: Float64Array[];

  constructor(private readonly rows: Rows) {
    const { k } = rows;
    this.members = new Int32Array(k);
    this.inverse = new Float64Array(k * k);
    this.edges = Array.from({ length: k }, (_, p) => this.inverse.subarray(p * k, (p + 1) * k));
    this.rebuild([]);
  }

  edgeLength(place: number): number {
    const edge = this.edges[place];
    let squares = 0;
    for (let j = 0; j < edge.length; j++) squares += edge[j] * edge[j];
    return Math.sqrt(squares);
  }

  /** One Gauss-Jordan step. */
  replace(place: number, row: number): void {
    const { rows, edges } = this;
    const { k } = rows;
    const pivotEdge = edges[place];
    const pivot = rows.along(row, pivotEdge);
    for (let j = 0; j < k; j++) pivotEdge[j] /= pivot;
    for (let p = 0; p < k; p++) {
      if (p === place) continue;
      const edge = edges[p];
      const factor = rows.along(row, edge);
      for (let j = 0; j < k; j++) edge[j] -= factor * pivotEdge[j];
    }
    this.members[place] = row;
  }

  /** Inverts afresh, with pivoting. Rows that depend on earlier ones are passed over, which can leave vacancies. */
  rebuild(candidates: ArrayLike<number>): void {
    const { rows, edges, members } = this;
    members.fill(VACANT);
    this.inverse.fill(0);
    edges.forEach((edge, p) => (edge[p] = 1));
    for (let c = 0; c < candidates.length; c++) {
      const row = candidates[c];
      if (!(row >= 0 && row < rows.n)) continue;
      let best = VACANT;
      let largest = INDEPENDENT * Math.sqrt(rows.along(row, rows.q.subarray(row * rows.k)));
      for (let p = 0; p < rows.k; p++) {
        const size = members[p] === VACANT ? Math.abs(rows.along(row, edges[p])) / this.edgeLength(p) : 0;
        if (size > largest) [best, largest] = [p, size];
      }
      if (best !== VACANT) this.replace(best, row);
    }
  }

  /** Moves a point so that the members' residuals are zero. */
  project(point: Float64Array): void {
    const { rows, edges, members } = this;
    for (let p = 0; p < rows.k; p++) {
      if (members[p] === VACANT) continue;
      const residual = rows.response[members[p]] - rows.along(members[p], point);
      for (let j = 0; j < rows.k; j++) point[j] += residual * edges[p][j];
    }
  }
}
