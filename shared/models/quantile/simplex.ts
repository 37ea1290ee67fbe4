/**
 * The simplex method of Barrodale and Roberts (1973), with steepest edges, for
 *
 *     minimise Σ loss_i(y_i − x_i'β) − tilt'β,   loss_i(r) = upper_i·r for r ≥ 0 and lower_i·r for r < 0.
 *
 * A weighted regression quantile has upper = wτ and lower = w(τ − 1). Other slopes give penalties and constraints,
 * and the tilt gives other quantiles, rank intervals and some bootstraps. Each solve starts from the last vertex,
 * and keeps it for as long as it is optimal.
 */
import { dot, times, transposeTimes } from '../../numeric/matrix';
import { Basis, VACANT } from './basis';
import { residualScale } from './loss';
import { ABOVE, BELOW, IN_BASIS, Rows } from './rows';
import { type Whitened, scatter } from './whiten';

/**
 * Ties would let the method cycle, so the response is perturbed by this share of a typical residual (Charnes 1952).
 * That only chooses the basis: coefficients come from the true response.
 */
const TIE_BREAK = 1e-10;

/** A slope along an edge counts as zero below this share of the terms that it sums. */
const FLAT = 5e-14;

/** A row must add this many times the flat slope to fill a vacancy, so that rounding error cannot. */
const FIRM = 1e4;

/** The share of a coefficient vector's size below which one of its terms is rounding error. */
const ROUNDING = 1e-14;

const PIVOTS_BETWEEN_INVERSIONS = 60;
const DESCENT_STEPS = 6;

/** The rings are redrawn once searches have read each row this many times, which is about what redrawing costs. */
const PASSES_BETWEEN_FOCUSES = 2;

/** After this many trial steps that fall short, the whole line is searched. */
const TRIALS = 7;

/** `unbounded` needs a tilt; `aliased` means that the rows with weight do not determine every coefficient. */
export type Status = 'optimal' | 'unbounded' | 'aliased' | 'stalled';

export class Simplex {
  readonly rows: Rows;
  readonly basis: Basis;
  pivots = 0;
  /** β = origin + scale · transform' point. */
  scale = 1;
  readonly point: Float64Array;
  private readonly origin: Float64Array;
  private readonly tilt: Float64Array;
  private readonly direction: Float64Array;
  /** Root of the sum of the rows' squared weights. */
  private weightNorm = 0;
  /** Step length per unit of slope, learnt from recent searches. */
  private stride = 0;
  private saved?: {
    arrays: Float64Array[];
    members: Int32Array;
    side: Int8Array;
    stride: number;
    pivots: number;
  };

  /** Keeps `lower` and `upper`, and changes them in `setSlopes`. Call `startAt` next. */
  constructor(
    readonly space: Whitened,
    readonly y: ArrayLike<number>,
    lower: Float64Array,
    upper: Float64Array,
  ) {
    const k = space.x.cols;
    this.rows = new Rows(space, lower, upper);
    this.basis = new Basis(this.rows);
    this.point = new Float64Array(k);
    this.origin = new Float64Array(k);
    this.tilt = new Float64Array(k);
    this.direction = new Float64Array(k);
  }

  /** Starts from these coefficients, moved to pass through the `basis` rows. Call it again after changing y. */
  startAt(coefficients: ArrayLike<number>, basis: ArrayLike<number> = []): this {
    const { rows, y, origin } = this;
    const { x } = this.space;
    const { response, lower, upper } = rows;
    this.saved = undefined;
    this.basis.rebuild(Int32Array.from(basis));
    origin.set(coefficients);
    this.point.fill(0);
    origin.set(this.coefficients());
    const scale = (this.scale = residualScale(x, y, origin));
    times(x, origin, response);
    let squares = 0;
    for (let i = 0; i < rows.n; i++) {
      response[i] = (y[i] - response[i]) / scale + TIE_BREAK * (scatter(i) - 0.5);
      squares += (upper[i] - lower[i]) ** 2;
    }
    this.weightNorm = Math.sqrt(squares);
    this.stride = (6 * Math.sqrt(rows.n)) / this.weightNorm;
    rows.side.fill(ABOVE);
    for (const row of this.basis.members) if (row !== VACANT) rows.side[row] = IN_BASIS;
    this.basis.project(this.point);
    rows.focus(this.point, true);
    return this;
  }

