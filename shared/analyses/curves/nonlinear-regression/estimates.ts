/** The main results: parameters, derived quantities, comparisons of groups, predictions and the fitted curve. */
import type { Profile } from '../../../formula/design';
import { extent, indices } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type ColumnSpec, type Effect, type ResultTable, makeTable } from '../../../report/result';
import { capitalize, formatPercent, listOf } from '../../../report/words';
import {
  type Inference,
  associationNote,
  coefficientEffects,
  coefficientLabel,
  coefficientSentences,
  estimateColumns,
} from '../../present/coefficients';
import { axisOf } from '../../present/plots';
import { type Trace, curveFigure, dataLayers } from './curve-figure';
import type { Fitted, Part } from './fitting';
import { intervalMaker, parameterInferences, predictions } from './inference';
import { derivedQuantities, groupContrasts, parameterQuantities, quantitySentences } from './quantities';
import { centreName, intervalNote } from './wording';

const MOST_SENTENCES = 6;

function curveEstimates(fitted: Fitted, open: string[]): Part {
  const { model, options, series } = fitted;
  const { parameters, library, text } = model!;
  const inferences = parameterInferences(fitted);
  const [own, derived] = [parameterQuantities(fitted, open), derivedQuantities(fitted)];
  const contrasts = groupContrasts(fitted, [...own, ...derived]);
  const infer = intervalMaker(fitted);
  const derivedRows = derived.flatMap(({ name, positive, values }) =>
    values.map((at) => ({ ...infer(at, positive), name, level: at.level })),
  );
  const fixed = Object.entries(options.fixed).map(([name, value]) => `${name} = ${value}`);
  const logged = parameters.some(({ positive }) => positive)
    ? ' Doses and concentrations get theirs on the log scale.'
    : '';
  const note =
    `${options.outcome} = ${text}${fixed.length > 0 ? `, with ${listOf(fixed)} fixed` : ''}. ` +
    `${intervalNote(fitted)}${logged} P tests whether a parameter is zero.`;
  const tables = [
    makeTable({ id: 'coefficients', title: 'Parameters of the curve', note }, inferences, [
      ['term', 'Parameter', (_, j) => parameters[j].name, 'text'],
      library && ['meaning', 'Meaning', (_, j) => capitalize(parameters[j].meaning!), 'text'],
      ...estimateColumns((row: Inference) => row, options.level),
    ]),
  ];
  if (derivedRows.length > 0) {
    const typical =
      options.covariates.length > 0
        ? ' Predictors of a parameter are at their median or reference level.'
        : '';
    const heading = {
      id: 'derived',
      title: 'Derived quantities',
      note: `Intervals by the delta method, on the log scale for quantities that must be positive.${typical}`,
    };
    tables.push(
      makeTable(heading, derivedRows, [
        [
          'quantity',
          'Quantity',
          ({ name }) => (options.derived.includes(name) ? name : capitalize(name)),
          'text',
        ],
        derivedRows.some(({ level }) => level !== undefined) && [
          'group',
          series!.name,
          ({ level }) => level ?? 'All',
          'text',
        ],
        ...estimateColumns((row: Inference) => row, options.level, ['p']),
      ]),
    );
  }
  if (contrasts.length > 0) {
    tables.push(
      makeTable(
        {
          id: 'contrasts',
          title: `Comparison by ${series!.name}`,
          note: 'P values are not adjusted for the number of comparisons.',
        },
        contrasts,
        [
          ['quantity', 'Quantity', ({ quantity }) => quantity.name, 'text'],
          [
            'comparison',
            'Comparison',
            ({ level, reference, isRatio }) => `${level} ${isRatio ? '÷' : '−'} ${reference}`,
            'text',
          ],
          ...estimateColumns((row: Inference) => row, options.level, ['se']),
        ],
      ),
    );
  }
  const effects: Effect[] = [
    ...inferences.map(({ estimate, lower, upper }, j) => ({
      label: parameters[j].name,
      estimate,
      lower,
      upper,
      neutral: parameters[j].kind === 'effect' ? 0 : null,
    })),
    ...contrasts
      .filter(({ quantity }) => own.includes(quantity))
      .map(({ quantity, level, reference, isRatio, estimate, lower, upper }) => ({
        label: `${quantity.name}, ${level} against ${reference}`,
        estimate,
        lower,
        upper,
        neutral: Number(isRatio),
      })),
  ];
  // A clinician reads the doses and half-lives first, and has no use for the logarithm of a rate.
  const inOrder = [
    ...own.filter(({ positive }) => positive),
    ...derived,
    ...own.filter(({ positive, name }) => !positive && !(library && /^log[A-Z][^~]*$/.test(name))),
  ];
  const summary = inOrder.flatMap((quantity) => quantitySentences(fitted, quantity, contrasts));
  return {
    summary:
      summary.length > MOST_SENTENCES
        ? [...summary.slice(0, MOST_SENTENCES), 'The tables give the rest.']
        : summary,
    tables,
    effects,
  };
}

