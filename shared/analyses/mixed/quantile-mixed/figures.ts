/** The fitted percentiles over the data, each coefficient across the levels, and the residuals. */
import { meanAt } from '../../../models/mixed/data';
import { rowOf } from '../../../numeric/matrix';
import { extent, grid, indices, pick } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { capitalize, quantileName, subjectName } from '../../../report/words';
import { boxLayers, histogramBars } from '../../present/distributions';
import { axisOf, processFigures, quantilePlot } from '../../present/plots';
import { levelHeading } from '../../quantile/common/setting';
import {
  type TypicalCurve,
  heldFixedNote,
  profileFigure,
  subjectPaths,
  timeAxis,
  typicalCurves,
} from '../profiles';
import { profileOfRow } from '../structure';
import { visitsOf } from './checks';
import { middleLevel } from './estimates';
import type { Level, Setting } from './levels';

const MOST_CURVES = 5;
const MOST_PANELS = 12;

const drawnLevels = (levels: Level[]) =>
  levels.length <= MOST_CURVES
    ? levels
    : Array.from(grid(0, levels.length - 1, MOST_CURVES), (at) => levels[Math.round(at)]);

function curveLayers(
  levels: Level[],
  { x, mean }: Pick<TypicalCurve, 'x' | 'mean'>,
  subject?: number,
): Layer[] {
  return drawnLevels(levels).map(({ tau, reported: { beta, effects } }, color) => ({
    kind: 'line',
    name: levelHeading(tau),
    color,
    x,
    y: meanAt(mean, beta, subject === undefined ? undefined : rowOf(effects, subject)).values,
  }));
}

function courseFigures({ structure }: Setting, levels: Level[], flagged: number[]): Figure[] {
  const { data, sample, outcome, subjects } = structure;
  const curves = typicalCurves(structure);
  const [x, y] = [timeAxis(structure), axisOf(sample, outcome)];
  const caption = `Thick lines are the percentiles within a typical patient.${heldFixedNote(structure)}`;
  const profiles = profileFigure(structure, {
    id: 'profiles',
    title: `Course of ${outcome} over time`,
    flagged,
    ...(curves.length === 1 && { muted: true, caption, layers: curveLayers(levels, curves[0]) }),
  });
  const byGroup = (curves.length > 1 ? curves : []).map((curve, at): Figure => ({
    id: `percentiles-${at + 1}`,
    title: `Percentiles of ${outcome}, ${curve.name}`,
    caption: `Each thin line joins one patient’s readings. ${caption}`,
    x,
    y,
    layers: [
      { kind: 'paths', color: 'muted', paths: subjectPaths(structure, data.y, curve.subjects) },
      ...curveLayers(levels, curve),
    ],
  }));
  if (curves.length === 0) return [profiles];
  const visits = visitsOf(structure);
  const boxes: Figure = {
    id: 'boxes',
    title: `${outcome} at each visit`,
    caption: `All patients’ readings, which spread more than one patient’s do. ${caption}`,
    supplementary: true,
    x: { label: x.label, categories: visits.map(({ at }) => String(Number(at.toPrecision(3)))) },
    y,
    layers: [
      ...boxLayers(
        data.y,
        sample.rows,
        visits.map(({ rows }) => rows),
        data.sides.some(Boolean) ? data.sides : undefined,
      ).map((layer) => ({ ...layer, color: 'muted' as const })),
      ...curveLayers(levels, {
        x: Float64Array.from(visits.keys()),
        mean: structure.at(visits.map(({ at }) => ({ [structure.time!]: at }))),
      }),
    ],
  };
  const isCategory = structure.variables.some(
    ({ name, levels: categories }) => name === structure.time && categories,
  );
  const panels = [...new Set([...flagged, ...subjects.members.keys()])]
    .slice(0, MOST_PANELS)
    .map((i, at): Figure => {
      const rows = subjects.members[i];
      const times = isCategory ? pick(data.time, rows) : grid(...extent(pick(data.time, rows)), 61);
      const nearest = (time: number) => rows.findLast((row) => data.time[row] <= time) ?? rows[0];
      const mean = structure.at(
        Array.from(times, (time) => ({ ...profileOfRow(structure, nearest(time)), [structure.time!]: time })),
      );
      return {
        id: `subject-${at + 1}`,
        title: capitalize(subjectName(subjects.levels[i])),
        caption: 'The patient’s readings and own fitted percentiles.',
        group:
          subjects.levels.length > MOST_PANELS
            ? `Single patients (${MOST_PANELS} shown, influential ones first)`
            : 'Single patients',
        supplementary: true,
        x,
        y,
        layers: [
          ...curveLayers(levels, { x: times, mean }, i),
          {
            kind: 'points',
            color: 'ink',
            x: pick(data.time, rows),
            y: pick(data.y, rows),
            rows: pick(sample.rows, rows),
            censoring: pick(data.sides, rows),
          },
        ],
      };
    });
  return [
    profiles,
    ...byGroup,
    ...(isCategory && visits.length !== curves[0].x.length ? [] : [boxes]),
    ...panels,
  ];
}

function distributionFigures(
  { structure: { data, sample, outcome } }: Setting,
  { own, tau }: Level,
): Figure[] {
  const measured = indices(sample.size).filter((row) => data.sides[row] === 0);
  const residuals = pick(
    own.map((value, row) => data.y[row] - value),
    measured,
  );
  const sets = [
    { id: 'outcome', label: outcome, values: pick(data.y, measured), supplementary: true },
    {
      id: 'residuals',
      label: `Residuals from each patient’s ${quantileName(tau)}`,
      values: residuals,
      supplementary: false,
    },
  ];
  return sets.flatMap(({ id, label, values, supplementary }): Figure[] => [
    {
      id: `${id}-histogram`,
      title: label,
      caption: 'Measured readings only. Skewness or long tails favour percentiles over a model for the mean.',
      section: 'assumptions',
      supplementary,
      x: { label },
      y: { label: 'Readings', min: 0 },
      layers: [histogramBars(values)],
    },
    quantilePlot({
      id: `${id}-qq`,
      title: `${label}: normal Q-Q plot`,
      caption: 'Points that bend from the line are not normal, which this model allows.',
      label,
      values,
      rows: pick(sample.rows, measured),
      supplementary,
    }),
  ]);
}

export function figuresOf(setting: Setting, levels: Level[], flagged: number[]): Figure[] {
  return [
    ...courseFigures(setting, levels, flagged),
    ...processFigures(setting.structure.fixedNames, levels, {
      id: 'process',
      across: 'quantile',
      supplementary: levels.length <= MOST_CURVES,
    }),
    ...distributionFigures(setting, middleLevel(levels)),
  ];
}
