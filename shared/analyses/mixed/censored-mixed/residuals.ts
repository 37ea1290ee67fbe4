/** Each reading's fitted values, and plots of what the model leaves over. */
import { exceeding } from '../../../influence/benchmarks';
import { type CompletedResiduals, completedResiduals } from '../../../models/mixed/completed-residuals';
import { fittedValues, type FittedValues } from '../../../models/mixed/prediction';
import { normalQuantile } from '../../../numeric/distributions';
import { localLinear } from '../../../numeric/local-linear';
import { columnAt } from '../../../numeric/matrix';
import { order } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { type Check, type ResultTable, makeTable } from '../../../report/result';
import { capitalize, rowsPhrase } from '../../../report/words';
import { quantilePlot } from '../../present/plots';
import { timeAxis } from '../profiles';
import type { Part } from '../../present/parts';
import { effectLabels } from '../structure';
import { type Analysis, CORRELATION_NAMES, fitsOf } from './parts';

/** Normal errors give a reading as far out as those flagged in about this share of data sets. */
const FALSE_ALARMS = 0.05;

const residualsOf = ({ expected, own }: FittedValues) => expected.map((value, row) => value - own[row]);

const drawnNote = (sides: Int8Array) =>
  sides.some(Boolean)
    ? ' A censored reading is shown at a value beyond its limit, drawn from the model.'
    : '';

function caseTable({ structure, fitted }: Analysis, flagged: Set<number>): ResultTable {
  const { sample, data, subjects } = structure;
  const note =
    'Expected: the reading or, beyond a limit, where the model expects it. Typical and own: ' +
    'the fitted value without and with the patient’s own effects. ' +
    'Standardised: how many SDs the reading is from what the patient’s other readings predict.';
  return makeTable(
    { id: 'cases', title: 'Each reading', section: 'assumptions', supplementary: true, note },
    order(sample.rows),
    [
      ['row', 'Row', (row) => sample.rows[row], 'integer'],
      ['subject', 'Patient', (row) => subjects.levels[subjects.codes[row]], 'id'],
      ['time', 'Time', (row) => data.time[row]],
      ['observed', 'Recorded', (row) => data.y[row]],
      data.sides.some(Boolean) && [
        'censored',
        'Limit',
        (row) => ['below', '', 'above'][data.sides[row] + 1],
        'text',
      ],
      data.sides.some(Boolean) && ['expected', 'Expected', (row) => fitted.expected[row]],
      ['population', 'Typical fit', (row) => fitted.population[row]],
      ['fitted', 'Own fit', (row) => fitted.own[row]],
      ['residual', 'Residual', (row) => fitted.expected[row] - fitted.own[row]],
      ['standardized', 'Standardised', (row) => fitted.standardized[row]],
      ['flagged', 'Flagged', (row) => flagged.has(row)],
    ],
  );
}

function scatterFigures(
  { structure, fit, fitted, candidates }: Analysis,
  completed: CompletedResiduals,
  flagged: number[],
): Figure[] {
  const { data, sample, outcome } = structure;
  const points = {
    kind: 'points',
    rows: sample.rows,
    censoring: data.sides,
    color: 'muted',
    flagged,
  } as const;
  const smooths = fitsOf(candidates).map((other, color): Layer => {
    const residuals = residualsOf(other === fit ? fitted : fittedValues(data, other));
    return {
      kind: 'line',
      name: CORRELATION_NAMES[other.settings.correlation],
      color,
      dashed: other !== fit,
      ...localLinear(data.time, residuals),
    };
  });
  return [
    {
      id: 'residuals-time',
      title: 'Residuals against time',
      caption:
        'Readings minus the patient’s own fitted course, with a smooth for each correlation ' +
        'structure. A smooth that strays from zero means the course has the wrong shape.',
      section: 'assumptions',
      x: timeAxis(structure),
      y: { label: 'Residual' },
      layers: [{ kind: 'rule', y: 0 }, { ...points, x: data.time, y: residualsOf(fitted) }, ...smooths],
    },
    {
      id: 'residuals-fitted',
      title: 'Residuals against predicted values',
      caption: `The spread should be even from left to right. A funnel suggests taking logarithms of the outcome.${drawnNote(data.sides)}`,
      section: 'assumptions',
      x: { label: `Predicted ${sample.label(outcome)}` },
      y: { label: 'Standardised residual' },
      layers: [
        { kind: 'rule', y: 0 },
        { ...points, x: completed.predicted, y: completed.standardized },
      ],
    },
  ];
}

function normalityFigures({ structure, fit }: Analysis, completed: CompletedResiduals): Figure[] {
  const { sample, data, units } = structure;
  const errors = quantilePlot({
    id: 'residuals-normal',
    title: 'Are the errors normal?',
    caption: `Points near the line support normal errors; ends that bend away mean heavy tails.${drawnNote(data.sides)}`,
    label: 'Standardised residual',
    values: completed.standardized,
    rows: sample.rows,
    censoring: data.sides,
  });
  const effects = (fit.rank > 0 ? effectLabels(structure) : []).map((name, j): Figure => {
    const values = columnAt(fit.effects, j);
    const caption =
      'Each point is a patient. One far from the line differs from the rest more than the model expects.';
    const figure = quantilePlot({
      id: `effects-normal-${j + 1}`,
      title: `Is each patient’s own ${name} normally distributed?`,
      caption,
      label: `Departure from the typical ${name}`,
      values,
      rows: values,
      supplementary: true,
    });
    const by = Array.from(order(values));
    const linked = { rows: by.map((i) => units.rows[i]), labels: by.map((i) => units.ids[i]) };
    return {
      ...figure,
      layers: figure.layers.map((layer) => (layer.kind === 'points' ? { ...layer, ...linked } : layer)),
    };
  });
  return [errors, ...effects];
}

export function residualPart(analysis: Analysis): Part {
  const { structure, fit, fitted } = analysis;
  const completed = completedResiduals(structure.data, fit, fitted);
  const flagged = exceeding(fitted.standardized, -normalQuantile(FALSE_ALARMS / 2 / structure.sample.size));
  const rows = capitalize(rowsPhrase(flagged.map((row) => structure.sample.rows[row])));
  const message =
    `${rows} ${flagged.length === 1 ? 'is' : 'are'} further from the patient’s other readings than ` +
    'normal errors would explain. Check the records.';
  const checks: Check[] = flagged.length > 0 ? [{ level: 'warning', message }] : [];
  return {
    checks,
    tables: [caseTable(analysis, new Set(flagged))],
    figures: [...scatterFigures(analysis, completed, flagged), ...normalityFigures(analysis, completed)],
  };
}
