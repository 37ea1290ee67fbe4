/** Choosing among terms: all subsets, and stepwise searches (Efroymson 1960). Every sub-model is fitted from the full model's R. */
import { columnAt, submatrix } from '../../numeric/matrix';
import { triangularFactor } from '../../numeric/qr';
import { type LinearFit, totalSquares } from './fit';

export interface Candidates {
  fit: LinearFit;
  intercept: boolean;
  /** Each term's columns, and the terms that must be in the model before it (an interaction's main effects). */
  terms: { columns: number[]; needs: number[] }[];
}

export interface Subset {
  terms: number[];
  /** Coefficients, the intercept included. */
  size: number;
  sumOfSquares: number;
  meanSquare: number;
  rSquared: number;
  adjustedRSquared: number;
  /** Mallows (1973). */
  cp: number;
}

export function fitSubset({ fit, intercept, terms: all }: Candidates, terms: number[]): Subset {
  const columns = [...(intercept ? [0] : []), ...terms.flatMap((t) => all[t].columns)];
  const { rows: n, cols: r } = fit.x;
  const sumOfSquares =
    triangularFactor(submatrix(fit.triangle, null, columns), columnAt(fit.triangle, r)).data.at(-1)! ** 2;
  const total = totalSquares(fit, intercept);
  const size = columns.length;
  const meanSquare = sumOfSquares / (n - size);
  return {
    terms,
    size,
    sumOfSquares,
    meanSquare,
    rSquared: Math.max(0, 1 - sumOfSquares / total),
    adjustedRSquared: 1 - (meanSquare * (n - Number(intercept))) / total,
    cp: sumOfSquares / fit.variance - n + 2 * size,
  };
}

const isHierarchical = (candidates: Candidates, terms: number[]) =>
  terms.every((t) => candidates.terms[t].needs.every((need) => terms.includes(need)));

/** Every subset with at least one term in which interactions come with their main effects. */
export function allSubsets(candidates: Candidates, progress: (fraction: number) => void): Subset[] {
  const count = 2 ** candidates.terms.length;
  const subsets: Subset[] = [];
  for (let mask = 1; mask < count; mask++) {
    progress(mask / count);
    const terms = [...candidates.terms.keys()].filter((t) => mask & (1 << t));
    if (isHierarchical(candidates, terms)) subsets.push(fitSubset(candidates, terms));
  }
  return subsets;
}

export type Direction = 'forward' | 'backward' | 'stepwise';

export interface Step {
  action: 'add' | 'drop';
  term: number;
  f: number;
  df1: number;
  df2: number;
  /** The model after the step. */
  model: Subset;
}

function possibleSteps(candidates: Candidates, current: Subset, action: Step['action']): Step[] {
  return [...candidates.terms.keys()].flatMap((term) => {
    if (current.terms.includes(term) === (action === 'add')) return [];
    const terms =
      action === 'add'
        ? [...current.terms, term].sort((a, b) => a - b)
        : current.terms.filter((t) => t !== term);
    if (!isHierarchical(candidates, terms)) return [];
    const model = fitSubset(candidates, terms);
    const [small, large] = action === 'add' ? [current, model] : [model, current];
    const df1 = large.size - small.size;
    const f = (small.sumOfSquares - large.sumOfSquares) / df1 / large.meanSquare;
    return { action, term, f, df1, df2: candidates.fit.x.rows - large.size, model };
  });
}

/** Adds the term with the largest F above `enter`, and drops that with the smallest below `remove`. No model is visited twice. */
export function searchTerms(
  candidates: Candidates,
  direction: Direction,
  limits: { enter: number; remove: number },
): { steps: Step[]; chosen: Subset } {
  let chosen = fitSubset(candidates, direction === 'backward' ? [...candidates.terms.keys()] : []);
  const steps: Step[] = [];
  const visited = new Set([String(chosen.terms)]);
  const isNew = ({ model }: Step) => !visited.has(String(model.terms));
  for (;;) {
    const drops =
      direction === 'forward' ? [] : possibleSteps(candidates, chosen, 'drop').sort((a, b) => a.f - b.f);
    const adds =
      direction === 'backward' ? [] : possibleSteps(candidates, chosen, 'add').sort((a, b) => b.f - a.f);
    const step = [
      ...drops.filter(({ f }) => f < limits.remove),
      ...adds.filter(({ f }) => f > limits.enter),
    ].find(isNew);
    if (!step) return { steps, chosen };
    steps.push(step);
    chosen = step.model;
    visited.add(String(chosen.terms));
  }
}
