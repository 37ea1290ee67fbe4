import { execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { parallelJob } from '../../main/jobs/parallel';
import { serialJob } from '../../shared/job';
import { median } from '../../shared/numeric/summaries';
import { peakMemory, resetPeakMemory } from './memory';
import { startR } from './r-session';

/** JavaScript is compiled as it runs. The first run is reported apart. */
const WARM_UP_SECONDS = 1;
const RUNS = 5;

/**
 * A benchmark is
 *   task           what is timed
 *   data()         columns of numbers by name; R gets them as the data frame `d`
 *   ogive(d, job)  untimed set-up; returns the function to time, which returns a list of numbers. If that function
 *                  has a `close`, it is called at the end
 *   analysis       the id of an analysis that loads the tasks given to `job`; without it, `job` uses one core
 *   peer           { name, setup?, code }: R code whose value is the same numbers; a list of codes takes the fastest
 *   ratio          how many times faster than the peer Ogive should be on one core; or, with no peer,
 *   seconds        about how long it should take; or
 *   speedUp        how many times faster it should be on all cores than on one, with identical numbers
 *   tolerance      relative, between the two answers (1e-6)
 *   rate           true where the first number is an amount of work (effective samples): times are per unit of it
 *   window         true where it drives the window: it runs on all cores only, and its first number is its time
 *
 * This measures it on the cores that the process has. Times are in seconds, and peak memory in bytes.
 */
export async function measure(benchmark) {
  const { task, peer, analysis, tolerance = 1e-6, rate = false, window = false } = benchmark;
  const cores = availableParallelism();
  const data = benchmark.data?.();
  const ours = await benchmark.ogive(data, analysis ? parallelJob(analysis, () => {}, cores) : serialJob());
  const codes = peer ? [peer.code].flat() : [];
  const [ourRuns, peerRuns] = [[], codes.map(() => [])];
  let r, first;
  try {
    r = peer && (await startR(data, peer.setup, cores));
    first = await timeOnce(ours);
    for (let spent = first.time; !window && spent < WARM_UP_SECONDS;) spent += (await timeOnce(ours)).time;
    for (let run = 0; run < RUNS; run++) {
      const own = await timeOnce(ours);
      ourRuns.push(own);
      for (const [method, code] of codes.entries()) {
        const theirs = await r.time(code);
        peerRuns[method].push(theirs);
        checkEqual(task, own.answer.slice(Number(rate)), theirs.answer.slice(Number(rate)), tolerance);
      }
    }
  } finally {
    r?.close();
    await ours.close?.();
  }
  const summarise = (all) => ({
    time: median(all.map(({ time, answer }) => (window ? answer[0] : rate ? time / answer[0] : time))),
    memory: window ? 0 : Math.max(...all.map(({ memory }) => memory)),
  });
  const [fastest] = peerRuns.map(summarise).sort((a, b) => a.time - b.time);
  return { ogive: summarise(ourRuns), first: summarise([first]), peer: fastest, answer: ourRuns[0].answer };
}

/** As `measure`, on one core and on all by turns, so that other work on the machine slows both alike. */
export async function measureByTurns(benchmark) {
  const sides = [];
  for (const cores of [1, availableParallelism()]) {
    const work = await benchmark.ogive(
      benchmark.data?.(),
      parallelJob(benchmark.analysis, () => {}, cores),
    );
    sides.push({ cores, work, runs: [] });
  }
  for (let run = 0; run <= RUNS; run++) {
    for (const { cores, work, runs } of sides) {
      execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', `0-${cores - 1}`, String(process.pid)]);
      runs.push(await timeOnce(work));
    }
  }
  return sides.map(({ runs: [first, ...rest] }) => ({
    ogive: { time: median(rest.map(({ time }) => time)), memory: first.memory },
    first,
    answer: first.answer,
  }));
}

async function timeOnce(work) {
  resetPeakMemory(process.pid);
  const started = performance.now();
  const answer = Array.from(await work());
  return { time: (performance.now() - started) / 1000, memory: peakMemory(process.pid), answer };
}

function checkEqual(task, ours, theirs, tolerance) {
  const agrees = (value, i) => Math.abs(value - theirs[i]) <= tolerance * Math.max(1, Math.abs(theirs[i]));
  if (ours.length > 0 && ours.length === theirs.length && ours.every(agrees)) return;
  throw new Error(`${task}: the answers differ.\nOgive: ${ours.slice(0, 12)}\nR: ${theirs.slice(0, 12)}`);
}
