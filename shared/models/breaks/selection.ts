/** Choosing the breaks: the two-step adaptive fused lasso of Marečková (2019), chapter 3, and its corrected form. */
import { choleskySolve, forwardSolve } from '../../numeric/cholesky';
import { columnAt, dot, times, transposeTimes } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { extent, grid, quantile } from '../../numeric/summaries';
import { type Candidate, fusedPath, largestPenalty } from './homotopy';
import { SPANNED, type Step, type StepDesign, type StepFit } from './steps';

const GRID_POINTS = 100;
/** No criterion favours a set this large, and longer series would spend their time on such sets. */
const MOST_CHANGES = 80;
/** One chance break may pass the least penalty this often, which leaves room under 5% for pairs of them. */
const FALSE_ALARMS = 0.04;
const NULL_SERIES = 2000;

export type Criterion = 'ebic' | 'qs' | 'ic1' | 'ic2';

export interface Rules {
  /** Score least-squares refits on a grid free of units, floor the penalty, and relocate the breaks. Otherwise as in the thesis. */
  corrected: boolean;
  criteria: [Criterion, Criterion];
  delta: number;
}

/** The changes that IC₁ keeps: those that take a coefficient δ of its range from the last kept value. */
function keptChanges(design: StepDesign, fit: StepFit, delta: number): (Step & { size: number })[] {
  const paths = design.paths(fit);
  return design.base.flatMap(({ k }) => {
    const path = columnAt(paths, k);
    const [[low, high], kept] = [extent(path), [] as (Step & { size: number })[]];
    for (let t = 1, anchor = path[0]; t < path.length && high > low; t++) {
      if (path[t] === anchor || Math.abs(path[t] - anchor) < delta * (high - low)) continue;
      kept.push({ t, k, size: path[t] - anchor });
      anchor = path[t];
    }
    return kept;
  });
}

/** @param floor The least that a break may cost, in log RSS. */
export function score(
  design: StepDesign,
  fit: StepFit,
  criterion: Criterion,
  delta: number,
  floor = 0,
): number {
  const { rows, cols } = design.x;
  const df = criterion === 'ic1' ? cols + keptChanges(design, fit, delta).length : fit.steps.length;
  const price =
    criterion === 'ebic'
      ? (Math.log(rows) + 2 * Math.log(rows * cols)) / rows
      : rows ** (criterion === 'ic2' ? -2 / 3 : -1 / 2);
  return (criterion === 'ebic' ? rows : 1) * (Math.log(fit.rss / rows) + df * Math.max(price, floor));
}

/** The fall in log RSS that the best single break reaches by chance, from seeded normal series on this design. */
function chanceGain(design: StepDesign, candidates: Step[]): number {
  const { x, base, y } = design;
  const [root, random] = [design.factor(base)!, new Random(1)];
  const norms = candidates.map((step) => {
    const part = forwardSolve(
      root,
      Float64Array.from(base, (own) => design.inner(own, step)),
    );
    return Math.max(design.inner(step, step) - dot(part, part), SPANNED * design.inner(step, step));
  });
  const gains = Array.from({ length: NULL_SERIES }, () => {
    const noise = y.map(() => random.normal());
    const residuals = times(x, choleskySolve(root, transposeTimes(x, noise))).map(
      (value, t) => noise[t] - value,
    );
    const pulls = design.correlations(residuals);
    return -Math.log1p(
      -candidates.reduce((most, { t, k }, at) => Math.max(most, pulls[t * x.cols + k] ** 2 / norms[at]), 0) /
        dot(residuals, residuals),
    );
  });
  return quantile(gains, 1 - FALSE_ALARMS);
}

export interface Stage {
  lambdas: number[];
  scores: number[];
  chosen: number;
  shrunken: StepFit;
  /** What was scored: the refit, or the shrunken fit itself. */
  scored: StepFit;
}

