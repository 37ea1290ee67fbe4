/** An axis's range and its labelled ticks. On a log axis, all three are in powers of ten. */
import { daysSinceEpoch, isoDate } from '../../data/table';
import type { Axis } from '../figure';
import { formatFixed, formatNumber } from '../words';

export interface Ticks {
  min: number;
  max: number;
  ticks: { at: number; text: string }[];
}

/** Marks stay clear of the frame by this share of the range. */
const MARGIN = 0.04;

function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
}

function multiples(min: number, max: number, step: number): number[] {
  const first = Math.ceil(min / step - 1e-9);
  const length = Math.max(0, Math.floor(max / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, i) => (first + i) * step + 0);
}

function linearTicks(min: number, max: number, most: number, integer = false): Ticks['ticks'] {
  const step = Math.max(integer ? 1 : 0, roundStep((max - min) / most));
  const size = Math.max(-min, max);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const digits = Math.min(
    15,
    Math.max(1, Math.floor(Math.log10(size)) - Math.floor(Math.log10(step) + 1e-9) + 1),
  );
  const isExtreme = size < 1e-5 || size >= 1e12;
  return multiples(min, max, step).map((at) => ({
    at,
    text: isExtreme ? formatNumber(at, digits) : formatFixed(at, decimals),
  }));
}

function logTicks(min: number, max: number, most: number): Ticks['ticks'] {
  const span = max - min;
  if (span < 0.8)
    return linearTicks(10 ** min, 10 ** max, most).map(({ at, text }) => ({ at: Math.log10(at), text }));
  const mantissas = 3 * span <= most + 1 ? [1, 2, 5] : 2 * span <= most + 1 ? [1, 3] : [1];
  return multiples(Math.floor(min), max, Math.max(1, Math.ceil(span / most)))
    .flatMap((power) => mantissas.map((mantissa) => Number(`${mantissa}e${power}`)))
    .map((value) => ({ at: Math.log10(value), text: formatNumber(value, 1) }))
    .filter(({ at }) => at >= min && at <= max);
}

function dateTicks(min: number, max: number, most: number): Ticks['ticks'] {
  const months = (max - min) / 30.4375 / most;
  if (months < 0.6)
    return multiples(min, max, Math.ceil((1.4 * (max - min)) / most)).map((at) => ({
      at,
      text: isoDate(at),
    }));
  const step =
    [1, 2, 3, 6].find((candidate) => candidate >= months) ?? 12 * Math.max(1, roundStep(months / 12));
  return multiples(min / 30.4375 - 1, max / 30.4375 + 1, step)
    .map((month) => daysSinceEpoch(1970, month + 1, 1))
    .filter((at) => at >= min && at <= max)
    .map((at) => ({ at, text: isoDate(at).slice(0, step >= 12 ? 4 : 7) }));
}

/** @param most About how many ticks there is room for. */
export function chooseTicks(axis: Axis, [low, high]: [number, number], most: number): Ticks {
  if (axis.categories) {
    const every = Math.ceil(axis.categories.length / most);
    const ticks = axis.categories.map((text, at) => ({ at, text })).filter(({ at }) => at % every === 0);
    return { min: Math.min(-0.5, low), max: Math.max(axis.categories.length - 0.5, high), ticks };
  }
  const isLog = axis.scale === 'log';
  const place = (value?: number) =>
    value === undefined || !isLog ? value : value > 0 ? Math.log10(value) : undefined;
  if (!(low <= high)) [low, high] = [0, 1];
  const isFlat = high - low <= 1e-12 * Math.abs(high);
  const margin = isFlat ? (axis.date || axis.integer ? 1 : Math.abs(high) / 10 || 1) : MARGIN * (high - low);
  const min = place(axis.min) ?? low - margin;
  const given = place(axis.max) ?? high + margin;
  const max = given > min ? given : min + 1;
  const ticks = isLog
    ? logTicks(min, max, most)
    : axis.date
      ? dateTicks(min, max, most)
      : linearTicks(min, max, most, axis.integer);
  return { min, max, ticks };
}
