import { median } from '../../shared/numeric/summaries';
import { startR } from './r-session';

/**
 * A benchmark is
 *   task       what is timed
 *   data()     columns of numbers by name; R gets them as the data frame `d`
 *   ogive(d)   untimed set-up; returns the function to time, which returns a list of numbers
 *   peer       { name, setup?, code }: R code whose value is the same numbers; a list of codes takes the fastest
 *   ratio      how many times faster than the peer Ogive should be; or, with no peer,
 *   seconds    about how long it should take
 *   tolerance  relative, between the two answers (1e-6)
 *   rate       true where the first number is an amount of work (effective samples): times are per unit of it
 *   runs       timed runs after one to warm up (5)
 */
export async function measure(benchmark) {
  const { task, peer, ratio, seconds, tolerance = 1e-6, rate = false, runs = 5 } = benchmark;
  const data = benchmark.data();
  const ours = await benchmark.ogive(data);
  const r = peer && (await startR(data, peer.setup));
  const codes = peer ? [peer.code].flat() : [];
  const cost = ({ time, answer }) => (rate ? time / answer[0] : time);
  const [ourTimes, peerTimes] = [[], codes.map(() => [])];
  try {
    for (let run = 0; run <= runs; run++) {
      const started = performance.now();
      const answer = Array.from(await ours());
      const time = (performance.now() - started) / 1000;
      if (run > 0) ourTimes.push(cost({ time, answer }));
      for (const [method, code] of codes.entries()) {
        const theirs = await r.time(code);
        if (run > 0) peerTimes[method].push(cost(theirs));
        checkEqual(task, answer.slice(Number(rate)), theirs.answer.slice(Number(rate)), tolerance);
      }
    }
  } finally {
    r?.close();
  }
  const show = (time) => `${Number((1000 * time).toPrecision(3))} ms`;
  const time = median(ourTimes);
  if (!peer) return `| ${task} | ${show(time)} | | | | ${seconds} s | ${time <= seconds ? 'yes' : 'no'} |`;
  const best = Math.min(...peerTimes.map(median));
  const met = best / time >= ratio ? 'yes' : 'no';
  return `| ${task} | ${show(time)} | ${peer.name} | ${show(best)} | ${(best / time).toFixed(1)} | ${ratio} | ${met} |`;
}

function checkEqual(task, ours, theirs, tolerance) {
  const agrees = (value, i) => Math.abs(value - theirs[i]) <= tolerance * Math.max(1, Math.abs(theirs[i]));
  if (ours.length > 0 && ours.length === theirs.length && ours.every(agrees)) return;
  throw new Error(`${task}: the answers differ.\nOgive: ${ours.slice(0, 12)}\nR: ${theirs.slice(0, 12)}`);
}
