// A benchmark's row. Where two figures share a cell, Ogive's comes first and the peer's second.
import { isDeepStrictEqual } from 'node:util';

export const HEADINGS = [
  'Task',
  'Peer',
  'One core',
  'Ratio',
  'All cores',
  'Ratio',
  'First run',
  'Peak memory',
  'Target',
  'Met',
];

const milliseconds = (seconds) => `${Number((1000 * seconds).toPrecision(3))} ms`;
const megabytes = (bytes) => (bytes ? `${Math.round(bytes / 1e6)} MB` : '');
const sides = (measured) => [measured?.ogive, measured?.peer].filter(Boolean);
const lead = ({ ogive, peer }) => peer.time / ogive.time;

function timeCells(measured) {
  const times = sides(measured).map(({ time }) => milliseconds(time));
  return [times.join(' / '), measured?.peer ? lead(measured).toFixed(1) : ''];
}

function targetOf({ ratio, seconds, speedUp }, one, all) {
  if (ratio) return [`${ratio} times`, lead(one ?? all) >= ratio];
  if (!speedUp) return [milliseconds(seconds), (one ?? all).ogive.time <= seconds];
  if (!isDeepStrictEqual(one.answer, all.answer))
    throw new Error('the answer depends on the number of cores');
  const gain = one.ogive.time / all.ogive.time;
  return [`${speedUp} times on all cores (${gain.toFixed(2)})`, gain >= speedUp];
}

/** `one` and `all` are what `measure` gave on one core and on all. Memory is that on one. */
export function cellsOf(benchmark, one, all) {
  const [target, isMet] = targetOf(benchmark, one, all);
  const memory = sides(one).map((side) => megabytes(side.memory));
  const { task, peer } = benchmark;
  return [
    task,
    peer?.name ?? '',
    ...timeCells(one),
    ...timeCells(all),
    milliseconds((one ?? all).first.time),
    memory.join(' / '),
    target,
    isMet ? 'yes' : 'no',
  ];
}
