import { logMeanStatistic } from '../../../models/quantile/elemental';
import { indices } from '../../../numeric/summaries';
import { type ColumnSpec, type ResultTable, makeRecord, makeTable } from '../../../report/result';
import { rowsPhrase } from '../../../report/words';
import type { Setting } from '../common/setting';
import { type Cases, RESIDUAL_LINE } from './cases';
import { type Options, TABULATED_MULTIPLES } from './definition';
import type { RatedSet, Survey } from './sets';

/** Above this many rows, only cases that are in a set or stand out are listed. */
const EVERY_CASE_UP_TO = 20_000;

const STAR = 'A star marks a case that is unusual in its predictors on its own.';

function naming({ sample }: Setting, { remote }: Cases): ColumnSpec<RatedSet>[] {
  const isRemote = new Set(remote);
  return [
    ['from', 'From quantile', ({ from }) => from],
    ['to', 'To', ({ to }) => to],
    [
      'rows',
      'Rows',
      ({ cases }) => Array.from(cases, (i) => sample.rows[i] + (isRemote.has(i) ? '*' : '')).join(', '),
      'text',
    ],
  ];
}

const RATIO: ColumnSpec<RatedSet> = ['ratio', 'Set leverage', ({ ratio }) => ratio];
const FLAGGED: ColumnSpec<RatedSet> = ['flagged', 'Above cut-off', ({ isFlagged }) => isFlagged];

export function setTables(setting: Setting, survey: Survey, cases: Cases, options: Options): ResultTable[] {
  const { sets, leading } = survey;
  const listed = options.sort === 'tau' ? sets : [...sets].sort((a, b) => b.ratio - a.ratio);
  const meaning = 'Set leverage is T·K/k: it is 1 for an average set of cases.';
  const leadingNote =
    `${meaning} ${STAR} Leverage alone does not show harm: ` +
    'LD(β) is how far the fit moves without the set’s most influential row, and about 1 or more is notable.';
  const note =
    'ω is the set’s weight in least squares and the trace is that of H(IJ), ' +
    `the other cases’ leverage as seen from the set. T is their product over n − k. ${meaning} ${STAR}`;
  const boundsNote =
    'H(J) is the set’s block of the hat matrix, and H(I) that of the other cases. The bounds are upper bounds on T.';
  return [
    makeTable({ id: 'leadingSets', title: 'The sets with most leverage', note: leadingNote }, leading, [
      ...naming(setting, cases),
      RATIO,
      FLAGGED,
      ['decisive', 'Most influential row', ({ decisive }) => setting.sample.rows[decisive], 'integer'],
      ['ldBeta', 'LD(β)', ({ displacement }) => displacement],
    ]),
    makeTable({ id: 'sets', title: 'Every set', note, supplementary: true }, listed, [
      ...naming(setting, cases),
      ['weight', 'ω', ({ logWeight }) => Math.exp(logWeight)],
      ['trace', 'Trace', ({ trace }) => trace],
      ['statistic', 'T', ({ logStatistic }) => Math.exp(logStatistic)],
      ['minusLog', '−ln T', ({ logStatistic }) => -logStatistic],
      RATIO,
      FLAGGED,
    ]),
    makeTable(
      { id: 'setBounds', title: 'Norms and bounds of every set', note: boundsNote, supplementary: true },
      listed,
      [
        ...naming(setting, cases),
        ['ownNorm', '‖H(J)‖', ({ ownNorm }) => ownNorm],
        ['othersNorm', '‖H(I)‖', ({ othersNorm }) => othersNorm],
        ['normBound', 'Bound by norms', ({ bounds }) => bounds[0]],
        ['traceBound', 'By traces', ({ bounds }) => bounds[1]],
        ['productBound', 'By the product', ({ bounds }) => bounds[2]],
        FLAGGED,
      ],
    ),
  ];
}

