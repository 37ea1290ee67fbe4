/** The two designs as the model takes them: continuous columns standardised, and split into shared and class-specific ones. */
import type { Factor, Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { unstandardize } from '../../../models/linear/standardize';
import { isTwoValued } from '../../../models/quantile/columns';
import { type PartDesign, type TwoPartData, classCoefficients } from '../../../models/two-part/model';
import { columnAt, dot, matrixOf, submatrix } from '../../../numeric/matrix';
import { indices, mean, standardDeviation } from '../../../numeric/summaries';
import { type Options, checkedDesigns } from './definition';

export interface Side {
  design: Design;
  part: PartDesign;
  /** The design's columns that the classes share. */
  common: number[];
  own: number[];
  /** Class k's coefficients for all the design's columns, in the units that are reported. */
  reported(coefficients: Float64Array, k: number): Float64Array;
  /** Its linear predictor for a typical row. */
  typical(coefficients: Float64Array, k: number): number;
}

export interface Setting {
  sample: Sample;
  options: Options;
  subjects?: Factor;
  data: TwoPartData;
  zero?: Side;
  positive: Side;
  taus: number[];
}

function sideOf(design: Design, { random, standardize }: Options): Side {
  const { x } = design;
  const columns = Array.from(indices(x.cols), (j) => columnAt(x, j));
  const [centres, scales] = [
    columns.map((values) => (isTwoValued(values) ? 0 : mean(values))),
    columns.map((values) => (isTwoValued(values) ? 1 : standardDeviation(values))),
  ];
  const z = matrixOf(x.rows, x.cols, (i, j) => (columns[j][i] - centres[j]) / scales[j]);
  const own = [0, ...design.terms.flatMap((term) => (random.includes(term.name) ? term.columns : []))];
  const common = [...columns.keys()].filter((j) => !own.includes(j));
  const part = { common: submatrix(z, null, common), own: submatrix(z, null, own) };
  const standardized = (coefficients: Float64Array, k: number) =>
    Float64Array.from(columns, (_, j) =>
      own.includes(j)
        ? classCoefficients(part, coefficients, k)[own.indexOf(j)]
        : coefficients[common.indexOf(j)],
    );
  const original = (coefficients: Float64Array, k: number) =>
    unstandardize(
      { centres: Float64Array.from(centres), scales: Float64Array.from(scales) },
      standardized(coefficients, k),
    );
  return {
    design,
    part,
    common,
    own,
    reported: standardize ? standardized : original,
    typical: (coefficients, k) => dot(design.encode([{}]).data, original(coefficients, k)),
  };
}

export function prepare(given: Sample, options: Options): Setting {
  const codes = options.subject === undefined ? undefined : given.factor(options.subject).codes;
  const sample = codes
    ? given.subset(indices(given.size).sort((a, b) => codes[a] - codes[b] || a - b))
    : given;
  const designs = checkedDesigns(sample, options);
  const [zero, positive] = [designs.zero && sideOf(designs.zero, options), sideOf(designs.positive, options)];
  const subjects = options.subject === undefined ? undefined : sample.factor(options.subject);
  const data = {
    zero: zero?.part,
    positive: positive.part,
    y: sample
      .numbers(options.outcome)
      .map((value) => (value === 0 ? NaN : options.scale === 'log' ? Math.log(value) : value)),
    subjects: subjects?.codes ?? indices(sample.size),
    subjectCount: subjects?.levels.length ?? sample.size,
  };
  return { sample, options, subjects, data, zero, positive, taus: designs.taus };
}
