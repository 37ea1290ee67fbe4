/**
 * The whole process β(τ), by parametric programming (Koenker and d'Orey 1987).
 * Since ρ_{τ+d}(r) = ρ_τ(r) + d·r, a change of level is a tilt along the column sums.
 */
import { transposeTimes } from '../../numeric/matrix';
import { solveQuantile } from './fit';
import type { QuantileData } from './model';
import { residualAt } from './loss';
import { dualRates, tiltRange } from './tilts';
import type { Simplex } from './simplex';
import type { Whitened } from './whiten';

/** With an intercept the fit does not change below τ = 1/n; the trace starts at this share of that. */
const EDGE = 1e-4;

/** How far past a breakpoint the next vertex is sought. A step shorter than this can be missed. */
const PAST_BREAKPOINT = 1e-11;

/** β(τ) for τ between two breakpoints. */
export interface ProcessStep {
  from: number;
  to: number;
  coefficients: Float64Array;
  basis: Int32Array;
}

export function columnSums({ x }: Whitened): Float64Array {
  return transposeTimes(x, new Float64Array(x.rows).fill(1));
}

/** Calls `visit` at each vertex with its range of τ and the rates of its duals. False if the solver failed. */
export function walkProcess(
  space: Whitened,
  y: ArrayLike<number>,
  visit: (simplex: Simplex, from: number, to: number, rates: number[]) => void,
): boolean {
  const first = EDGE / space.x.rows;
  const { simplex, status } = solveQuantile(space, y, 0.5);
  if (!simplex || status !== 'optimal') return false;
  const sums = columnSums(space);
  for (let from = 0, tau = first, past = PAST_BREAKPOINT; from < 1;) {
    const { pivots } = simplex;
    simplex.setTilt(sums, tau - 0.5);
    if (simplex.solve() !== 'optimal') return false;
    if (from > 0 && simplex.pivots === pivots && tau < 1 - first) {
      tau += past *= 2;
      continue;
    }
    const rates = dualRates(simplex, sums);
    const breakpoint = tau + tiltRange(simplex, rates)[1];
    const to = breakpoint < 1 - first ? breakpoint : 1;
    visit(simplex, from, to, rates);
    past = PAST_BREAKPOINT;
    [from, tau] = [to, to + past];
  }
  return true;
}

/** A step for each basis. With ties, neighbouring steps can be the same fit. Null if the solver failed. */
export function traceProcess(
  space: Whitened,
  y: ArrayLike<number>,
  progress?: (tau: number) => void,
): ProcessStep[] | null {
  const steps: ProcessStep[] = [];
  const finished = walkProcess(space, y, (simplex, from, to) => {
    steps.push({
      from,
      to,
      coefficients: simplex.coefficients(),
      basis: simplex.basis.members.slice().sort(),
    });
    if (steps.length % 256 === 0) progress?.(to);
  });
  return finished ? steps : null;
}

/** Joins neighbouring steps that are the same fit. */
export function distinctFits({ x }: Whitened, y: ArrayLike<number>, steps: ProcessStep[]): ProcessStep[] {
  const fits: ProcessStep[] = [];
  for (const step of steps) {
    const last = fits.at(-1);
    if (
      last &&
      step.basis.every((row) => last.basis.includes(row) || residualAt(x, y, last.coefficients, row) === 0)
    ) {
      last.to = step.to;
    } else fits.push({ ...step });
  }
  return fits;
}

/** β(τ) at any level in (0, 1), each from the vertex of the last. Near levels in a row cost a few pivots or none. */
export class LevelWalk {
  /** False once any solve has failed; its coefficients were NaN. */
  converged: boolean;
  private readonly simplex: Simplex;
  private readonly sums: Float64Array;
  private last?: { pivots: number; coefficients: Float64Array };

  constructor({ space, y }: QuantileData) {
    const { simplex, status } = solveQuantile(space, y, 0.5);
    this.simplex = simplex!;
    this.converged = status === 'optimal';
    this.sums = columnSums(space);
  }

  /** The rows that the fit passes through. The array is the solver's own. */
  basisAt(tau: number): Int32Array {
    const { simplex } = this;
    const edge = EDGE / simplex.rows.n;
    simplex.setTilt(this.sums, Math.min(1 - edge, Math.max(edge, tau)) - 0.5);
    this.converged &&= simplex.solve() === 'optimal';
    return simplex.basis.members;
  }

  /** The array is shared between calls that end at one vertex. */
  at(tau: number): Float64Array {
    const { simplex } = this;
    this.basisAt(tau);
    if (!this.converged) return this.sums.map(() => NaN);
    if (this.last?.pivots !== simplex.pivots)
      this.last = { pivots: simplex.pivots, coefficients: simplex.coefficients() };
    return this.last.coefficients;
  }
}
