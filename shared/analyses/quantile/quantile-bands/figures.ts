/** The chart, its bands, and a patient's quantiles against their level. */
import type { Scope } from '../../../models/quantile/bands';
import { rowOf } from '../../../numeric/matrix';
import { extent, grid } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { formatPercent, quantileName } from '../../../report/words';
import { type Panel, curveLayer } from '../common/panels';
import { type Setting, levelHeading } from '../common/setting';
import { BOOTSTRAPS, type Options } from './definition';
import type { Estimate, Intervals } from './intervals';
import type { Listed } from './listed';
import { HOLDS } from './wording';

/** Patients who get a plot of their own quantiles, and the levels on it. */
const MOST_PROFILES = 4;
const PROFILE_LEVELS = 41;

/** Above this many rows each level is dear, and a quarter as many are drawn. */
const FINE_UP_TO = 20_000;

/** Bands are told apart up to this many; beyond, the lowest, middle and highest are drawn. */
const MOST_BANDS = 3;

/** How far beyond everything else an open limit is drawn, as a share of the plot's height. */
const OPEN_MARGIN = 0.08;

const valuesOf = (curve: Estimate[], part: 'estimate' | 'lower' | 'upper') =>
  Float64Array.from(curve, (point) => point[part]);

/** Open limits are drawn past all of `others`, so that the band shows them and does not vanish. */
function bandOf(curve: Estimate[], others: ArrayLike<number>) {
  const [lower, upper] = [valuesOf(curve, 'lower'), valuesOf(curve, 'upper')];
  const [low, high] = extent([...extent(others), ...lower, ...upper, ...valuesOf(curve, 'estimate')]);
  const margin = OPEN_MARGIN * (high - low);
  return {
    lower: lower.map((value) => Math.max(value, low - margin)),
    upper: upper.map((value) => Math.min(value, high + margin)),
  };
}

function gapsCaption(curves: Estimate[][]): string {
  const points = curves.flat();
  const isOpen = points.some(({ lower, upper }) => lower === -Infinity || upper === Infinity);
  const open = isOpen
    ? ' Where a band runs flat to the edge, there are too few cases to set that limit.'
    : '';
  return (
    open + (points.some(({ lower }) => Number.isNaN(lower)) ? ' In a gap, no interval could be found.' : '')
  );
}

/** A patient is drawn where the panel shows their own group and holds everything else at their values. */
function patientLayers({ design }: Setting, panel: Panel, listed: Listed[]): Layer[] {
  const placeOf = ({ profile }: Listed) => {
    const value = profile[panel.along] ?? design.variables.find(({ name }) => name === panel.along)!.typical;
    return panel.axis.categories?.indexOf(String(value)) ?? Number(value);
  };
  const shown = listed.filter(
    ({ value, profile }) =>
      value !== undefined &&
      design.variables.every(
        ({ name, typical }) =>
          name === panel.along ||
          String(profile[name] ?? typical) === String(panel.profiles[0][name] ?? typical),
      ),
  );
  if (shown.length === 0) return [];
  return [
    {
      kind: 'points',
      x: shown.map(placeOf),
      y: shown.map(({ value }) => value!),
      labels: shown.map((patient) => `Patient${shown.length > 1 ? ` ${listed.indexOf(patient) + 1}` : ''}`),
      flagged: [...shown.keys()],
      color: 'alert',
    },
  ];
}

