/** The course over time: typical curves, the change up to a chosen time, and how patients spread there. */
import { linearizeMean, meanAt } from '../../../models/mixed/data';
import { criticalValue } from '../../../numeric/distributions';
import { localLinear } from '../../../numeric/local-linear';
import { quadraticForm, rowOf } from '../../../numeric/matrix';
import { indices, mean, pick, quantileOfSorted, sorted } from '../../../numeric/summaries';
import { type Estimate, waldEstimate } from '../../../numeric/wald';
import type { Figure, Layer } from '../../../report/figure';
import { makeRecord, makeTable } from '../../../report/result';
import { estimatePhrase, formatNumber, formatPercent, listOf } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { axisOf } from '../../present/plots';
import {
  heldFixedNote,
  profileFigure,
  subjectGroups,
  subjectPaths,
  timeAxis,
  typicalCurves,
} from '../profiles';
import { profileOfRow } from '../structure';
import { type Analysis, type Part, joinParts, timePhrase } from './parts';

/** The time of the middle patient's first or last reading. It is an observed time, so it serves where time is a category too. */
function usualTime({ structure }: Analysis, end: 0 | -1): number {
  const times = sorted(structure.subjects.members.map((rows) => structure.data.time[rows.at(end)!]));
  return times[times.length >> 1];
}

function typicalLayers({ structure, fit, covariance, options, fitted }: Analysis): {
  layers: Layer[];
  caption: string;
} {
  const curves = typicalCurves(structure);
  if (curves.length === 0) {
    const layers = subjectGroups(structure).map(({ name = 'Fitted mean', subjects }, color): Layer => {
      const rows = subjects.flatMap((i) => Array.from(structure.subjects.members[i]));
      return {
        kind: 'line',
        name,
        color,
        ...localLinear(pick(structure.data.time, rows), pick(fitted.population, rows)),
      };
    });
    return { layers, caption: 'A thick line is a smooth through the fitted means.' };
  }
  const layers = curves.flatMap(({ name = 'Typical patient', color, x, mean: along }): Layer[] => {
    const { values, w } = meanAt(along, fit.parameters.beta);
    const edge = (side: number) =>
      values.map(
        (value, row) =>
          value + side * criticalValue(options.level) * Math.sqrt(quadraticForm(covariance, rowOf(w, row))),
      );
    return [
      { kind: 'band', name, color, x, lower: edge(-1), upper: edge(1) },
      { kind: 'line', name, color, x, y: values },
    ];
  });
  return {
    layers,
    caption: `A thick line is the fitted course of a typical patient, with its ${formatPercent(options.level, 5)} confidence band.${heldFixedNote(structure)}`,
  };
}

function ownCurvesFigure({ structure, fitted }: Analysis): Figure {
  const { data, sample, outcome } = structure;
  const censored = indices(sample.size).filter((row) => data.sides[row] !== 0);
  const layers = subjectGroups(structure).map(({ name, subjects }, color): Layer => ({
    kind: 'paths',
    name,
    color,
    paths: subjectPaths(structure, fitted.own, subjects),
  }));
  if (censored.length > 0) {
    layers.push({
      kind: 'points',
      name: 'Expected value of a censored reading',
      color: 'ink',
      x: pick(data.time, censored),
      y: pick(fitted.expected, censored),
      rows: pick(sample.rows, censored),
    });
  }
  return {
    id: 'own-curves',
    title: 'Each patient’s fitted course',
    caption: `Each line joins a patient’s fitted values at their visits.${censored.length > 0 ? ' Points show where the model expects the censored readings to lie.' : ''}`,
    supplementary: true,
    x: timeAxis(structure),
    y: axisOf(sample, outcome),
    layers,
  };
}

