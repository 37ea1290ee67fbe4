/** The course over time: typical curves, the change up to a chosen time, and how patients spread there. */
import { linearizeMean, meanAt } from '../../../models/mixed/data';
import { criticalValue } from '../../../numeric/distributions';
import { localLinear } from '../../../numeric/local-linear';
import { quadraticForm, rowOf } from '../../../numeric/matrix';
import { indices, mean, pick, quantileOfSorted, sorted } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { makeRecord, makeTable } from '../../../report/result';
import { formatNumber, formatPercent } from '../../../report/words';
import { axisOf } from '../../present/plots';
import { changePart, usualTime } from '../change';
import {
  heldFixedNote,
  profileFigure,
  subjectGroups,
  subjectPaths,
  timeAxis,
  typicalCurves,
} from '../profiles';
import { profileOfRow, timePhrase } from '../structure';
import { type Part, joinParts } from '../../present/parts';
import { fixedEffectsOf } from './coefficients';
import type { Analysis } from './parts';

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
    caption:
      'A thick line is the fitted course of a typical patient, with its ' +
      `${formatPercent(options.level, 5)} confidence band.${heldFixedNote(structure)}`,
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
    caption:
      'Each line joins a patient’s fitted values at their visits.' +
      `${censored.length > 0 ? ' Points show where the model expects the censored readings to lie.' : ''}`,
    supplementary: true,
    x: timeAxis(structure),
    y: axisOf(sample, outcome),
    layers,
  };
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
      title: `Course of ${structure.outcome} over time`,
      flagged,
      ...typicalLayers(analysis),
    }),
    ownCurvesFigure(analysis),
  ];
  if (time === undefined || !variables.some(({ name }) => name === time)) return { figures };
  const horizon = options.horizon ?? usualTime(structure, -1);
  return joinParts([
    { figures },
    changePart(fixedEffectsOf(analysis), horizon),
    spreadPart(analysis, time, horizon),
  ]);
}
