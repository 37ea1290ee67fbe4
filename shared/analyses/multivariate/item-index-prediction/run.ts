/** Item indices by the group lasso, and cut-offs by cost. Marečková (2019), chapter 4. */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { mean, pick, sum } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, type ColumnSpec, type Findings, makeRecord, makeTable } from '../../../report/result';
import { count, formatNumber, formatPercent, listOf } from '../../../report/words';
import { type Part, joinParts } from '../../present/parts';
import { axisOf } from '../../present/plots';
import { cutOffPart } from './cut-offs';
import type { Options } from './definition';
import { type Model, type Tuning, fitModels } from './models';
import { ROLES, type Role, type Rows, takeRows } from './rows';
import { type Items, type Scale, takeItems } from './scales';

/** Weights are a scale's coefficients over their sum. Where that sum is a smaller share of their sizes, the weights explode. */
const CANCELLING = 0.25;

function weightsPart(
  { names, scales }: Items,
  models: Model[],
  main: Model,
  controlNames: string[],
  isBinary: boolean,
): Part {
  const total = ({ items }: Model, scale: Scale) => items && sum(pick(items, scale.items));
  const isUnstable = (scale: Scale) =>
    Math.abs(total(main, scale)!) < CANCELLING * sum(pick(main.items!, scale.items).map(Math.abs));
  const kept = scales.filter((scale) => scale.items.some((j) => main.items![j] !== 0));
  const rows = kept.flatMap((scale) => scale.items.map((j) => ({ scale, j })));
  const unit = isBinary ? 'log odds' : 'outcome';
  const unstable = kept.filter(isUnstable).map(({ name }) => name);
  const tables = [
    makeTable(
      {
        id: 'weights',
        title: 'The items’ weights',
        note:
          `A coefficient is the change in the ${unit} for one SD of the item. ` +
          'Weights add up to 1 in each scale. The lasso gives no valid P values.',
      },
      rows,
      [
        ['scale', 'Scale', ({ scale }) => scale.name, 'text'],
        ['item', 'Item', ({ j }) => names[j], 'text'],
        ['coefficient', 'Coefficient', ({ j }) => main.items![j]],
        ['weight', 'Weight', ({ scale, j }) => main.items![j] / total(main, scale)!],
      ],
    ),
    makeTable(
      {
        id: 'coefficients',
        title: 'Each model’s coefficients',
        note: `The change in the ${unit} when all of a scale’s items, or a control, rise by one SD.`,
        supplementary: true,
      },
      models,
      [
        ['model', 'Model', ({ name }) => name, 'text'],
        ['intercept', 'Intercept', ({ intercept }) => intercept],
        ...scales.map((scale, k): ColumnSpec<Model> => [
          `scale${k + 1}`,
          scale.name,
          (model) => total(model, scale),
        ]),
        ...controlNames.map((name, c): ColumnSpec<Model> => [
          `control${c + 1}`,
          name,
          ({ controls }) => controls?.[c],
        ]),
      ],
    ),
  ];
  return {
    summary: [
      `The group lasso keeps ${kept.length} of ${count(scales.length, 'scale')}` +
        `${kept.length > 0 ? `: ${listOf(kept.map(({ name }) => name))}` : ''}.`,
    ],
    checks:
      unstable.length > 0
        ? [
            {
              level: 'info',
              message:
                `In ${listOf(unstable)}, the items pull in opposite directions, ` +
                'so weights have little meaning. Use the items’ coefficients as the score.',
            },
          ]
        : [],
    tables: tables.filter((table) => table.rows.length > 0),
  };
}

function tuningPart({ lambdas, deviances, lambda }: Tuning): Part {
  const at = lambdas.indexOf(lambda);
  const record = makeRecord(
    { id: 'penalty', title: 'The penalty', section: 'assumptions', supplementary: true },
    [
      ['lambda', 'λ used', lambda],
      ['largest', 'λ that drops every scale', lambdas[0]],
      deviances.length > 0 && ['position', `Its place among ${lambdas.length}`, at + 1, 'integer'],
      deviances.length > 0 && ['deviance', 'Deviance of a row left out', deviances[at]],
    ],
  );
  const figure: Figure = {
    id: 'validation',
    title: 'Choosing the penalty',
    caption:
      'The error on training rows left out of the fit. Lower is better; the line marks the penalty used.',
    section: 'assumptions',
    x: { label: 'Penalty λ', scale: 'log' },
    y: { label: 'Deviance for each row' },
    layers: [
      { kind: 'line', x: lambdas, y: deviances },
      { kind: 'rule', x: lambda, color: 'ink' },
    ],
  };
  return { tables: [record], figures: deviances.length > 0 ? [figure] : [] };
}

