/** The data with the fitted line, one figure for each variable of a linear model. */
import type { Sample } from '../../../data/sample';
import type { Design, Profile } from '../../../formula/design';
import { criticalValue } from '../../../numeric/distributions';
import { type Matrix, quadraticForm, rowOf, times } from '../../../numeric/matrix';
import { extent, grid, indices, pick } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { formatNumber, formatPercent, listOf } from '../../../report/words';
import { axisOf } from '../../present/plots';

const MOST_FIGURES = 8;
const MOST_COLOURS = 6;
const LINE_POINTS = 80;

/** More points than this add ink and time, and nothing to see. */
const MOST_POINTS = 10_000;

/** Multiples of it spread evenly over an interval, so points are jittered without a random stream. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const JITTER_WIDTH = 0.4;

export interface FittedModel {
  sample: Sample;
  design: Design;
  outcome: string;
  coefficients: Float64Array;
  /** Without it no interval is drawn. */
  uncertainty?: { covariance: Matrix; df: number; level: number };
  /** Indices of the rows to name. */
  flagged?: number[];
}

type Variable = Design['variables'][number];

/** All the rows or, of very many, an evenly spaced set and those to keep. */
export function rowsToDraw(size: number, keep: readonly number[] = []): Int32Array {
  if (size <= MOST_POINTS) return indices(size);
  return Int32Array.from(new Set([...keep, ...grid(0, size - 1, MOST_POINTS).map(Math.round)])).sort();
}

function fitAt({ design, coefficients, uncertainty }: FittedModel, profiles: Profile[]) {
  const x = design.encode(profiles);
  const estimate = times(x, coefficients);
  const multiple = uncertainty ? criticalValue(uncertainty.level, uncertainty.df) : NaN;
  const margin = estimate.map((_, i) =>
    uncertainty ? multiple * Math.sqrt(Math.max(0, quadraticForm(uncertainty.covariance, rowOf(x, i)))) : NaN,
  );
  return {
    estimate,
    lower: estimate.map((value, i) => value - margin[i]),
    upper: estimate.map((value, i) => value + margin[i]),
  };
}

/** A factor that interacts with the variable, or else the first one; a factor on the axis is split only by the former. */
function colouring({ coefficients, variables }: Design, along: Variable): Variable | undefined {
  const factors = variables.filter(
    (other) => other !== along && other.levels && other.levels.length <= MOST_COLOURS,
  );
  const interacts = ({ name }: Variable) =>
    coefficients.some(
      (coefficient) => coefficient.variables.includes(name) && coefficient.variables.includes(along.name),
    );
  return factors.find(interacts) ?? (along.levels ? undefined : factors[0]);
}

/** The layers of one colour: its rows, with the other variables moved to their typical values, and its fit. */
function groupLayers(
  model: FittedModel,
  along: Variable,
  positions: ArrayLike<number>,
  members: Int32Array,
  look: { held: Profile; offset: number; width: number },
): Layer[] {
  const { sample, design, coefficients, outcome, uncertainty } = model;
  const { held, offset, width } = look;
  const at = pick(positions, members);
  const profile = (position: number) => ({ ...held, [along.name]: along.levels?.[position] ?? position });
  const observed = sample.numbers(outcome);
  const y = times(design.encode(Array.from(at, profile)), coefficients).map(
    (value, i) =>
      value +
      observed[members[i]] -
      rowOf(design.x, members[i]).reduce((total, entry, j) => total + entry * coefficients[j], 0),
  );
  const named = new Set(model.flagged);
  const points = {
    kind: 'points',
    y,
    rows: pick(sample.rows, members),
    flagged: [...members.keys()].filter((i) => named.has(members[i])),
  } as const;
  const x = along.levels ? Float64Array.from(along.levels.keys()) : grid(...extent(at), LINE_POINTS);
  const { estimate, lower, upper } = fitAt(model, Array.from(x, profile));
  if (along.levels) {
    const jittered = at.map((position, i) => position + offset + width * (((i * GOLDEN_RATIO) % 1) - 0.5));
    const limits = uncertainty ? { lower, upper } : { lower: estimate, upper: estimate };
    return [
      { ...points, x: jittered },
      { kind: 'interval', at: x.map((position) => position + offset), estimate, ...limits, color: 'ink' },
    ];
  }
  return [
    ...(uncertainty ? [{ kind: 'band', x, lower, upper } as const] : []),
    { ...points, x: at },
    { kind: 'line', x, y: estimate },
  ];
}

function caption(model: FittedModel, along: Variable, others: Variable[], drawn: number): string {
  const { sample, uncertainty } = model;
  const interval = uncertainty
    ? `, with its ${formatPercent(uncertainty.level, 5)} confidence ${along.levels ? 'interval' : 'band'}`
    : '';
  const held = others.map(
    ({ name, typical }) => `${name} ${typeof typical === 'number' ? formatNumber(typical) : typical}`,
  );
  return [
    along.levels ? `The fitted value of each group${interval}.` : `The line is the fit${interval}.`,
    others.length > 0
      ? `Each point is a row, adjusted to ${listOf(held, 5)} (medians or reference levels).`
      : 'Each point is a row.',
    ...(drawn < sample.size ? [`An evenly spaced ${formatNumber(drawn)} of the rows are drawn.`] : []),
  ].join(' ');
}

function fitFigure(model: FittedModel, along: Variable, position: number): Figure {
  const { sample, design, outcome } = model;
  const by = colouring(design, along);
  const others = design.variables.filter((other) => other !== along && other !== by);
  const drawn = rowsToDraw(sample.size, model.flagged);
  const positions = along.levels ? sample.factor(along.name).codes : sample.numbers(along.name);
  const codes = by && sample.factor(by.name).codes;
  const levels = by?.levels ?? [''];
  const layers = levels.flatMap((level, color) => {
    const members = codes ? drawn.filter((i) => codes[i] === color) : drawn;
    if (members.length === 0) return [];
    const offset = (2 * JITTER_WIDTH * (color - (levels.length - 1) / 2)) / levels.length;
    const look = { held: by ? { [by.name]: level } : {}, offset, width: JITTER_WIDTH / levels.length };
    return groupLayers(model, along, positions, members, look).map((layer) => ({
      color,
      ...(by && layer.kind !== 'interval' && { name: `${by.name}: ${level}` }),
      ...layer,
    }));
  });
  return {
    id: position === 0 ? 'fit' : `fit-${position + 1}`,
    title: `${outcome} by ${along.name}${others.length > 0 ? ', adjusted' : ''}`,
    caption: caption(model, along, others, drawn.length),
    supplementary: position > 0,
    x: along.levels
      ? { label: sample.label(along.name), categories: along.levels }
      : axisOf(sample, along.name),
    y: { label: sample.label(outcome) + (others.length > 0 ? ', adjusted' : '') },
    layers,
  };
}

/** The first numeric variable is shown, or else the first factor; the rest are supplementary. */
export function fitFigures(model: FittedModel): Figure[] {
  const { variables } = model.design;
  const ordered = [...variables.filter(({ levels }) => !levels), ...variables.filter(({ levels }) => levels)];
  return ordered.slice(0, MOST_FIGURES).map((along, position) => fitFigure(model, along, position));
}