  /** Sets the tilt to `amount` times a vector in the coordinates of x. */
  setTilt(vector: ArrayLike<number>, amount = 1): void {
    times(this.space.transform, vector, this.tilt);
    for (let j = 0; j < this.tilt.length; j++) this.tilt[j] *= amount;
  }

  setSlopes(row: number, lower: number, upper: number): void {
    const { rows } = this;
    const before = rows.slope(row);
    rows.lower[row] = lower;
    rows.upper[row] = upper;
    rows.addToPull(row, rows.slope(row) - before);
  }

  /** Remembers the vertex and tilt for `restore`. Many small changes from one fit are then very cheap. */
  save(): void {
    const { rows, basis } = this;
    rows.focus(this.point, false);
    const arrays = [this.point, this.tilt, rows.pull, basis.inverse].map((array) => array.slice());
    const { stride, pivots } = this;
    this.saved = { arrays, members: basis.members.slice(), side: rows.side.slice(), stride, pivots };
  }

  /** Goes back to the saved vertex, bit for bit. Slopes changed since must be put back first, or all set after. */
  restore(): void {
    const { rows, basis } = this;
    const { arrays, members, side, stride, pivots } = this.saved!;
    this.point.set(arrays[0]);
    this.tilt.set(arrays[1]);
    rows.pull.set(arrays[2]);
    basis.inverse.set(arrays[3]);
    basis.members.set(members);
    for (let at = 0; at < rows.reached; at++) rows.side[rows.order[at]] = side[rows.order[at]];
    rows.reached = 0;
    this.stride = stride;
    this.pivots = pivots;
  }

  /** ψ of the member at a place in the basis. The vertex is optimal when each lies between its row's slopes. */
  dual(place: number): number {
    const { tilt } = this;
    const { pull } = this.rows;
    const edge = this.basis.edges[place];
    let total = 0;
    for (let j = 0; j < edge.length; j++) total -= (pull[j] + tilt[j]) * edge[j];
    return total;
  }

  /** ψ of every row: X'ψ + tilt = 0. */
  duals(): Float64Array {
    const duals = new Float64Array(this.rows.n);
    for (let i = 0; i < duals.length; i++) duals[i] = this.rows.slope(i);
    this.basis.members.forEach((row, place) => (duals[row] = this.dual(place)));
    return duals;
  }

  /** The fit through the basis rows of the true response, refined once. */
  coefficients(): Float64Array {
    const { x, transform } = this.space;
    const { members, edges } = this.basis;
    const k = x.cols;
    const coefficients = this.origin.slice();
    const move = this.direction;
    const change = new Float64Array(k);
    for (let pass = 0; pass < 2; pass++) {
      move.fill(0);
      for (let p = 0; p < k; p++) {
        if (members[p] === VACANT) continue;
        let residual = this.y[members[p]];
        for (let j = 0; j < k; j++) residual -= x.data[members[p] * k + j] * coefficients[j];
        for (let j = 0; j < k; j++) move[j] += residual * edges[p][j];
      }
      transposeTimes(transform, move, change);
      for (let j = 0; j < k; j++) coefficients[j] += change[j];
    }
    return this.withExactZeros(coefficients, change.fill(0));
  }

  /** A coefficient that adds only rounding error to the fit at the basis rows is zero. */
  private withExactZeros(coefficients: Float64Array, terms: Float64Array): Float64Array {
    const { cols: k, data } = this.space.x;
    let size = 0;
    for (const row of this.basis.members) {
      if (row === VACANT) return coefficients;
      for (let j = 0; j < k; j++) terms[j] += Math.abs(data[row * k + j]);
    }
    for (let j = 0; j < k; j++)
      size += terms[j] * (Math.abs(coefficients[j]) + ROUNDING * Math.abs(this.origin[j]));
    for (let j = 0; j < k; j++)
      if (terms[j] * Math.abs(coefficients[j]) <= ROUNDING * size) coefficients[j] = 0;
    return coefficients;
  }

