import { expect, test } from 'vitest';
import { cookDistances, likelihoodDisplacements, oneStepChanges } from '../../shared/influence/deletion';
import { localInfluence } from '../../shared/influence/local';
import { crossProduct, dot, entry, matrixOf, rowOf, times } from '../../shared/numeric/matrix';
import { leastSquares } from '../../shared/numeric/qr';
import { Random } from '../../shared/numeric/random';
import { mean } from '../../shared/numeric/summaries';

// Least squares with unit variance, where every measure can be had by brute force.
const random = new Random(8);
const n = 30;
const x = matrixOf(n, 3, (_, j) => (j === 0 ? 1 : 2 + random.normal()));
const y = times(x, [1, 2, -1]).map((value) => value + random.normal());
const fit = leastSquares(x, y);
const logLikelihood = (beta) => -0.5 * times(x, beta).reduce((sum, value, i) => sum + (y[i] - value) ** 2, 0);
const model = {
  estimate: fit.coefficients,
  information: crossProduct(x),
  scores: matrixOf(n, 3, (i, j) => entry(x, i, j) * fit.residuals[i]),
  logLikelihood,
};

/** The likelihood with the intercept profiled out. */
function profiled(beta) {
  const shift = mean(times(x, beta).map((value, i) => y[i] - value));
  return logLikelihood([beta[0] + shift, beta[1], beta[2]]);
}

function curvatureAlong(direction, likelihood) {
  const step = 1e-3;
  const displacement = (sign) => {
    const refit = leastSquares(
      x,
      y,
      direction.map((weight) => 1 + sign * step * weight),
    );
    return 2 * (likelihood(fit.coefficients) - likelihood(refit.coefficients));
  };
  return (displacement(1) + displacement(-1)) / step ** 2;
}

test.each([
  ['all parameters', undefined, logLikelihood],
  ['the slopes', [1, 2], profiled],
])('curvatures for %s are second differences of the refitted displacement', (_, interest, likelihood) => {
  const { curvature, conformal, maximum, direction } = localInfluence(
    model.scores,
    model.information,
    interest,
  );
  for (const i of [0, 7, 29])
    expect(curvature[i]).toBeCloseTo(curvatureAlong(new Float64Array(n).fill(1, i, i + 1), likelihood), 5);
  expect(dot(direction, direction)).toBeCloseTo(1, 12);
  expect(maximum).toBeCloseTo(curvatureAlong(direction, likelihood), 5);
  expect(mean(conformal)).toBeCloseTo(1 / n, 12);
});

test('for a quadratic likelihood, Cook’s distance is the likelihood displacement', () => {
  const changes = oneStepChanges(model);
  const displacements = likelihoodDisplacements(model, changes);
  cookDistances(changes, model.information).forEach((distance, i) =>
    expect(distance).toBeCloseTo(displacements[i], 9),
  );
  cookDistances(changes, model.information, [1, 2]).forEach((distance, i) => {
    const moved = rowOf(changes, i).map((change, j) => fit.coefficients[j] + change);
    expect(distance).toBeCloseTo(2 * (profiled(fit.coefficients) - profiled(moved)), 9);
  });
});

test('a singular information gives no influence rather than a wrong one', () => {
  expect(
    localInfluence(
      model.scores,
      matrixOf(3, 3, () => 1),
    ),
  ).toBeNull();
});
