/** A straight-line model or a curve, at any p, with its weights and restrictions. */
import type { Sample } from '../../../data/sample';
import { CompiledCurve, linearize } from '../../../formula/curve';
import type { Restriction } from '../../../formula/restriction';
import { originalCoefficients, reparametrize, reparametrized } from '../../../models/linear/reparametrize';
import { type LpFit, fitLp, lpLoss } from '../../../models/lp/fit';
import { type Matrix, identity, matrixOf, submatrix, times } from '../../../numeric/matrix';
import { indices } from '../../../numeric/summaries';
import { descendByTangents } from '../../../numeric/tangent-descent';
import { fitFromStart } from '../../curves/curve-start';
import { refuseContradiction } from '../common/inputs';
import type { Options, checkedModel } from './definition';

export type Model = ReturnType<typeof checkedModel>;

/** `residuals` and `x` are weighted. */
export interface Fit extends LpFit {
  fitted: Float64Array;
  /** The design, or the curve's derivatives, for the coefficients that are free; and the map from those to all. */
  x: Matrix;
  expand: Matrix;
}

export type Fitter = (p: number, more?: Restriction[]) => Fit | null;

export function fitterFor(
  sample: Sample,
  { model, design, statements, weights, names }: Model,
  options: Options,
): Fitter {
  const y = sample.numbers(options.outcome);
  const weighing = (p: number) => {
    const vector = (values: Float64Array) =>
      weights ? values.map((value, i) => value * weights[i] ** (1 / p)) : values;
    const factors = vector(y.map(() => 1));
    return {
      vector,
      matrix: (x: Matrix) =>
        weights ? matrixOf(x.rows, x.cols, (i, j) => factors[i] * x.data[i * x.cols + j]) : x,
    };
  };
  if (model) {
    const [curve, start] = [
      new CompiledCurve(model.curve),
      fitFromStart(sample, model, y, options.start).estimate,
    ];
    return (p) => {
      const { vector, matrix } = weighing(p);
      const tangent = (theta: Float64Array) => {
        const { values, jacobian } = linearize(curve, theta);
        return { values: vector(values), jacobian: matrix(jacobian) };
      };
      const { estimate, residuals, jacobian, converged } = descendByTangents(
        tangent,
        vector(y),
        lpLoss(p),
        start,
      );
      return converged
        ? {
            coefficients: estimate,
            residuals,
            isUnique: true,
            fitted: linearize(curve, estimate).values,
            x: jacobian,
            expand: identity(names.length),
          }
        : null;
    };
  }
  return (p, more = []) => {
    const form = reparametrize([...statements, ...more], names.length);
    if (!form) return more.length > 0 ? null : refuseContradiction('restrictions');
    const { vector, matrix } = weighing(p);
    const moved = reparametrized(form, matrix(design!.x), vector(y));
    const x = submatrix(moved.x, null, indices(form.free));
    const fit =
      form.free > 0
        ? fitLp(x, moved.y, p)
        : {
            coefficients: new Float64Array(0),
            residuals: moved.y,
            isUnique: true,
            signs: moved.y.map(Math.sign),
          };
    if (!fit) return null;
    const coefficients = originalCoefficients(form, fit.coefficients);
    return {
      ...fit,
      coefficients,
      fitted: times(design!.x, coefficients),
      x,
      expand: submatrix(form.transform, null, indices(form.free)),
    };
  };
}
