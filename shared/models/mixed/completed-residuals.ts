/**
 * Residuals for plots. A censored reading at its expected value has almost no residual, which fakes a funnel and heavy
 * tails. So it is drawn from its distribution given the data (Gelman and others 2005), and the residuals are then normal.
 */
import { invertPositiveDefinite } from '../../numeric/cholesky';
import { normalCdf, normalQuantile } from '../../numeric/distributions';
import { dot, entry, rowOf, submatrix } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { pick } from '../../numeric/summaries';
import { type MixedData, rowsOfSubject, subjectCount } from './data';
import type { MixedFit } from './fit';
import { readingCovariance } from './parameters';
import type { FittedValues } from './prediction';

/** Gibbs sweeps. They start from the expected values, and a residual given the other readings forgets its start quickly. */
const SWEEPS = 30;
/** Fixed, as for a plot's jitter: no estimate or flag depends on the draws. */
const SEED = 1;

export interface CompletedResiduals {
  /** What the subject's other readings predict. */
  predicted: Float64Array;
  /** The reading's distance from that, in standard deviations. */
  standardized: Float64Array;
}

/** A standard normal draw below the bound; the bound itself where Φ underflows. */
function drawBelow(bound: number, random: Random): number {
  const chance = random.uniform() * normalCdf(bound);
  return chance > 0 ? normalQuantile(chance) : bound;
}

export function completedResiduals(
  data: MixedData,
  { working, parameters }: MixedFit,
  { expected }: FittedValues,
): CompletedResiduals {
  const [predicted, standardized] = [expected.slice(), new Float64Array(expected.length)];
  for (let i = 0; i < subjectCount(data); i++) {
    const rows = rowsOfSubject(data, i);
    const precision = invertPositiveDefinite(
      readingCovariance(parameters, {
        z: submatrix(working.mean.z, rows, null),
        time: pick(data.time, rows),
      }),
    );
    if (!precision) continue;
    const limits = Float64Array.from(
      rows,
      (row) => working.y[row] - dot(rowOf(working.mean.x, row), parameters.beta),
    );
    const residuals = limits.map((limit, j) => limit + expected[rows[j]] - data.y[rows[j]]);
    const spreads = limits.map((_, j) => entry(precision, j, j) ** -0.5);
    const centre = (j: number) => residuals[j] - dot(rowOf(precision, j), residuals) * spreads[j] ** 2;
    const censored = [...rows.keys()].filter((j) => data.sides[rows[j]] !== 0);
    const random = new Random(SEED, i);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const j of censored) {
        const [mean, step] = [centre(j), -data.sides[rows[j]] * spreads[j]];
        residuals[j] = mean + step * drawBelow((limits[j] - mean) / step, random);
      }
    }
    rows.forEach((row, j) => {
      predicted[row] = data.y[row] - limits[j] + centre(j);
      standardized[row] = (residuals[j] - centre(j)) / spreads[j];
    });
  }
  return { predicted, standardized };
}
