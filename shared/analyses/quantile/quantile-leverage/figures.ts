import { casesOf, indexPlot } from '../../../influence/figures';
import { quantile } from '../../../numeric/summaries';
import type { Axis, Figure, Layer, PointsLayer } from '../../../report/figure';
import { formatNumber, formatPercent, rowsPhrase } from '../../../report/words';
import type { Setting } from '../common/setting';
import { type Cases, RESIDUAL_LINE } from './cases';
import { type RatedSet, type Survey, middleOf } from './sets';

/** Cases named on a plot: more would hide one another. */
const MOST_NAMED = 20;

const LEVERAGE: Axis = { label: 'Set leverage (T·K/k)', scale: 'log' };
const QUANTILE: Axis = { label: 'Quantile', min: 0, max: 1 };

/** Each point is a set, and selects its rows. */
function setPoints(
  { sample }: Setting,
  sets: RatedSet[],
  x: (set: RatedSet) => number,
  y: (set: RatedSet) => number,
): Layer[] {
  return [false, true].flatMap((isFlagged): PointsLayer[] => {
    const own = sets.filter((set) => set.isFlagged === isFlagged);
    const rows = own.map(({ cases }) => Array.from(cases, (i) => sample.rows[i]));
    const style = isFlagged ? ({ name: 'Above the cut-off', color: 'alert' } as const) : {};
    const labels = rows.map((members) => rowsPhrase(members));
    return own.length > 0 ? [{ kind: 'points', x: own.map(x), y: own.map(y), rows, labels, ...style }] : [];
  });
}

export function setFigures(setting: Setting, { sets, multiple, clean, bandLevels }: Survey): Figure[] {
  const byLevel = setPoints(setting, sets, middleOf, ({ ratio }) => ratio);
  const cutOff: Layer =
    multiple === undefined
      ? {
          kind: 'line',
          x: sets.map(middleOf),
          y: sets.map((set) => set.cutOff),
          name: 'Cut-off',
          color: 'ink',
          dashed: true,
        }
      : { kind: 'rule', y: multiple, name: `Cut-off ${formatNumber(multiple)}`, color: 'ink' };
  const bands = [0.75, 0.9, 0.95].map((share, color): Layer => {
    const y = bandLevels.map((_, at) =>
      quantile(
        clean.map(({ ratios }) => ratios[at]),
        share,
      ),
    );
    const style = { name: `${formatPercent(share)} of clean data`, color: color + 1 };
    return { kind: bandLevels.length > 1 ? 'line' : 'points', x: bandLevels, y, ...style };
  });
  const ownNorm = { label: 'Size of the set’s own leverage, ‖H(J)‖' };
  const figures: (Figure | false)[] = [
    {
      id: 'sets',
      title: 'Leverage of the cases behind each quantile',
      caption:
        'Each point is the set of cases that the fit passes through at that quantile. ' +
        'A set above the cut-off is unusually far out in the predictors, taken together.',
      x: QUANTILE,
      y: LEVERAGE,
      layers: [...byLevel, cutOff],
    },
    clean.length > 0 && {
      id: 'simulated',
      title: 'Set leverage beside that of clean data',
      caption:
        'At each quantile, the given share of simulated clean data sets lies below the line. ' +
        'Some points pass the lines by chance; a long run above them does not.',
      supplementary: true,
      x: QUANTILE,
      y: LEVERAGE,
      layers: [...bands, ...byLevel],
    },
    {
      id: 'norms',
      title: 'Set leverage against the set’s own hat values',
      caption:
        'Sets at the top right hold cases with high leverage. A set low on the right has cases that are far out but alike.',
      supplementary: true,
      x: ownNorm,
      y: LEVERAGE,
      layers: setPoints(
        setting,
        sets,
        (set) => set.ownNorm,
        ({ ratio }) => ratio,
      ),
    },
    {
      id: 'other-norms',
      title: 'Leverage outside the set against that inside',
      caption: 'The total is fixed, so sets at the bottom right have taken much of it from the other cases.',
      supplementary: true,
      x: ownNorm,
      y: { label: 'Size of the others’ leverage, ‖H(I)‖' },
      layers: setPoints(
        setting,
        sets,
        (set) => set.ownNorm,
        (set) => set.othersNorm,
      ),
    },
  ];
  return figures.filter((figure) => !!figure);
}

export function caseFigures({ sample }: Setting, cases: Cases): Figure[] {
  const { distances, scaledResiduals, remote, outlying } = cases;
  const chosen = rowsPhrase(Array.from(cases.chosen, (i) => sample.rows[i]));
  const map: Figure | false = !!distances &&
    cases.scale > 0 && {
      id: 'outlier-map',
      title: 'Outlier map',
      caption:
        'Cases right of the upright line are unusual in their predictors; ' +
        'those outside the level lines are far from the median fit. ' +
        'A case on the right can have a small residual because it has pulled the fit to itself.',
      x: { label: 'Robust distance of the predictors' },
      y: { label: 'Scaled residual of the median fit' },
      layers: [
        {
          kind: 'points',
          x: distances,
          y: scaledResiduals,
          rows: sample.rows,
          flagged: [...new Set([...remote.slice(0, MOST_NAMED), ...outlying.slice(0, MOST_NAMED / 2)])],
        },
        { kind: 'rule', x: cases.distanceLine },
        { kind: 'rule', y: RESIDUAL_LINE },
        { kind: 'rule', y: -RESIDUAL_LINE },
      ],
    };
  return [
    ...(map ? [map] : []),
    indexPlot(casesOf(sample), {
      id: 'hat',
      title: 'Leverage of single cases',
      caption:
        'The line is twice the average hat value. Unusual cases that are alike mask one another, and can stay below it.',
      label: 'Hat value (h)',
      values: cases.hats,
      benchmark: cases.hatLine,
    }),
    indexPlot(casesOf(sample), {
      id: 'predictive',
      title: 'Predictive leverage',
      caption: `How far each case lies from ${chosen}. A fit through those rows is least certain for the cases that are highest here.`,
      label: 'Predictive leverage',
      values: cases.predictive,
    }),
  ];
}
