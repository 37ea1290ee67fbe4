/** The triples test of symmetry (Randles, Fligner, Policello and Wolfe 1980), in quadratic time. */

export interface Triples {
  /** Right-leaning triples less left-leaning ones. */
  total: number;
  tripleCount: number;
  /** ΣB_t² and ΣB_st². */
  singleSquares: number;
  pairSquares: number;
  /** As the textbook prints it, which is conservative; and the U-statistic's own. */
  variance: { printed: number; unbiased: number };
}

/** How many values are below a point less how many are above. Quick while the point moves one way. */
function balancer(z: Float64Array): (point: number) => number {
  let [below, atMost] = [0, 0];
  return (point) => {
    while (below < z.length && z[below] < point) below++;
    while (below > 0 && z[below - 1] >= point) below--;
    while (atMost < z.length && z[atMost] <= point) atMost++;
    while (atMost > 0 && z[atMost - 1] > point) atMost--;
    return below + atMost - z.length;
  };
}

/** A sorted triple scores sign(a + c − 2b). @param z Ascending whole numbers, at least five. */
export function triples(z: Float64Array): Triples {
  const n = z.length;
  const [middle, beyond, before] = [balancer(z), balancer(z), balancer(z)];
  const singles = new Float64Array(n);
  let pairSquares = 0;
  for (let s = 0; s < n; s++) {
    for (let t = s + 1; t < n; t++) {
      const pair = middle((z[s] + z[t]) / 2) - beyond(2 * z[t] - z[s]) - before(2 * z[s] - z[t]);
      pairSquares += pair * pair;
      singles[s] += pair / 2;
      singles[t] += pair / 2;
    }
  }
  const total = singles.reduce((a, b) => a + b) / 3;
  const singleSquares = singles.reduce((a, b) => a + b * b, 0);
  const tripleCount = (n * (n - 1) * (n - 2)) / 6;
  const rest =
    (((n - 3) * (n - 4)) / ((n - 1) * (n - 2))) * singleSquares +
    tripleCount -
    (1 - ((n - 3) * (n - 4) * (n - 5)) / (6 * tripleCount)) * total ** 2;
  const variance = {
    printed: rest + ((n - 3) / (n - 4)) * pairSquares,
    unbiased: rest + ((n - 3) / (n - 2)) * pairSquares,
  };
  return { total, tripleCount, singleSquares, pairSquares, variance };
}
