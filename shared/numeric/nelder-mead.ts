/** Minimising without derivatives, for a few parameters and an objective that is infinite in places. */

interface Vertex {
  x: number[];
  value: number;
}

const MAX_STEPS_A_PARAMETER = 1000;

/**
 * Nelder and Mead (1965). A simplex can collapse short of a minimum, so it is rebuilt until that gains nothing.
 * @param step The first simplex's edge; a small one keeps the search local.
 */
export function nelderMead(
  f: (x: number[]) => number,
  start: number[],
  step: number,
  tolerance = 1e-11,
): Vertex & { converged: boolean } {
  const k = start.length;
  const probe = (x: number[]): Vertex => {
    const value = f(x);
    return { x, value: Number.isNaN(value) ? Infinity : value };
  };
  const toward = (from: number[], to: number[], share: number) =>
    probe(from.map((value, j) => value + share * (to[j] - value)));
  const around = (centre: Vertex) => [
    centre,
    ...start.map((_, i) => probe(centre.x.map((value, j) => value + (i === j ? step : 0)))),
  ];

  let simplex = around(probe(start));
  let settled = Infinity;
  for (let steps = 0; steps < MAX_STEPS_A_PARAMETER * k; steps++) {
    simplex.sort((a, b) => a.value - b.value || 0);
    const [best, worst] = [simplex[0], simplex[k]];
    if (best.value === Infinity) break;
    if (worst.value - best.value <= tolerance) {
      if (settled - best.value <= 10 * tolerance) return { ...best, converged: true };
      settled = best.value;
      simplex = around(best);
      continue;
    }
    const centroid = start.map((_, j) => simplex.slice(0, k).reduce((total, { x }) => total + x[j], 0) / k);
    const reflected = toward(centroid, worst.x, -1);
    if (reflected.value < simplex[k - 1].value) {
      const expanded = reflected.value < best.value ? toward(centroid, worst.x, -2) : reflected;
      simplex[k] = expanded.value < reflected.value ? expanded : reflected;
    } else {
      const contracted = toward(centroid, worst.x, reflected.value < worst.value ? -0.5 : 0.5);
      if (contracted.value < Math.min(worst.value, reflected.value)) simplex[k] = contracted;
      else simplex = simplex.map((vertex) => (vertex === best ? best : toward(best.x, vertex.x, 0.5)));
    }
  }
  return { ...simplex[0], converged: false };
}