function errorPart(rows: Rows, models: Model[], main: Model, outcome: string): Part {
  const { y, sample, test } = rows;
  const error = (predict: (row: number) => number, role: Role) =>
    Math.sqrt(mean(Float64Array.from(rows[role], (row) => (y[row] - predict(row)) ** 2)));
  const centre = mean(pick(y, rows.train));
  const explained = ({ predictions }: Model) =>
    1 - (error((row) => predictions[row], 'test') / error(() => centre, 'test')) ** 2;
  return {
    summary: [
      `In ${count(test.length, 'test row')}, its predictions of ${outcome} are off by ` +
        `${formatNumber(error((row) => main.predictions[row], 'test'))} (root mean square), ` +
        `and explain ${formatPercent(Math.max(0, explained(main)), 2)} of the variation.`,
    ],
    tables: [
      makeTable(
        {
          id: 'models',
          title: 'Error of each model',
          note: 'Root mean square errors. R² is in the test rows, and is negative for a model that does worse than the mean.',
        },
        models,
        [
          ['model', 'Model', ({ name }) => name, 'text'],
          ...(Object.keys(ROLES) as Role[]).map((role): ColumnSpec<Model> => [
            role,
            ROLES[role],
            ({ predictions }) => error((row) => predictions[row], role),
          ]),
          ['explained', 'R²', explained],
        ],
      ),
    ],
    figures: [
      {
        id: 'predicted',
        title: `${outcome} against its prediction`,
        caption: 'Each point is a test row.',
        x: { label: 'Predicted' },
        y: axisOf(sample, outcome),
        layers: [
          {
            kind: 'points',
            x: pick(main.predictions, test),
            y: pick(y, test),
            rows: pick(sample.rows, test),
          },
        ],
      },
    ],
  };
}

export async function run(given: Sample, options: Options, job: Job): Promise<Findings> {
  const rows = takeRows(given, options);
  const { sample, event, train, validation, test } = rows;
  const { outcome, score } = options;
  if (score !== undefined) {
    const own = { name: score, predictions: sample.varying(score) };
    return joinParts([
      {
        checks: rows.checks,
        methods: `${score} was examined as a test for ${outcome} = ${event} in ${count(sample.size, 'row')}.`,
      },
      cutOffPart(rows, [own], own, options, false),
    ]);
  }
  const items = takeItems(rows, options);
  const { models, main, tuning, controlNames, expected } = await fitModels(rows, items, options, job);
  const separated = `the predictors tell ${outcome} almost exactly in the training rows`;
  if (!main)
    return joinParts([
      {
        checks: [
          {
            level: 'error',
            message: `The fit did not converge: ${separated}. Give a larger penalty, or do not force the controls in.`,
          },
        ],
        methods: 'The group lasso gave no usable fit.',
      },
    ]);
  const checks: Check[] = [...rows.checks];
  if (models.length < expected)
    checks.push({
      level: 'warning',
      message: `${count(expected - models.length, 'unpenalised model')} did not converge, since ${separated}, and are left out.`,
    });
  const roles = new Map(
    (Object.keys(ROLES) as Role[]).flatMap((role) =>
      Array.from(rows[role], (row) => [row, ROLES[role]] as const),
    ),
  );
  const cases = makeTable(
    { id: 'cases-predictions', title: 'Each row’s prediction', supplementary: true },
    main.predictions,
    [
      ['row', 'Row', (_, i) => sample.rows[i], 'integer'],
      ['role', 'Used for', (_, i) => roles.get(i), 'text'],
      ['prediction', event === undefined ? 'Prediction' : 'Risk', (value) => value],
    ],
  );
  const weights = weightsPart(items, models, main, controlNames, event !== undefined);
  return joinParts([
    {
      summary: weights.summary,
      checks,
      methods:
        `${count(items.names.length, 'standardised item')} in ${count(items.scales.length, 'scale')}` +
        `${controlNames.length > 0 ? `, with ${listOf(options.predictors)},` : ''} were used to ` +
        `predict ${outcome} by a ${event === undefined ? 'linear' : 'logistic'} group lasso (Marečková ` +
        '2019), with λ ' +
        `${options.lambda === undefined ? 'chosen by cross-validation' : `= ${options.lambda}`}. ` +
        `There were ${train.length} training, ${validation.length} validation and ${test.length} test ` +
        `rows${options.split === undefined ? ` (seed ${options.seed})` : ''}.`,
    },
    event === undefined
      ? errorPart(rows, models, main, outcome)
      : cutOffPart(rows, models, main, options, true),
    { ...weights, summary: [] },
    items.part,
    tuningPart(tuning),
    { tables: [cases] },
  ]);
}
