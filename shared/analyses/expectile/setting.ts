/** The rows in order of patient and visit, as the expectile models take them. */
import type { Sample } from '../../data/sample';
import type { Coefficient } from '../../formula/design';
import { type Units, casesOf, subjectsOf } from '../../influence/figures';
import type { Panel } from '../../models/expectile/fit';
import { indices } from '../../numeric/summaries';
import { Refusal } from '../../refusal';
import type { Check, Findings } from '../../report/result';
import { rowsPhrase } from '../../report/words';
import { joinParts } from '../present/parts';
import type { Observed } from '../quantile/common/setting';
import { type CommonOptions, checkedExpectileDesign } from './fields';

export interface Setting extends Observed {
  options: CommonOptions;
  panel: Panel;
  /** Of the panel's columns. */
  coefficients: Coefficient[];
  units: Units;
  taus: number[];
  checks: Check[];
}

/** Scheduled times are numbered across patients, so that a missed visit is a gap. Irregular ones are numbered within each. */
function numberVisits(
  sample: Sample,
  starts: Int32Array,
  time: string | undefined,
): { visits: Int32Array; checks: Check[] } {
  const inTurn = new Int32Array(sample.size);
  for (let i = 0; i + 1 < starts.length; i++) inTurn.set(indices(starts[i + 1] - starts[i]), starts[i]);
  if (time === undefined) return { visits: inTurn, checks: [] };
  const times = sample.numbers(time);
  const repeats = Array.from(
    sample.rows.filter((_, row) => inTurn[row] > 0 && times[row] === times[row - 1]),
  );
  if (repeats.length > 0)
    throw new Refusal(
      `A patient has two rows at the same ${time} (${rowsPhrase(repeats)}). Correct the time, or keep one of each pair.`,
      'time',
    );
  const places = new Map([...new Set(times)].sort((a, b) => a - b).map((at, place) => [at, place]));
  if (places.size <= 2 * (inTurn.reduce((a, b) => Math.max(a, b)) + 1))
    return { visits: Int32Array.from(times, (at) => places.get(at)!), checks: [] };
  return {
    visits: inTurn,
    checks: [
      {
        level: 'info',
        message: `Patients were seen at different values of ${time}, so each one’s visits are simply numbered in turn.`,
      },
    ],
  };
}

export function prepare(given: Sample, options: CommonOptions): Setting {
  const { subject, time, outcome } = options;
  const [codes, times] = [
    subject === undefined ? undefined : given.factor(subject).codes,
    time === undefined ? indices(given.size) : given.numbers(time),
  ];
  const sample = codes
    ? given.subset(indices(given.size).sort((a, b) => codes[a] - codes[b] || times[a] - times[b]))
    : given;
  const subjects = subject === undefined ? undefined : sample.factor(subject);
  const starts = subjects
    ? Int32Array.from([...subjects.members.map(([first]) => first), sample.size])
    : indices(sample.size + 1);
  const [design, y] = [checkedExpectileDesign(sample, options), sample.numbers(outcome)];
  const { visits, checks } = subjects
    ? numberVisits(sample, starts, time)
    : { visits: new Int32Array(sample.size), checks: [] };
  return {
    sample,
    design,
    outcome,
    y,
    options,
    checks,
    panel: { x: design.x, y, starts, visits },
    coefficients: design.coefficients,
    units: subjects ? subjectsOf(sample, subjects) : casesOf(sample),
    taus: [...new Set(options.tau)].sort((a, b) => a - b),
  };
}

export function notConverged(cure: string): Findings {
  return joinParts([
    {
      checks: [{ level: 'error', message: `The fit did not converge, so no estimates are shown. ${cure}` }],
      methods: 'Expectile regression gave no usable fit.',
    },
  ]);
}