export function panelFigures(
  setting: Setting,
  panel: Panel,
  levels: number[],
  listed: Listed[],
  intervals: Intervals,
  options: Options,
): Figure[] {
  const { outcome, sample } = setting;
  const rows = panel.profiles.map((_, i) => rowOf(panel.x, i));
  const scope: Scope = options.scope === 'listed-rows' ? 'pointwise' : options.scope;
  const { curves } = intervals.at(rows, levels, scope);
  const percent = formatPercent(options.level, 5);
  const line = (at: number) =>
    curveLayer(panel, valuesOf(curves[at], 'estimate'), { name: levelHeading(levels[at]), color: at });
  const banded = levels.length > MOST_BANDS ? [0, levels.length >> 1, levels.length - 1] : [...levels.keys()];
  const bands = banded.map((at): Layer => {
    const band = { ...bandOf(curves[at], panel.points.y), color: at };
    const name = levels.length === 1 ? `${percent} confidence band` : levelHeading(levels[at]);
    return panel.axis.categories
      ? { kind: 'interval', at: panel.at, ...band, name }
      : { kind: 'band', x: panel.at, ...band, name };
  });
  const predictions = options.prediction ? rows.map(intervals.prediction) : [];
  const limits = (['lower', 'upper'] as const)
    .map((side) => Float64Array.from(predictions, (prediction) => prediction[side]))
    .filter((values) => values.some(Number.isFinite))
    .map((values) =>
      curveLayer(panel, values, { name: `${percent} prediction limits`, color: 'ink', dashed: true }),
    );
  const patients = patientLayers(setting, panel, listed);
  const axes = { x: panel.axis, y: { label: sample.label(outcome) } };
  const dashed = limits.length > 0 ? ' A new patient’s value is expected between the dashed lines.' : '';
  const withBands: Figure = {
    id: `bands${panel.suffix}`,
    title: `${levels.length === 1 ? `The ${quantileName(levels[0])} of ${outcome}` : 'How sure the curves are'}${panel.name}`,
    caption:
      `Shading is the ${percent} confidence band, which holds ${HOLDS[scope]}.${dashed}` +
      `${gapsCaption(banded.map((at) => curves[at]))}${panel.held}`,
    ...axes,
    layers: [
      ...bands,
      panel.points,
      ...banded.map(line),
      ...limits,
      ...(levels.length === 1 ? patients : []),
    ],
  };
  if (levels.length === 1) return [withBands];
  const chart: Figure = {
    id: `chart${panel.suffix}`,
    title: `Centile chart of ${outcome}${panel.name}`,
    caption: `Each curve has its percentage of patients below it. Each grey point is a case.${panel.held}`,
    ...axes,
    layers: [panel.points, ...[...levels.keys()].map(line), ...patients],
  };
  return [chart, withBands];
}

/** Bootstrap limits are known only at the chosen levels, so they are drawn there as bars. */
export function profileFigures(
  { outcome, sample }: Setting,
  listed: Listed[],
  chosen: number[],
  intervals: Intervals,
  options: Options,
): Figure[] {
  const patients = listed.filter(({ isPatient }) => isPatient).slice(0, MOST_PROFILES);
  const shown = patients.length > 0 ? patients : [listed[listed.length >> 1]];
  const count = sample.size > FINE_UP_TO ? (PROFILE_LEVELS + 3) / 4 : PROFILE_LEVELS;
  const levels = Array.from(grid(options.tauRange[0], options.tauRange[1], count), (tau) =>
    Number(tau.toPrecision(12)),
  );
  const rows = shown.map(({ x }) => x);
  const isBootstrap = BOOTSTRAPS.includes(options.method);
  const { curves } = intervals.at(rows, levels);
  const bars = isBootstrap ? intervals.at(rows, chosen).curves : [];
  const name = `${formatPercent(options.level, 5)} confidence ${isBootstrap ? 'interval' : 'band'}`;
  return shown.map((patient, i) => {
    const curve = curves.map((points) => points[i]);
    const estimates = valuesOf(curve, 'estimate');
    const layers: Layer[] = [
      isBootstrap
        ? {
            kind: 'interval',
            at: chosen,
            ...bandOf(
              bars.map((points) => points[i]),
              estimates,
            ),
            name,
          }
        : { kind: 'band', x: levels, ...bandOf(curve, estimates), name },
      { kind: 'line', x: levels, y: estimates, name: 'Estimate' },
    ];
    if (patient.value !== undefined)
      layers.push({ kind: 'rule', y: patient.value, name: 'The patient’s value', color: 'alert' });
    return {
      id: `quantiles-${i + 1}`,
      title: `Quantiles of ${outcome} at ${patient.name}`,
      caption: `Read up from a quantile to find its value. The limits hold ${HOLDS[options.scope]}.${isBootstrap ? '' : gapsCaption([curve])}`,
      supplementary: !options.scope.includes('tau'),
      x: { label: 'Quantile' },
      y: { label: sample.label(outcome) },
      layers,
    };
  });
}
