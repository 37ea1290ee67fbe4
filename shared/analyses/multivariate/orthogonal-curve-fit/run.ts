import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import {
  type Curve,
  type Loss,
  type Points,
  bootstrapTask,
  distanceOf,
  fitOrthogonal,
  footOf,
  heightAt,
} from '../../../models/multivariate/orthogonal';
import { Random } from '../../../numeric/random';
import { extent, grid, indices, mean, median, pick, quantile } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { type Check, type Findings, makeTable } from '../../../report/result';
import { type Interval, count, estimatePhrase, formatNumber, rowsPhrase } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { joinParts } from '../../present/parts';
import { axisOf } from '../../present/plots';
import { takeWeights } from '../../regression/common/inputs';
import { agreementPart } from './agreement';
import { LOSSES, type Options } from './definition';

const FEWEST_RESAMPLED = 10;
/** A fit this many times steeper than the data's own rise across their range is running to a vertical wall. */
const RUNAWAY = 50;
/** A row this many median distances from the fit is named. */
const FAR = 6;
const MOST_FEET = 200;

interface Setting {
  /** In order of x, so that seeded draws do not depend on the sheet's order. */
  sample: Sample;
  options: Options;
  points: Points;
  centre: number;
}

/** In the data's units: the value at x = 0, and the slope or rate. */
const parametersOf = ({ points: { isLine }, centre, options: { ratio } }: Setting, curve: Curve) => [
  ratio * heightAt(isLine, curve, -centre),
  isLine ? ratio * curve[1] : curve[1],
];

function fitFigure(
  { sample, options, points, centre }: Setting,
  fits: Map<Loss, Curve>,
  flagged: number[],
): Figure {
  const { isLine, x, y } = points;
  const [{ loss, ratio, outcome }, along] = [options, grid(...extent(x), 101)];
  const ceiling = 2 * extent(y)[1] - extent(y)[0];
  const line = (kind: Loss, color: number): Layer => ({
    kind: 'line',
    name: LOSSES[kind],
    color,
    dashed: color > 0,
    x: along.map((at) => at + centre),
    y: along
      .map((at) => heightAt(isLine, fits.get(kind)!, at))
      .map((height) => (height > ceiling ? NaN : ratio * height)),
  });
  const feet = Array.from(loss.startsWith('orthogonal') && x.length <= MOST_FEET ? x : [], (at, i) => {
    const foot = footOf(isLine, fits.get(loss)!, at, y[i]);
    return {
      x: [at + centre, foot + centre],
      y: [ratio * y[i], ratio * heightAt(isLine, fits.get(loss)!, foot)],
    };
  });
  return {
    id: 'fit',
    title: `${outcome} against ${options.x}`,
    caption:
      feet.length > 0
        ? 'Thin lines join each row to the nearest point of the fit. They look square to it only when both axes are drawn to the same scale.'
        : 'Each point is a row.',
    x: axisOf(sample, options.x),
    y: axisOf(sample, outcome),
    layers: [
      ...(feet.length > 0 ? [{ kind: 'paths', color: 'muted', paths: feet } as const] : []),
      {
        kind: 'points',
        color: 'muted',
        x: sample.numbers(options.x),
        y: sample.numbers(outcome),
        rows: sample.rows,
        flagged,
      },
      ...[...new Set<Loss>([loss, 'orthogonal-squares', 'vertical-squares'])].map(line),
    ],
  };
}

function prepare(given: Sample, options: Options): Setting {
  const [x, y] = [given.numbers(options.x), given.numbers(options.outcome)];
  const by = indices(given.size).sort((a, b) => x[a] - x[b] || y[a] - y[b]);
  const [sample, centre] = [given.subset(by), mean(x)];
  const weights = takeWeights(sample, options.weights) ?? x.map(() => 1);
  return {
    sample,
    options,
    centre,
    points: {
      x: pick(x, by).map((at) => at - centre),
      y: pick(y, by).map((value) => value / options.ratio),
      weights,
      isLine: options.shape === 'line',
    },
  };
}