export function ruleTable({ q, sets, multiple }: Survey, options: Options): ResultTable {
  const k = q.cols;
  const c = options.multiple ?? TABULATED_MULTIPLES[k];
  const flat = (rule: string, name: string, line: number) => ({ rule, name, line, of: () => line });
  const bounds = ['norm', 'trace', 'product'].map((kind, at) => ({
    rule: `${kind}-bound`,
    name: `${c}/K times the ${kind} bound`,
    line: NaN,
    of: (set: RatedSet) => (c! * set.bounds[at]) / k,
  }));
  const rules = [
    ...(options.cutOff === 'simulated' ? [flat('simulated', 'Simulated', multiple!)] : []),
    flat('2k/K', '2k/K', 2),
    ...(c ? [flat('ck/K', `${c}k/K`, c), ...bounds] : []),
  ].map((rule) => ({ ...rule, above: sets.filter((set) => set.ratio > rule.of(set) * (1 + 1e-9)).length }));
  const note =
    'k is the number of coefficients and K the number of possible sets. ' +
    'All but the simulated rule often flag clean data. ' +
    'The rules by bounds have a different cut-off for each set.';
  return makeTable({ id: 'cutOffs', title: 'Sets flagged by each rule', note, supplementary: true }, rules, [
    ['rule', 'Rule', ({ name }) => name, 'text'],
    ['used', 'Used', ({ rule }) => rule === options.cutOff],
    ['cutOff', 'Cut-off', ({ line }) => line],
    ['minusLog', 'As −ln T', ({ line }) => -Math.log(line) - logMeanStatistic(q)],
    ['above', 'Sets above', ({ above }) => above, 'integer'],
    ['share', 'Share', ({ above }) => above / sets.length, 'percent'],
  ]);
}

export function caseTables({ sample }: Setting, cases: Cases): ResultTable[] {
  const { hats, distances, memberships, scaledResiduals } = cases;
  const [remote, outlying] = [new Set(cases.remote), new Set(cases.outlying)];
  const isFlagged = (i: number) => remote.has(i) || outlying.has(i);
  const isListed = (i: number) => sample.size <= EVERY_CASE_UP_TO || isFlagged(i) || memberships[i] > 0;
  const chosen = rowsPhrase(Array.from(cases.chosen, (i) => sample.rows[i]));
  const some = sample.size > EVERY_CASE_UP_TO ? ' Only cases that stand out or are in a set are listed.' : '';
  const note =
    `h is the hat value. Predictive leverage is the case’s leverage for the fit through ${chosen}. ` +
    'A case stands out if it is unusual in its predictors or its scaled residual passes ' +
    `±${RESIDUAL_LINE}.${some}`;
  return [
    makeTable(
      { id: 'cases', title: 'Each case', note, section: 'influence' },
      indices(sample.size).filter(isListed),
      [
        ['row', 'Row', (i) => sample.rows[i], 'integer'],
        !!distances && ['distance', 'Robust distance', (i) => distances[i]],
        ['scaledResidual', 'Scaled residual', (i) => scaledResiduals[i]],
        ['hat', 'h', (i) => hats[i]],
        ['potential', 'h/(1 − h)', (i) => (hats[i] < 1 - 1e-10 ? hats[i] / (1 - hats[i]) : Infinity)],
        ['predictive', 'Predictive leverage', (i) => cases.predictive[i]],
        ['sets', 'In sets', (i) => memberships[i], 'integer'],
        ['share', 'Share of quantiles', (i) => cases.shares[i], 'percent'],
        ['flagged', 'Stands out', isFlagged],
      ],
    ),
    makeRecord({ id: 'lines', title: 'Lines for single cases', section: 'influence', supplementary: true }, [
      ['hat', 'Hat value (2k/n)', cases.hatLine],
      !!distances && ['distance', 'Robust distance', cases.distanceLine],
      ['scale', 'Residual scale', cases.scale],
    ]),
  ];
}
