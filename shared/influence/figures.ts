/** Index plots of influence measures, for cases and for subjects. */
import type { Factor, Sample } from '../data/sample';
import { indices } from '../numeric/summaries';
import type { Figure, Layer } from '../report/figure';
import type { Placement, Unit } from '../report/result';
import { formatNumber, subjectName } from '../report/words';
import { exceeding, meanPlusSd } from './benchmarks';
import type { LocalInfluence } from './local';

/** The things whose influence is measured, and where they are in the sheet. */
export type Units = { noun: 'case'; rows: Int32Array } | { noun: 'subject'; rows: number[][]; ids: string[] };

export function casesOf(sample: Sample): Units {
  return { noun: 'case', rows: sample.rows };
}

export function subjectsOf(sample: Sample, subject: Factor): Units {
  const rows = subject.members.map((members) => Array.from(members, (i) => sample.rows[i]));
  return { noun: 'subject', rows, ids: subject.levels };
}

/** For a result's `influential`. */
export function unitsAt(units: Units, at: readonly number[]): Unit[] {
  return at.map((i) =>
    units.noun === 'case'
      ? { name: `row ${units.rows[i]}`, rows: [units.rows[i]] }
      : { name: subjectName(units.ids[i]), rows: units.rows[i] },
  );
}

export interface IndexPlot extends Placement {
  id: string;
  title: string;
  caption: string;
  /** The measure's name, for the axis. */
  label: string;
  values: ArrayLike<number>;
  /** Units above it are named. Signed measures get the line on both sides. */
  benchmark?: number;
  /** Names these units instead of those above the benchmark. */
  flagged?: number[];
  censoring?: ArrayLike<number>;
}

export function indexPlot(units: Units, plot: IndexPlot): Figure {
  const { label, values, benchmark, flagged, censoring, ...heading } = plot;
  const layers: Layer[] = [
    {
      kind: 'points',
      x: units.noun === 'case' ? units.rows : indices(values.length).map((i) => i + 1),
      y: values,
      rows: units.rows,
      labels: units.noun === 'subject' ? units.ids : undefined,
      flagged: flagged ?? exceeding(values, benchmark ?? Infinity),
      censoring,
      stems: true,
    },
  ];
  if (benchmark !== undefined && Number.isFinite(benchmark)) {
    layers.push({ kind: 'rule', y: benchmark, name: `Benchmark ${formatNumber(benchmark)}` });
    const isSigned = Array.prototype.some.call(values, (value: number) => value < -1e-6 * benchmark);
    if (isSigned) layers.push({ kind: 'rule', y: -benchmark });
  }
  const x = { label: units.noun === 'case' ? 'Row' : 'Subject, in order', integer: true };
  return { section: 'influence', ...heading, x, y: { label }, layers };
}

/** The usual perturbation schemes: a name, and what is nudged. */
export const SCHEMES = {
  'case-weight': { name: 'case weights', nudge: 'counting it slightly more or less' },
  scale: { name: 'scatter', nudge: 'assuming slightly more or less scatter for it' },
  response: { name: 'outcome values', nudge: 'a small error in its outcome' },
  covariate: { name: 'predictor values', nudge: 'a small error in its predictor' },
};

export interface LocalPlots extends Placement {
  /** The first figure's id; the others add `-curvature` and `-direction`. */
  id: string;
  scheme: { name: string; nudge: string };
  /** The benchmark is the mean plus this many standard deviations. */
  multiple: number;
  /** Conformal curvature and the direction, unless set. */
  measures?: ('conformal' | 'curvature' | 'direction')[];
  censoring?: ArrayLike<number>;
}

/** Index plots of one scheme. Those after the first are supplementary. */
export function localInfluencePlots(units: Units, influence: LocalInfluence, plots: LocalPlots): Figure[] {
  const { id, scheme, multiple, measures = ['conformal', 'direction'], ...common } = plots;
  const line = `The line is the mean plus ${multiple} standard deviations; a few pass it in most data.`;
  const largest = `The largest curvature, Cmax, is ${formatNumber(influence.maximum)}.`;
  const versions = {
    conformal: {
      id,
      title: `Local influence: ${scheme.name}`,
      label: 'Share of local influence (M)',
      caption: `How much the fit responds, for each ${units.noun}, to ${scheme.nudge}, as a share of the total. ${line} ${largest}`,
      values: influence.conformal,
    },
    curvature: {
      id: `${id}-curvature`,
      title: `Local influence curvature: ${scheme.name}`,
      label: 'Curvature (C)',
      caption: `How much the fit responds, for each ${units.noun}, to ${scheme.nudge}. ${line} ${largest}`,
      values: influence.curvature,
    },
    direction: {
      id: `${id}-direction`,
      title: `Direction of largest influence: ${scheme.name}`,
      label: 'Weight in that direction (|dmax|)',
      caption: `The ${units.noun}s that, nudged together, move the fit most. It can reveal a group whose members mask one another. ${largest}`,
      values: influence.direction?.map(Math.abs),
    },
  };
  return measures.flatMap((measure, position) => {
    const { values, ...text } = versions[measure];
    if (!values) return [];
    const supplementary = common.supplementary || position > 0;
    return indexPlot(units, {
      ...common,
      ...text,
      supplementary,
      values,
      benchmark: meanPlusSd(values, multiple),
    });
  });
}