function linearEstimates(fitted: Fitted): Part {
  const { design, options, sample, limits } = fitted;
  const { coefficients, terms } = design!;
  const inferences = parameterInferences(fitted);
  const underlying =
    limits.censoredCount > 0 ? ' They describe the outcome as it would be measured without limits.' : '';
  const wording = {
    quantity: `${centreName(fitted.fit)} ${options.outcome}`,
    level: options.level,
    unit: sample.unit(options.outcome),
  };
  const told = terms.length > 0 ? inferences : inferences.map((inference) => ({ ...inference, p: NaN }));
  return {
    summary: [
      ...coefficientSentences(coefficients, told, wording),
      ...(terms.length > 0 ? [associationNote(terms.length) + underlying] : []),
    ],
    tables: [
      makeTable({ id: 'coefficients', title: 'Coefficients', note: intervalNote(fitted) }, inferences, [
        ['term', 'Term', (_, j) => coefficientLabel(coefficients[j]), 'text'],
        ...estimateColumns((row: Inference) => row, options.level),
      ]),
    ],
    effects: coefficientEffects(coefficients, inferences),
  };
}

function predictionTable(fitted: Fitted): ResultTable {
  const { options, variables } = fitted;
  const note =
    `The interval is for the ${centreName(fitted.fit)}, not for a single new value. ` +
    'A value left empty is the median or the reference level.';
  const caseOf = (profile: Profile) =>
    variables.flatMap((name) => (name in profile ? `${name} = ${profile[name]}` : [])).join(', ') ||
    'Typical';
  const label: ColumnSpec<Inference> = ['case', 'New case', (_, i) => caseOf(options.predict[i]), 'text'];
  return makeTable<Inference>(
    { id: 'predictions', title: `Predicted ${options.outcome}`, note },
    predictions(fitted, options.predict),
    [label, ...estimateColumns((row: Inference) => row, options.level, ['p'])],
  );
}

export function fittedTrace(fitted: Fitted, withBand: boolean): Trace['at'] {
  return (profiles) => {
    const rows = predictions(fitted, profiles);
    const [estimate, lower, upper] = (['estimate', 'lower', 'upper'] as const).map((part) =>
      rows.map((row) => row[part]),
    );
    return withBand ? { estimate, lower, upper } : { estimate };
  };
}

/** Whether the fit can be drawn as a line over the data: always for a curve, and for a linear model in one number. */
export function lineAxis({ model, x, variables, series }: Fitted): string | undefined {
  return model || variables.length === (series ? 2 : 1) ? x : undefined;
}

function fitFigure(fitted: Fitted): Figure {
  const { options, sample, fit, likelihood } = fitted;
  const x = lineAxis(fitted);
  if (x !== undefined) {
    const caption = `The line is the fitted ${centreName(fit)} and the band its pointwise ${formatPercent(options.level, 5)} confidence interval.`;
    return curveFigure(fitted, x, { id: 'curve', title: `${options.outcome} against ${x}`, caption }, [
      { at: fittedTrace(fitted, true) },
    ]);
  }
  const values = new Float64Array(sample.size);
  likelihood.mean.evaluate(fit.theta, 0, sample.size, values);
  return {
    id: 'observed',
    title: `Observed against fitted ${options.outcome}`,
    caption:
      'Points should scatter evenly around the line. Any censored values are drawn at their limit, with their own symbol.',
    x: { label: `Fitted ${sample.label(options.outcome)}` },
    y: axisOf(sample, options.outcome),
    layers: [
      { kind: 'line', x: extent(values), y: extent(values), color: 'muted', dashed: true },
      ...dataLayers(fitted, values, indices(sample.size)),
    ],
  };
}

/** @param open The parameters whose profile likelihood sets no limit on one side. */
export function estimates(fitted: Fitted, open: string[] = []): Part {
  const part = fitted.model ? curveEstimates(fitted, open) : linearEstimates(fitted);
  const tables = fitted.options.predict.length > 0 ? [...part.tables!, predictionTable(fitted)] : part.tables;
  return { ...part, tables, figures: [fitFigure(fitted)] };
}
