/** The influence plots of one fitted quantile. */
import { type IndexPlot, SCHEMES, indexPlot, localInfluencePlots } from '../../../influence/figures';
import { check } from '../../../models/quantile/loss';
import { betaQuantile } from '../../../numeric/distributions';
import { indices, order, pick } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { quantileName } from '../../../report/words';
import { type Setting, levelHeading } from '../common/setting';
import type { Options } from '../quantile-regression/definition';
import { type Assessment, perturbedColumn } from './assess';
import { residualMeasures } from './measures';

/** The line in a plot of local influence is the mean plus this many standard deviations. */
const LOCAL_MULTIPLE = 3;

/** A Q-Q plot draws this many evenly spaced ranks, and as many of the largest; its limits need fewer. */
const QQ_POINTS = 1000;
const QQ_LIMIT_POINTS = 50;

function deletionFigures(assessment: Assessment): Figure[] {
  const { model, rows, deletions, benchmark, flagged } = assessment;
  const measures = residualMeasures(assessment);
  const plot = (details: IndexPlot) =>
    indexPlot(
      { noun: 'case', rows },
      { supplementary: true, ...details, id: `${details.id}-${model.tau}`, group: levelHeading(model.tau) },
    );
  const blind = 'It sees only the size of the residual, and misses a case that pulls the fit towards itself.';
  const onFit = [...measures.distance.keys()].filter((at) => measures.distance[at] === 0);
  return [
    plot({
      id: 'deletion',
      title: `Case deletion, ${quantileName(model.tau)}`,
      caption:
        'How much the fit changes when each case is left out. Cases above the line stand out: check their records, and refit without them.',
      label: 'Likelihood displacement (LD)',
      values: deletions.displacement,
      benchmark,
      flagged,
      supplementary: false,
    }),
    plot({
      id: 'deletion-coefficients',
      title: 'Case deletion: coefficients only',
      caption:
        'As the main deletion plot, but a change in the estimated scatter does not count. An outlier that does not move the line is low here.',
      label: 'Likelihood displacement, LD(β)',
      values: deletions.coefficientDisplacement,
      benchmark,
    }),
    plot({
      id: 'cook',
      title: 'One-step generalized Cook distance',
      caption: `All of it comes from the scale σ; the part for the coefficients is zero. ${blind}`,
      label: 'GD',
      values: measures.cookDistance,
      benchmark: measures.oneStepBenchmark,
    }),
    plot({
      id: 'q-distance',
      title: 'One-step Q-distance',
      caption: blind,
      label: 'QD',
      values: measures.qDistance,
      benchmark: measures.oneStepBenchmark,
    }),
    plot({
      id: 'distance',
      title: 'Distance from the fit',
      caption:
        'The size of each residual in units of the scale σ. The named cases are those that the fit passes through.',
      label: 'Distance (d)',
      values: measures.distance,
      flagged: onFit.slice(0, model.basis.length),
    }),
    {
      id: `weights-${model.tau}`,
      title: 'Weight against distance',
      caption:
        'The weight that the EM algorithm gives each case falls with its distance, ' +
        'which is why outliers count for little. ' +
        `The ${onFit.length} cases on the fit have infinite weight, and are marked at the top.`,
      section: 'influence',
      group: levelHeading(model.tau),
      supplementary: true,
      x: { label: 'Distance (d)' },
      y: { label: 'EM weight', scale: 'log' },
      layers: [
        { kind: 'points', x: measures.distance, y: measures.weight, rows },
        {
          kind: 'points',
          name: 'On the fit: infinite weight',
          color: 'alert',
          x: onFit.map(() => 0),
          y: new Float64Array(onFit.length).fill(
            2 *
              measures.weight.reduce(
                (most, weight) => (weight < Infinity ? Math.max(most, weight) : most),
                0,
              ),
          ),
          rows: pick(rows, onFit),
        },
      ],
    },
  ];
}

function localFigures(
  setting: Setting,
  { model, cases, rows, locals }: Assessment,
  options: Options,
): Figure[] {
  return locals.flatMap((local) => {
    const whole = local[options.influenceOn];
    const listed = {
      maximum: whole.maximum,
      curvature: pick(whole.curvature, cases),
      conformal: pick(whole.conformal, cases),
      direction: whole.direction && pick(whole.direction, cases),
    };
    const column = setting.design.coefficients[perturbedColumn(setting, options)]?.name;
    const { name, nudge } =
      local.scheme === 'covariate'
        ? { name: `values of ${column}`, nudge: `a small error in its ${column}` }
        : SCHEMES[local.scheme];
    const scheme = { name: `${name}, ${quantileName(model.tau)}`, nudge };
    const plots = {
      id: `local-${local.scheme}-${model.tau}`,
      scheme,
      multiple: LOCAL_MULTIPLE,
      group: levelHeading(model.tau),
    };
    return localInfluencePlots({ noun: 'case', rows }, listed, plots);
  });
}

export function influenceFigures(setting: Setting, assessment: Assessment, options: Options): Figure[] {
  const [main, ...others] = deletionFigures(assessment);
  return [main, ...localFigures(setting, assessment, options), ...others];
}

function thinnedRanks(n: number, count: number): Int32Array {
  const gap = Math.ceil(n / count);
  return indices(n).filter((rank) => rank % gap === 0 || rank >= n - count);
}

/** W = ρ(r)/σ is exponential under the Laplace likelihood, so its order statistics have limits from the beta distribution. */
export function laplacePlot({ sample, source }: Setting, { model, sigma }: Assessment): Figure {
  const losses = model.residuals.map((r) => check(r, model.tau) / sigma);
  const n = losses.length;
  const expected = (rank: number) => -Math.log1p(-(rank + 0.5) / n);
  const ranks = thinnedRanks(n, QQ_POINTS);
  const by = order(losses);
  const cases = ranks.map((rank) => by[rank]);
  const limitRanks = Array.from(thinnedRanks(n, QQ_LIMIT_POINTS));
  const [lower, upper] = [0.05, 0.95].map((p) =>
    limitRanks.map((rank) => -Math.log(betaQuantile(1 - p, n - rank, rank + 1))),
  );
  return {
    id: `laplace-${model.tau}`,
    title: `Residuals against the Laplace distribution, ${quantileName(model.tau)}`,
    caption:
      'Points within the band agree with the asymmetric Laplace distribution. ' +
      'Only AIC, BIC and Laplace standard errors need that; the estimates and the other intervals do not.',
    section: 'assumptions',
    x: { label: 'Expected if Laplace' },
    y: { label: 'Scaled loss (W)' },
    layers: [
      {
        kind: 'band',
        x: limitRanks.map(expected),
        lower,
        upper,
        name: '90% limits for each point',
        color: 'muted',
      },
      {
        kind: 'points',
        x: Array.from(ranks, expected),
        y: pick(losses, cases),
        rows: cases.map((i) => sample.rows[source[i]]),
      },
    ],
  };
}
