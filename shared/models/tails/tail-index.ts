/** Tail indices from the largest values (Bhattacharya and Beirlant 2024, section 1). Ranks count from 1, the largest. */

/** What goes inside the trimmed generalized Hill estimate: their equation 1.7, or 1.10 as published. */
export type Trimming = 'weighted' | 'published';

export class Tail {
  /** Running sums of log x[j], and of V[j] = j log(x[j]/x[j+1]). */
  private readonly logSums = [0];
  private readonly spacingSums = [0];

  /** @param descending Positive. */
  constructor(readonly descending: Float64Array) {
    for (let j = 1; j < descending.length; j++) {
      this.logSums.push(this.logSums[j - 1] + Math.log(descending[j - 1] / descending[0]));
      this.spacingSums.push(this.spacingSums[j - 1] + this.spacing(j));
    }
  }

  private spacing(j: number): number {
    return j * Math.log1p((this.descending[j - 1] - this.descending[j]) / this.descending[j]);
  }

  /** Hill's estimate from ranks trimmed + 1 to k. */
  hill(trimmed: number, k: number, trimming: Trimming = 'weighted'): number {
    if (trimming === 'weighted') return (this.spacingSums[k] - this.spacingSums[trimmed]) / (k - trimmed);
    return (
      (this.logSums[k] - this.logSums[trimmed]) / (k - trimmed) -
      Math.log(this.descending[k] / this.descending[0])
    );
  }

  /** Valid for bounded and exponential tails too. @param offset 1 pairs H(j) with x[j+1], as textbooks do. */
  generalizedHill(trimmed: number, k: number, trimming: Trimming = 'weighted', offset = 0): number {
    const term = (j: number) => Math.log(this.descending[j - 1 + offset] * this.hill(trimmed, j, trimming));
    let total = 0;
    for (let j = trimmed + 1; j <= k; j++) total += term(j);
    return total / (k - trimmed) - term(k + 1);
  }

  /** R = V[r]/(V[r] + … + V[k]), which is 1 − T(r − 1, k). */
  gapShare(r: number, k: number): number {
    return this.spacing(r) / (this.spacingSums[k] - this.spacingSums[r - 1]);
  }
}
