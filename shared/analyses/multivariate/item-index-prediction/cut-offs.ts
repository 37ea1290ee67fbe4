/** How well each score detects the event, and where to cut it. Cut-offs are tuned on the validation rows and judged on the test rows. */
import {
  type Costs,
  type Operating,
  type Scored,
  areaUnderCurve,
  bestCutOff,
  expectedCost,
  operatingAt,
  rocCurve,
} from '../../../models/indices/roc';
import { criticalValue } from '../../../numeric/distributions';
import { mean, pick, ranks } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { type Check, type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { estimatePhrase, formatNumber, formatPercent } from '../../../report/words';
import type { Part } from '../../present/parts';
import type { Options } from './definition';
import type { Model } from './models';
import { ROLES, type Role, type Rows } from './rows';

/** The event's cost over the intervention's, in the table of ranks. */
const COST_RATIOS = [2, 4, 8, 16, 32];

type Score = Pick<Model, 'name' | 'predictions'>;

const scored = (rows: Rows, { predictions }: Score, role: Role): Scored => ({
  scores: pick(predictions, rows[role]),
  events: pick(rows.y, rows[role]),
});

function areaOf(rows: Rows, model: Score, role: Role, level: number) {
  const { auc, se } = areaUnderCurve(scored(rows, model, role));
  return {
    estimate: auc,
    se,
    lower: Math.max(0, auc - criticalValue(level) * se),
    upper: Math.min(1, auc + criticalValue(level) * se),
  };
}

const tuned = (rows: Rows, model: Score, costs?: Costs) =>
  operatingAt(scored(rows, model, 'test'), bestCutOff(rocCurve(scored(rows, model, 'validation')), costs));

function rocFigure(rows: Rows, main: Score): Figure {
  const layers = (rows.isSplit ? (['test', 'train'] as const) : (['test'] as const)).map(
    (role, color): Layer => {
      const curve = rocCurve(scored(rows, main, role));
      return {
        kind: 'line',
        name: rows.isSplit ? `${ROLES[role]} rows` : undefined,
        color,
        x: curve.map(({ specificity }) => 1 - specificity),
        y: curve.map(({ sensitivity }) => sensitivity),
      };
    },
  );
  return {
    id: 'roc',
    title: `ROC curve: ${main.name}`,
    caption: 'The nearer the top left corner, the better. The diagonal is guessing.',
    x: { label: '1 − specificity', min: 0, max: 1 },
    y: { label: 'Sensitivity', min: 0, max: 1 },
    layers: [{ kind: 'line', x: [0, 1], y: [0, 1], color: 'muted', dashed: true }, ...layers],
  };
}

function costFigure(rows: Rows, main: Score, costs: Costs, used: number): Figure {
  const layers = (rows.isSplit ? (['test', 'validation'] as const) : (['test'] as const)).map(
    (role, color): Layer => {
      const curve = rocCurve(scored(rows, main, role)).slice(1, -1);
      return {
        kind: 'line',
        name: rows.isSplit ? `${ROLES[role]} rows` : undefined,
        color,
        x: curve.map(({ cutOff }) => cutOff),
        y: curve.map((point) => expectedCost(point, costs)),
      };
    },
  );
  const rules = [1, 0].map((all): Layer => ({
    kind: 'rule',
    y: expectedCost({ sensitivity: all, specificity: 1 - all }, costs),
    color: 'muted',
    label: all ? 'Treat everyone' : 'Treat no one',
  }));
  return {
    id: 'cost',
    title: 'Expected cost at each cut-off',
    caption: 'The score is of use only where its curve is below both horizontal lines.',
    x: { label: 'Cut-off' },
    y: { label: 'Cost for each person' },
    layers: [
      ...rules,
      ...layers,
      ...(Number.isFinite(used) ? [{ kind: 'rule', x: used, color: 'ink' } as const] : []),
    ],
  };
}

function ranksTable(rows: Rows, models: Score[], costs: Costs): ResultTable {
  const columns = COST_RATIOS.map((ratio): ColumnSpec<Score> => {
    const own = { ...costs, intervention: 1, event: ratio };
    const places = ranks(models.map((model) => expectedCost(tuned(rows, model, own), own)));
    return [`ratio${ratio}`, `× ${ratio}`, (_, at) => places[at]];
  });
  const note =
    'The rank of each model’s cost in the test rows, where the event costs this many times the intervention. Small differences are chance.';
  return makeTable({ id: 'ranks', title: 'Which model costs least?', note, supplementary: true }, models, [
    ['model', 'Model', ({ name }) => name, 'text'],
    ...columns,
  ]);
}

/** @param isRisk The scores are probabilities, so the costs imply a cut-off of their own. */
export function cutOffPart(
  rows: Rows,
  models: Score[],
  main: Score,
  options: Options,
  isRisk: boolean,
): Part {
  const { level, interventionCost, eventCost, remaining, outcome } = options;
  const prevalence = options.prevalence ?? mean(rows.y);
  const basis = { intervention: interventionCost ?? 1, event: eventCost ?? 1, remaining, prevalence };
  const costs = eventCost === undefined ? undefined : basis;
  const [area, youden, cheapest] = [
    areaOf(rows, main, 'test', level),
    tuned(rows, main),
    costs && tuned(rows, main, costs),
  ];
  const at = (cutOff: number) => operatingAt(scored(rows, main, 'test'), cutOff);
  const rules = Object.entries({
    'Youden’s index': youden,
    ...(costs && {
      'Least cost': cheapest,
      ...(isRisk && { 'Implied by the costs': at(costs.intervention / ((1 - remaining) * costs.event)) }),
      'Treat everyone': at(-Infinity),
      'Treat no one': at(Infinity),
    }),
  }) as [string, Operating][];
  const [judged, areas] = [
    rows.isSplit ? 'test rows' : 'rows',
    models.map((model) => areaOf(rows, model, 'test', level)),
  ];
  const tables = [
    makeTable(
      {
        id: 'cut-offs',
        title: `Cut-offs: ${main.name}`,
        note:
          `Positive means above the cut-off. Measured in the ${judged}, ` +
          `at a prevalence of ${formatPercent(prevalence)}. PPV: positive predictive value.`,
      },
      rules,
      [
        ['rule', 'Rule', ([name]) => name, 'text'],
        ['cutOff', 'Cut-off', ([, { cutOff }]) => (Number.isFinite(cutOff) ? cutOff : NaN)],
        ['sensitivity', 'Sensitivity', ([, { sensitivity }]) => sensitivity, 'percent'],
        ['specificity', 'Specificity', ([, { specificity }]) => specificity, 'percent'],
        [
          'ppv',
          'PPV',
          ([, { sensitivity, specificity }]) =>
            1 / (1 + ((1 - prevalence) * (1 - specificity)) / (prevalence * sensitivity)),
          'percent',
        ],
        [
          'accuracy',
          'Accuracy',
          ([, { sensitivity, specificity }]) => prevalence * sensitivity + (1 - prevalence) * specificity,
          'percent',
        ],
        costs && ['cost', 'Cost', ([, point]) => expectedCost(point, costs)],
      ],
    ),
    makeTable(
      {
        id: 'models',
        title: 'Area under the ROC curve',
        note: `In the ${judged}; 0.5 is guessing.${models.length > 1 ? ' Models whose intervals overlap widely cannot be ranked.' : ''}`,
      },
      models,
      [
        ['model', 'Model', ({ name }) => name, 'text'],
        ['auc', 'AUC', (_, m) => areas[m].estimate],
        ['se', 'SE', (_, m) => areas[m].se],
        ['lower', 'Lower', (_, m) => areas[m].lower],
        ['upper', 'Upper', (_, m) => areas[m].upper],
        rows.isSplit && [
          'trainingAuc',
          'In training',
          (model) => areaOf(rows, model, 'train', level).estimate,
        ],
        costs && ['cost', 'Cost', (model) => expectedCost(tuned(rows, model, costs), costs)],
      ],
    ),
    ...(models.length > 1 ? [ranksTable(rows, models, basis)] : []),
  ];
  const [spent, everyone, noOne] = costs
    ? [cheapest!, at(-Infinity), at(Infinity)].map((point) => expectedCost(point, costs))
    : [];
  const checks: Check[] = [];
  const add = (applies: boolean, message: string) => applies && checks.push({ level: 'warning', message });
  add(
    area.lower <= 0.5 && area.upper >= 0.5,
    'The interval for the AUC includes 0.5, so the score is not shown to be better than guessing.',
  );
  add(
    area.upper < 0.5,
    'Higher scores go with fewer events. Reverse the score, or choose the other value as the event.',
  );
  add(
    !rows.isSplit,
    'The cut-offs were chosen on the same rows that judge them, so they will do less well in new patients.',
  );
  add(
    spent >= Math.min(everyone, noOne),
    `In the ${judged}, using the score costs no less than treating ${everyone < noOne ? 'everyone' : 'no one'}.`,
  );
  return {
    summary: [
      `In ${rows.test.length} ${judged}, the area under the ROC curve for ${outcome} = ${rows.event} is ${estimatePhrase(area, level)}.`,
      ...(Number.isFinite(youden.cutOff)
        ? [
            `A ${isRisk ? 'predicted risk' : 'score'} above ${formatNumber(youden.cutOff)} (Youden’s ` +
              `index) has sensitivity ${formatPercent(youden.sensitivity, 2)} and specificity ` +
              `${formatPercent(youden.specificity, 2)}.`,
          ]
        : []),
      ...(cheapest
        ? [
            `At the cut-off of least cost, each person costs ${formatNumber(spent)}, ` +
              `against ${formatNumber(everyone)} for treating everyone and ${formatNumber(noOne)} for ` +
              'treating no one.',
          ]
        : []),
    ],
    checks,
    tables,
    figures: [rocFigure(rows, main), ...(costs ? [costFigure(rows, main, costs, cheapest!.cutOff)] : [])],
    methods:
      'The area under the ROC curve has DeLong’s standard error. ' +
      `Cut-offs were chosen by Youden’s index${costs ? ' and by expected cost' : ''}` +
      `${rows.isSplit ? ' in the validation rows, and judged in the test rows' : ''}.`,
  };
}