/** Each group's change from the usual first visit to the horizon, and its difference from the first group's. */
function changePart(analysis: Analysis, time: string, horizon: number): Part {
  const { structure, fit, covariance, options } = analysis;
  const start = usualTime(analysis, 0);
  const minus = (a: Float64Array, b: Float64Array) => a.map((value, j) => value - b[j]);
  const estimate = ({ value, gradient }: { value: number; gradient: Float64Array }) =>
    waldEstimate(value, Math.sqrt(quadraticForm(covariance, gradient)), options.level);
  const changes = subjectGroups(structure).map(({ name, profile }) => {
    const { values, w } = meanAt(
      structure.at([start, horizon].map((at) => ({ ...profile, [time]: at }))),
      fit.parameters.beta,
    );
    return { name, value: values[1] - values[0], gradient: minus(rowOf(w, 1), rowOf(w, 0)) };
  });
  const [first, ...others] = changes;
  const own = changes.map((change) => ({ name: change.name, ...estimate(change) }));
  if (!own.every(({ se }) => se > 0)) return {};
  const differences = others
    .map(({ name, value, gradient }) => ({
      name: `${name} minus ${first.name}`,
      ...estimate({ value: value - first.value, gradient: minus(gradient, first.gradient) }),
    }))
    .filter(({ se }) => se > Math.sqrt(Number.EPSILON) * own[0].se);
  const span = `${timePhrase(structure, start)} to ${timePhrase(structure, horizon)}`;
  const amount = (item: Estimate) =>
    estimatePhrase(item, options.level, structure.sample.unit(structure.outcome));
  const held = heldFixedNote(structure);
  const told =
    differences.length > 0
      ? listOf(own.map((item) => `${amount({ ...item, p: NaN })} for ${item.name}`))
      : amount(own[0]);
  const summary = [
    `From ${span}, the mean ${structure.outcome} changes by ${told}${held ? ', with the other predictors held fixed' : ''}.`,
    ...differences.map((item) => `The difference in that change (${item.name}) is ${amount(item)}.`),
  ];
  const table = makeTable(
    { id: 'change', title: `Change from ${span}`, note: `For a typical patient.${held}` },
    [...own, ...differences],
    [
      ['group', 'Group', ({ name = 'All patients' }) => name, 'text'],
      ...estimateColumns((item: Estimate) => item, options.level),
    ],
  );
  return { summary: structure.model ? [] : summary, tables: [table] };
}

/** Each patient's own curve at the horizon, with other variables as at their last visit. */
function spreadPart({ structure, fit }: Analysis, time: string, horizon: number): Part {
  const { subjects, units } = structure;
  const profiles = subjects.members.map((rows) => ({
    ...profileOfRow(structure, rows[rows.length - 1]),
    [time]: horizon,
  }));
  const { values } = linearizeMean(
    { starts: indices(profiles.length + 1), mean: structure.at(profiles) },
    fit.parameters.beta,
    fit.effects,
  );
  const ascending = sorted(values);
  const when = timePhrase(structure, horizon);
  const note =
    'Each patient’s own fitted curve, with other predictors as at their last visit. Fitted values spread less than true ones.';
  const record = makeRecord(
    {
      id: 'horizon',
      title: `Patients’ fitted ${structure.outcome} at ${when}`,
      note,
      supplementary: !structure.model,
    },
    [
      ['mean', 'Mean', mean(values)],
      ['minimum', 'Lowest', ascending[0]],
      ['p5', '5th percentile', quantileOfSorted(ascending, 0.05)],
      ['p95', '95th percentile', quantileOfSorted(ascending, 0.95)],
      ['maximum', 'Highest', ascending[ascending.length - 1]],
    ],
  );
  const each = makeTable(
    {
      id: 'subjects-horizon',
      title: `Each patient’s fitted ${structure.outcome} at ${when}`,
      supplementary: true,
    },
    values,
    [
      ['subject', 'Patient', (_, i) => units.ids[i], 'id'],
      ['fitted', 'Fitted', (value) => value],
    ],
  );
  const last = sorted(structure.data.time)[structure.sample.size - 1];
  const message = `The results at ${when} reach past the last reading (${formatNumber(last)}). They assume that the fitted course continues.`;
  return { tables: [record, each], checks: horizon > last ? [{ level: 'warning', message }] : [] };
}

export function coursePart(analysis: Analysis, flagged: readonly number[] = []): Part {
  const { structure, options } = analysis;
  const { time, variables } = structure;
  const figures = [
    profileFigure(structure, {
      id: 'profiles',
      title: `${structure.outcome} over time`,
      flagged,
      ...typicalLayers(analysis),
    }),
    ownCurvesFigure(analysis),
  ];
  if (time === undefined || !variables.some(({ name }) => name === time)) return { figures };
  const horizon = options.horizon ?? usualTime(analysis, -1);
  return joinParts([{ figures }, changePart(analysis, time, horizon), spreadPart(analysis, time, horizon)]);
}
