export type Adjustment = 'holm' | 'bonferroni' | 'none';

/** P values adjusted for their number (Holm 1979). Those that are NaN stay so, and are not counted. */
export function adjustP(values: readonly number[], method: Adjustment = 'holm'): number[] {
  const adjusted = [...values];
  if (method === 'none') return adjusted;
  const ascending = [...values.keys()]
    .filter((i) => !Number.isNaN(values[i]))
    .sort((a, b) => values[a] - values[b]);
  let floor = 0;
  ascending.forEach((i, smaller) => {
    floor = Math.max(floor, Math.min(1, values[i] * (ascending.length - (method === 'holm' ? smaller : 0))));
    adjusted[i] = floor;
  });
  return adjusted;
}
