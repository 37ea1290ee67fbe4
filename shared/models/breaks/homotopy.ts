/** The exact path of RSS + λ Σ w|change| (Osborne, Presnell and Turlach 2000), with the coefficients themselves free. */
import { choleskySolve } from '../../numeric/cholesky';
import { dot } from '../../numeric/matrix';
import type { Step, StepDesign, StepFit } from './steps';

/** An event this close to the last, as a share of λ, is the same event seen through rounding. */
const TIE = 1e-10;

export type Candidate = Step & { weight: number };

/** The least λ with no break. */
export function largestPenalty(design: StepDesign, candidates: Candidate[]): number {
  const pulls = design.correlations(design.residuals(design.refit([])!));
  return candidates.reduce(
    (most, { t, k, weight }) => Math.max(most, (2 * Math.abs(pulls[t * design.x.cols + k])) / weight),
    0,
  );
}

/** The fit at each λ, largest first. It stops short once more than `most` changes are in use. */
export function fusedPath(
  design: StepDesign,
  candidates: Candidate[],
  lambdas: readonly number[],
  most: number,
): StepFit[] {
  const p = design.x.cols;
  const active: (Candidate & { sign: number; source: Candidate })[] = [];
  const waiting = new Set(candidates);
  const fits: StepFit[] = [];
  let values = design.refit([])!.values;
  for (
    let lambda = Math.max(lambdas[0], largestPenalty(design, candidates)), events = 0;
    fits.length < lambdas.length && active.length <= most && events < 50 * most + 50;
    events++
  ) {
    const steps = [...design.base, ...active];
    const root = design.factor(steps);
    if (!root) {
      active.pop();
      values = values.slice(0, -1);
      continue;
    }
    // How the values, and each column's pull 2c'r, move as λ falls by 1.
    const direction = choleskySolve(
      root,
      Float64Array.from(steps, (_, at) => (at < p ? 0 : (active[at - p].sign * active[at - p].weight) / 2)),
    );
    const [pulls, rates] = [
      design.correlations(design.residuals({ steps, values })),
      design.correlations(design.fitted({ steps, values: direction })),
    ];
    let [fall, entering, leaving] = [lambda, undefined as (typeof active)[number] | undefined, -1];
    for (const candidate of waiting) {
      const at = candidate.t * p + candidate.k;
      for (let sign = -1; sign <= 1; sign += 2) {
        const closing = candidate.weight - 2 * sign * rates[at];
        const distance = Math.max(0, lambda * candidate.weight - 2 * sign * pulls[at]) / closing;
        if (closing > TIE * candidate.weight && distance < fall)
          [fall, entering] = [distance, { ...candidate, sign, source: candidate }];
      }
    }
    for (let at = p; at < steps.length; at++) {
      const distance = -values[at] / direction[at];
      if (direction[at] * active[at - p].sign < 0 && distance < fall)
        [fall, entering, leaving] = [Math.max(0, distance), undefined, at];
    }
    const from = values;
    const after = (drop: number) => from.map((value, at) => value + drop * direction[at]);
    while (fits.length < lambdas.length && lambdas[fits.length] >= lambda - fall - TIE * lambda) {
      const reached = after(Math.min(fall, lambda - lambdas[fits.length]));
      const used = [...steps.keys()].filter((at) => at < p || reached[at] !== 0);
      const fit = {
        steps: used.map((at) => ({ t: steps[at].t, k: steps[at].k })),
        values: Float64Array.from(used, (at) => reached[at]),
      };
      const residuals = design.residuals(fit);
      fits.push({ ...fit, rss: dot(residuals, residuals) });
    }
    [values, lambda] = [after(fall), lambda - fall];
    if (entering) {
      waiting.delete(entering.source);
      active.push(entering);
      values = Float64Array.from([...values, 0]);
    } else if (leaving >= 0) {
      const gone = leaving;
      waiting.add(active.splice(gone - p, 1)[0].source);
      values = values.filter((_, at) => at !== gone);
    }
  }
  return fits;
}
