/** Where patients lie on the chart, and whether the chart holds the shares of cases that it should. */
import type { Job } from '../../../job';
import { centileInterval, centileOf, fitLadder, varyingLeverage } from '../../../models/quantile/centile';
import type { QuantileModel } from '../../../models/quantile/model';
import { binomialCdf } from '../../../numeric/distributions';
import { rowOf } from '../../../numeric/matrix';
import { extent, indices, pick, quantile } from '../../../numeric/summaries';
import { type Check, type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { type Interval, formatNumber, formatPercent, quantileName } from '../../../report/words';
import { alongVariable } from '../common/variables';
import { type Setting, levelHeading } from '../common/setting';
import type { Options } from './definition';
import type { Intervals } from './intervals';
import type { Listed } from './listed';

/** Up to this many rows, centiles are found to a tenth and every case is given one; above, to a half. */
const FINE_UP_TO = 20_000;

/** The fit is checked in up to this many bands of the plotted predictor, each with at least so many cases. */
const MOST_BANDS = 5;
const LEAST_IN_BAND = 20;

/** After Bonferroni's correction over the bands and levels. */
const MISFIT_P = 0.05;

export interface Placed {
  patient: Listed;
  /** As fractions. */
  centile: Interval;
}

/** Null if the solver failed. */
export function placePatients(
  setting: Setting,
  listed: Listed[],
  levels: number[],
  { bands }: Intervals,
  options: Options,
  job: Job,
): { placed: Placed[]; tables: ResultTable[] } | null {
  const { data, sample, y, outcome } = setting;
  const patients = listed.filter(({ value }) => value !== undefined);
  const listsCases = levels.length > 1 && sample.size <= FINE_UP_TO;
  if (patients.length === 0 && !listsCases) return { placed: [], tables: [] };
  const ladder = fitLadder(data, sample.size <= FINE_UP_TO ? 1000 : 200, (done) =>
    job.progress('Finding centiles', done),
  );
  if (!ladder) return null;
  const placed = patients.map((patient) => {
    const centile = centileOf(ladder, patient.x, patient.value!);
    const varying = options.spread === 'varying' ? varyingLeverage(data, patient.x, centile) : NaN;
    // Densities are noisy, so they may widen the interval but not narrow it.
    const leverage = Math.max(bands.leverage(patient.x), varying || 0);
    return { patient, centile: centileInterval(centile, leverage, options.level) };
  });
  const tables: ResultTable[] = [];
  if (placed.length > 0) {
    const percent = formatPercent(options.level, 5);
    const note =
      `The centile is the percentage of such patients with a lower ${outcome}. ` +
      'Its interval is for one patient at a time. 0 and 100 mean beyond every fitted curve.';
    tables.push(
      makeTable({ id: 'centiles', title: 'Patients’ centiles', note }, placed, [
        ['case', 'Patient', ({ patient }) => patient.name, 'text'],
        ['value', outcome, ({ patient }) => patient.value],
        ['centile', 'Centile', ({ centile }) => 100 * centile.estimate],
        ['lower', `Lower ${percent}`, ({ centile }) => 100 * centile.lower],
        ['upper', `Upper ${percent}`, ({ centile }) => 100 * centile.upper],
      ]),
    );
  }
  if (listsCases) {
    const centiles = y.map((value, i) => centileOf(ladder, rowOf(data.space.x, i), value));
    const note =
      'Some cases lie outside the outer curves by definition. That alone does not make them abnormal.';
    tables.push(
      makeTable({ id: 'cases', title: 'The centile of each case', note, supplementary: true }, centiles, [
        ['row', 'Row', (_, i) => sample.rows[i], 'integer'],
        ['observed', outcome, (_, i) => y[i]],
        ['centile', 'Centile', (centile) => 100 * centile],
        ['flagged', 'Outside the curves', (centile) => centile < levels[0] || centile > levels.at(-1)!],
      ]),
    );
  }
  return { placed, tables };
}

/** Cases on the curve may count either way, so ties cannot raise an alarm. */
function shareBelow({ residuals, tau }: QuantileModel, members: Int32Array) {
  const [below, on] = [-1, 0].map((sign) => members.filter((i) => Math.sign(residuals[i]) === sign).length);
  const n = members.length;
  const p = 2 * Math.min(binomialCdf(below + on, n, tau), binomialCdf(n - below, n, 1 - tau));
  return { tau, share: (below + tau * on) / n, p };
}

export function calibration(
  setting: Setting,
  models: QuantileModel[],
  options: Options,
): { tables: ResultTable[]; checks: Check[] } {
  const { sample } = setting;
  const along = alongVariable(setting, options.against);
  const count = Math.min(MOST_BANDS, Math.floor(sample.size / LEAST_IN_BAND));
  if (!along || along.levels || count < 3) return { tables: [], checks: [] };
  const values = sample.numbers(along.name);
  const cuts = Array.from({ length: count + 1 }, (_, at) =>
    at === 0 ? -Infinity : quantile(values, at / count),
  );
  const rows = cuts.slice(1).flatMap((cut, at) => {
    const members = indices(sample.size).filter((i) => values[i] > cuts[at] && values[i] <= cut);
    if (members.length === 0) return [];
    const name = extent(pick(values, members))
      .map((value) => formatNumber(value))
      .join(' to ');
    return { name, size: members.length, shares: models.map((model) => shareBelow(model, members)) };
  });
  const cells = rows.flatMap(({ name, shares }) => shares.map((share) => ({ name, ...share })));
  const worst = cells.reduce((a, b) => (b.p < a.p ? b : a));
  const cure = options.smooth ? 'Give the curve more pieces.' : 'Choose "Let the curves bend".';
  const check: Check =
    worst.p * cells.length < MISFIT_P
      ? {
          level: 'warning',
          message:
            `The curves do not follow the data: at ${along.name} ${worst.name}, ` +
            `${formatPercent(worst.share, 2)} of cases lie below the ${quantileName(worst.tau)}, ` +
            `so its limits are unreliable. ${cure}`,
        }
      : {
          level: 'ok',
          message: `The share of cases below each curve is about right all along ${along.name}.`,
        };
  const note = 'If the curves fit, each column stays near its own percentile all the way down.';
  const table = makeTable(
    { id: 'calibration', title: 'Share of cases below each curve', note, section: 'assumptions' },
    rows,
    [
      ['band', along.name, ({ name }) => name, 'text'],
      ['n', 'Cases', ({ size }) => size, 'integer'],
      ...models.map(({ tau }, at): ColumnSpec<(typeof rows)[number]> => [
        `below${tau}`,
        levelHeading(tau).replace(' percentile', ''),
        ({ shares }) => shares[at].share,
        'percent',
      ]),
    ],
  );
  return { tables: [table], checks: [check] };
}
