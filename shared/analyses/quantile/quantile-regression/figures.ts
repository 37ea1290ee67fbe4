/** The fitted lines over the data, and each coefficient across the quantiles. */
import type { Job } from '../../../job';
import { fitModel } from '../../../models/quantile/model';
import type { ProcessStep } from '../../../models/quantile/process';
import { rankInterval } from '../../../models/quantile/rank';
import { unitVector } from '../../../models/quantile/tilts';
import { times } from '../../../numeric/matrix';
import type { Figure, Layer } from '../../../report/figure';
import { formatPercent } from '../../../report/words';
import { coefficientLabel } from '../../present/coefficients';
import { curveLayer, panelsOf, rearrange } from '../common/panels';
import { type Setting, levelHeading } from '../common/setting';
import type { Options } from './definition';
import type { MeanFit } from './mean-fit';
import type { Reported } from './reported';

const LINE_POINTS = 81;

/** Coefficients that get a figure, and how many of those are in plain sight. */
const MOST_PLOTTED = 12;
const MOST_IN_SIGHT = 4;

/** Above this many cells of the design, the grid of quantiles is in tenths, and above ten times that it has no band. */
const FINE_GRID_CELLS = 200_000;

export function fitFigures(
  setting: Setting,
  fits: Reported[],
  mean: MeanFit | null,
  options: Options,
): Figure[] {
  return panelsOf(setting, options.against, LINE_POINTS).map((panel) => {
    const curves = fits.map(({ fit }) => times(panel.x, fit.coefficients));
    const layers = (options.rearrange ? rearrange(curves) : curves).map((curve, at) =>
      curveLayer(panel, curve, { name: levelHeading(fits[at].tau), color: at }),
    );
    if (mean)
      layers.push(
        curveLayer(panel, times(panel.x, mean.coefficients), { name: 'Mean', color: 'ink', dashed: true }),
      );
    return {
      id: `fit${panel.suffix}`,
      title: `Fitted quantiles of ${setting.outcome}${panel.name}`,
      caption: `Each point is a case. Quantiles that fan out mean that the spread changes; the dashed line is the least-squares mean.${panel.held}`,
      x: panel.axis,
      y: { label: setting.sample.label(setting.outcome) },
      layers: [panel.points, ...layers],
    };
  });
}

/** Fits on a grid of quantiles, with rank intervals for the chosen columns. */
function fitGrid({ data }: Setting, columns: number[], options: Options, job: Job) {
  const cells = data.space.x.data.length;
  const parts = cells > FINE_GRID_CELLS ? 10 : 20;
  const hasBand = !options.subject && cells <= 10 * FINE_GRID_CELLS;
  return Array.from({ length: parts - 1 }, (_, step) => {
    job.progress('Fitting across the quantiles', step / parts);
    const model = fitModel(data, (step + 1) / parts);
    const limits = columns.map((j) =>
      hasBand && model.converged
        ? rankInterval(model, unitVector(data.space.x.cols, j), options.level)
        : [NaN, NaN],
    );
    return { tau: model.tau, coefficients: model.coefficients, limits };
  });
}

export function coefficientFigures(
  setting: Setting,
  { fits, mean, process }: { fits: Reported[]; mean: MeanFit | null; process?: ProcessStep[] },
  options: Options,
  job: Job,
): Figure[] {
  if (fits.some(({ isConstrained, fit }) => isConstrained || fit.objective === 0)) return [];
  const { coefficients } = setting.design;
  const isSlope = (j: number) => coefficients[j].kind !== 'intercept';
  const plotted = [...coefficients.keys()].filter((j) => coefficients[j].kind !== 'spline');
  const columns = [...plotted.filter(isSlope), ...plotted.filter((j) => !isSlope(j))].slice(0, MOST_PLOTTED);
  const grid = fitGrid(setting, columns, options, job);
  const taus = grid.map(({ tau }) => tau);
  const percent = formatPercent(options.level, 5);
  return columns.map((j, position) => {
    const [lower, upper] = [0, 1].map((side) => grid.map(({ limits }) => limits[position][side]));
    const hasBand = lower.some(Number.isFinite);
    const steps = process && [...process, { ...process.at(-1)!, from: 1 }];
    const line = steps
      ? { x: steps.map(({ from }) => from), y: steps.map((step) => step.coefficients[j]), step: true }
      : { x: taus, y: grid.map((fit) => fit.coefficients[j]) };
    const chosen = (part: 'estimate' | 'lower' | 'upper') => fits.map(({ estimates }) => estimates[j][part]);
    const layers: (Layer | false | null)[] = [
      hasBand && { kind: 'band', x: taus, lower, upper, name: `${percent} rank interval`, color: 0 },
      isSlope(j) && { kind: 'rule', y: 0, color: 'muted' },
      mean && {
        kind: 'line',
        x: [0, 1],
        y: [mean.coefficients[j], mean.coefficients[j]],
        name: 'Least squares',
        color: 'ink',
        dashed: true,
      },
      { kind: 'line', ...line, name: 'Quantile regression', color: 0 },
      {
        kind: 'interval',
        at: fits.map(({ tau }) => tau),
        estimate: chosen('estimate'),
        lower: chosen('lower'),
        upper: chosen('upper'),
        name: 'Chosen quantiles',
        color: 1,
      },
    ];
    const name = coefficientLabel(coefficients[j]);
    const reading = isSlope(j)
      ? 'A level line means the same association at low and high values of the outcome.'
      : 'This is the quantile where every predictor is zero or at its reference.';
    return {
      id: `coefficient-${j + 1}`,
      title: `${name} across the quantiles`,
      caption: `${reading} Intervals hold for one quantile at a time.`,
      group: 'Coefficients across the quantiles',
      supplementary: position >= MOST_IN_SIGHT || (!isSlope(j) && columns.length > 1),
      x: { label: `Quantile of ${setting.outcome}`, min: 0, max: 1 },
      y: { label: `Coefficient of ${name}` },
      layers: layers.filter((layer) => !!layer),
    };
  });
}