export async function run(given: Sample, options: Options, job: Job): Promise<Findings> {
  const setting = prepare(given, options);
  const { sample, points } = setting;
  const [{ isLine, x, y }, { loss, outcome, level, seed, ratio, replicates }] = [points, options];
  const fits = [...new Set([loss, ...(Object.keys(LOSSES) as Loss[])])].map((kind, at) => {
    job.progress('Fitting', at / 5);
    return { kind, ...fitOrthogonal(points, kind, new Random(seed)) };
  });
  const [{ curve, converged }] = fits;
  const span = (values: Float64Array) => extent(values)[1] - extent(values)[0];
  if (!converged || Math.abs(curve[1]) * span(x) > RUNAWAY * span(isLine ? y : y.map(Math.log))) {
    const message =
      'The fit did not converge: it runs toward a vertical line. ' +
      `${outcome} may not rise or fall steadily with ${options.x}, ` +
      'or the ratio of the axes may be far off. Check both.';
    return joinParts([
      { checks: [{ level: 'error', message }], methods: 'The orthogonal fit gave no usable result.' },
    ]);
  }
  const draws = (
    await job.map(
      bootstrapTask,
      { points, loss, start: curve, seed },
      sample.size >= FEWEST_RESAMPLED ? replicates : 0,
      'Resampling',
    )
  ).filter((draw) => draw !== null);
  const estimates = parametersOf(setting, curve).map((estimate, j): Interval => {
    const [lower, upper] = [1 - level, 1 + level].map((p) =>
      draws.length > 0.8 * replicates
        ? quantile(
            draws.map((draw) => parametersOf(setting, draw)[j]),
            p / 2,
          )
        : NaN,
    );
    return { estimate, lower, upper };
  });
  const distances = x.map((at, i) => distanceOf(loss, isLine, curve, at, y[i]));
  const typical = median(distances.filter((distance) => distance > 1e-9 * span(y)));
  const flagged = [...distances.keys()].filter((i) => distances[i] > FAR * typical);
  const names = isLine ? ['Intercept', 'Slope'] : ['Value at zero, b', 'Rate, c'];
  const checks: Check[] = [
    {
      level: 'info',
      message:
        `An error of ${formatNumber(ratio)} in ${outcome} counts as much as one of 1 in ${options.x}. ` +
        'The fit changes with this ratio, and so with the units.',
    },
  ];
  if (Number.isNaN(estimates[1].lower))
    checks.push({
      level: 'warning',
      message: `There are no intervals: they need ${FEWEST_RESAMPLED} rows or more, and most resamples to give a fit.`,
    });
  if (flagged.length > 0)
    checks.push({
      level: 'info',
      message: `Far from the fit: ${rowsPhrase(flagged.map((i) => sample.rows[i]))}. Check for errors of entry.`,
    });
  const [start, slope] = estimates.map((estimate) => estimatePhrase(estimate, level));
  return joinParts([
    {
      summary: [
        isLine
          ? `The line of ${outcome} on ${options.x} has slope ${slope} and intercept ${start}. Two methods that agree have slope 1 and intercept 0.`
          : `${outcome} starts from ${start} and changes at the rate ${slope}, ` +
            `so it ${curve[1] > 0 ? 'doubles' : 'halves'} for every ` +
            `${formatNumber(Math.LN2 / Math.abs(curve[1]))} of ${options.x}.`,
      ],
      checks,
      tables: [
        makeTable(
          { id: 'coefficients', title: LOSSES[loss], note: 'Intervals are percentiles of the bootstrap.' },
          estimates,
          [
            ['term', 'Parameter', (_, j) => names[j], 'text'],
            ...estimateColumns((each: Interval) => each, level, ['se', 'p']),
          ],
        ),
        makeTable(
          {
            id: 'losses',
            title: 'Each way of fitting',
            note: 'The objectives are of different things, and cannot be compared.',
          },
          fits,
          [
            ['loss', 'Fit', ({ kind }) => LOSSES[kind], 'text'],
            ['start', names[0], (fit) => (fit.converged ? parametersOf(setting, fit.curve)[0] : NaN)],
            ['slope', names[1], (fit) => (fit.converged ? parametersOf(setting, fit.curve)[1] : NaN)],
            ['objective', 'Objective', ({ objective }) => objective],
          ],
        ),
        makeTable(
          {
            id: 'cases-distances',
            title: 'Each row’s distance from the fit',
            note: `In units of ${options.x}.`,
            supplementary: true,
          },
          distances,
          [
            ['row', 'Row', (_, i) => sample.rows[i], 'integer'],
            ['distance', 'Distance', (distance) => distance],
            ['flagged', 'Flagged', (distance) => distance > FAR * typical],
          ],
        ),
      ],
      figures: [fitFigure(setting, new Map(fits.map((fit) => [fit.kind, fit.curve])), flagged)],
      methods:
        `${isLine ? 'A straight line' : 'An exponential curve'} for ${outcome} against ${options.x} ` +
        `was fitted to ${count(sample.size, 'row')} ` +
        `(${LOSSES[loss].replace(/^./, (first) => first.toLowerCase())}; ` +
        `Marošević and Jukić 1997), with a ratio of axis scales of ${ratio}.` +
        `${draws.length > 0 ? ` Intervals are from ${count(replicates, 'bootstrap resample')} (seed ${seed}).` : ''}`,
    },
    isLine && agreementPart(sample, options),
  ]);
}