function stage(
  design: StepDesign,
  candidates: Candidate[],
  criterion: Criterion,
  { corrected, delta }: Rules,
  floor: number,
): Stage {
  const { rows, cols } = design.x;
  const largest = largestPenalty(design, candidates) || 1;
  const wanted = corrected
    ? grid(0, Math.log(0.01), GRID_POINTS).map((log) => largest * Math.exp(log))
    : grid(rows, 0.01, GRID_POINTS);
  const most = Math.min(MOST_CHANGES, Math.max(1, Math.floor(rows / 4) - cols));
  let [lambdas, path] = [[...wanted], fusedPath(design, candidates, [...wanted], most)];
  // The thesis's grid depends on the outcome's units, and can lie wholly among fits that are too large.
  if (path.length === 0) [lambdas, path] = [[largest], fusedPath(design, candidates, [largest], most)];
  const scored = path.map((fit) => (corrected ? (design.refit(fit.steps.slice(cols)) ?? fit) : fit));
  const scores = scored.map((fit) => score(design, fit, criterion, delta, floor));
  const chosen = scores.findIndex((value) => value <= Math.min(...scores) + 1e-10);
  return {
    lambdas: lambdas.slice(0, path.length),
    scores,
    chosen,
    shrunken: path[chosen],
    scored: scored[chosen],
  };
}

export const inOrder = (breaks: Step[]) =>
  breaks.map(({ t, k }) => ({ t, k })).sort((a, b) => a.k - b.k || a.t - b.t);

/** Each break in turn moves to the best row between its neighbours, until none moves. */
function relocate(design: StepDesign, start: Step[], candidates: Step[]): Step[] {
  let [breaks, rss] = [start, design.refit(start)?.rss ?? Infinity];
  for (let moved = true; moved;) {
    moved = false;
    for (let at = 0; at < breaks.length; at++) {
      const [{ k }, before, after] = [breaks[at], breaks[at - 1], breaks[at + 1]];
      for (const candidate of candidates) {
        if (
          candidate.k !== k ||
          (before?.k === k && candidate.t <= before.t) ||
          (after?.k === k && candidate.t >= after.t)
        )
          continue;
        const trial = [...breaks.slice(0, at), candidate, ...breaks.slice(at + 1)];
        const found = design.refit(trial)?.rss ?? Infinity;
        if (found < rss * (1 - 1e-12)) [breaks, rss, moved] = [trial, found, true];
      }
    }
  }
  return breaks;
}

export interface Selection {
  stages: Stage[];
  /** As the lasso placed them, and finally. */
  first: Step[];
  breaks: Step[];
}

export function selectBreaks(design: StepDesign, breaking: readonly number[], rules: Rules): Selection {
  const [candidates, p] = [design.candidates(breaking), design.x.cols];
  const floor = rules.corrected ? chanceGain(design, candidates) : 0;
  const one = stage(
    design,
    candidates.map((step) => ({ ...step, weight: 1 })),
    rules.criteria[0],
    rules,
    floor,
  );
  const changes =
    rules.criteria[0] === 'ic1'
      ? keptChanges(design, one.scored, rules.delta)
      : one.scored.steps.slice(p).map((step, at) => ({ ...step, size: one.scored.values[p + at] }));
  if (changes.length === 0) return { stages: [one], first: [], breaks: [] };
  const two = stage(
    design,
    changes.map(({ t, k, size }) => ({ t, k, weight: 1 / Math.abs(size) })),
    rules.criteria[1],
    rules,
    floor,
  );
  const first = inOrder(
    rules.criteria[1] === 'ic1' ? keptChanges(design, two.scored, rules.delta) : two.scored.steps.slice(p),
  );
  if (!rules.corrected) return { stages: [one, two], first, breaks: first };
  // Two neighbours can stand in for one break that lies between them. Once one has moved there, the other earns nothing.
  const merit = (breaks: Step[]) => {
    const fit = design.refit(breaks);
    return fit ? score(design, fit, rules.criteria[1], rules.delta, floor) : Infinity;
  };
  for (let breaks = relocate(design, first, candidates); ;) {
    const kept = breaks;
    const [fewer] = kept
      .map((gone) => kept.filter((step) => step !== gone))
      .sort((a, b) => merit(a) - merit(b));
    if (!fewer || merit(fewer) >= merit(kept)) return { stages: [one, two], first, breaks };
    breaks = relocate(design, fewer, candidates);
  }
}