  /** Moves along `direction` until the slope has risen by `need`. Returns the row reached, or VACANT if it never does. */
  private search(need: number, length: number): number {
    const { rows, point, direction } = this;
    const slope = need / length + (2 * this.weightNorm) / rows.n;
    let trial = (this.stride * slope) / length;
    for (let tries = 1; rows.collect(point, direction, trial) < need; tries++) {
      if (trial === Infinity) return VACANT;
      trial = tries < TRIALS ? trial * 3 ** tries : Infinity;
    }
    const row = rows.advance(need);
    for (let j = 0; j < rows.k; j++) point[j] += rows.step * direction[j];
    this.stride = Math.max(this.stride / 2, (2 * rows.step * length) / slope);
    if (!this.saved && rows.work > PASSES_BETWEEN_FOCUSES * rows.n) rows.focus(point, false);
    return row;
  }

  /** Steepest descent before there is a basis. In these coordinates it is nearly Newton's method. */
  private descend(): void {
    const { rows, direction } = this;
    const oneVertexAway = (rows.k * this.weightNorm) / rows.n;
    for (let step = 0; step < DESCENT_STEPS; step++) {
      for (let j = 0; j < rows.k; j++) direction[j] = rows.pull[j] + this.tilt[j];
      const squares = dot(direction, direction);
      if (Math.sqrt(squares) <= oneVertexAway || this.search(squares, Math.sqrt(squares)) === VACANT) return;
    }
  }

  /** Follows an edge up (1) or down (−1) and takes the row reached into the basis. */
  private pivot(place: number, sign: number, need: number): boolean {
    const { rows, basis, direction } = this;
    for (let j = 0; j < rows.k; j++) direction[j] = sign * basis.edges[place][j];
    const entering = this.search(need, basis.edgeLength(place));
    if (entering === VACANT) return false;
    const leaving = basis.members[place];
    if (leaving !== VACANT) rows.setSide(leaving, sign > 0 ? BELOW : ABOVE);
    rows.setSide(entering, IN_BASIS);
    basis.replace(place, entering);
    if (++this.pivots % (PIVOTS_BETWEEN_INVERSIONS + rows.k) === 0) this.invertAfresh();
    return true;
  }

  private invertAfresh(): void {
    const { rows, basis } = this;
    const members = basis.members.slice();
    basis.rebuild(members);
    for (const row of members) if (row !== VACANT && !basis.members.includes(row)) rows.setSide(row, ABOVE);
    basis.project(this.point);
  }

  /** The slope along an edge that is no more than rounding error. */
  flatSlope(place: number): number {
    return FLAT * this.weightNorm * this.basis.edgeLength(place);
  }

  private fillVacancy(place: number): boolean {
    const dual = this.dual(place);
    const sign = dual < 0 ? 1 : -1;
    const firm = FIRM * this.flatSlope(place);
    if (Math.abs(dual) > firm) return this.pivot(place, sign, Math.abs(dual) - this.flatSlope(place));
    return this.pivot(place, sign, firm) || this.pivot(place, -sign, firm);
  }

  solve(): Status {
    const { rows, basis } = this;
    const { members } = basis;
    const flat = FLAT * this.weightNorm;
    if (members[0] === VACANT && members.every((row) => row === VACANT)) this.descend();
    // Far more pivots than any problem has been seen to need.
    for (let left = 1000 + 200 * rows.k + 2 * rows.n; left > 0; left--) {
      let place = members.indexOf(VACANT);
      if (place >= 0) {
        if (this.fillVacancy(place)) continue;
        return this.tilt.some(Boolean) ? 'unbounded' : 'aliased';
      }
      let steepest = flat;
      let sign = 0;
      for (let p = 0; p < rows.k; p++) {
        const dual = this.dual(p);
        const excess = Math.max(rows.lower[members[p]] - dual, dual - rows.upper[members[p]]);
        const descent = excess > 0 ? excess / basis.edgeLength(p) : 0;
        if (descent <= steepest) continue;
        steepest = descent;
        place = p;
        sign = dual < rows.lower[members[p]] ? 1 : -1;
      }
      if (place < 0) return 'optimal';
      if (!this.pivot(place, sign, (steepest - flat / 2) * basis.edgeLength(place))) return 'unbounded';
    }
    return 'stalled';
  }
}
