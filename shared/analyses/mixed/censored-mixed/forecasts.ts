/** Forecasts for the patients asked about, and how well each structure forecasts readings that it has not seen. */
import type { Profile } from '../../../formula/design';
import type { Job } from '../../../job';
import { type HeldOut, forecast, holdOutTask } from '../../../models/mixed/prediction';
import { criticalValue } from '../../../numeric/distributions';
import { extent, grid, mean, pick } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Figure } from '../../../report/figure';
import { type Check, makeTable } from '../../../report/result';
import { count, estimatePhrase, formatPercent, subjectName } from '../../../report/words';
import { axisOf } from '../../present/plots';
import { subjectPaths, timeAxis } from '../profiles';
import { profileOfRow, timePhrase } from '../structure';
import type { Part } from '../../present/parts';
import { type Analysis, CORRELATION_NAMES, fitsOf } from './parts';

const GROUP = 'Forecasts';
/** This many forecasts get a sentence and a figure; the table has them all. */
const MOST_SHOWN = 3;
const PATH_POINTS = 40;

interface Request {
  /** −1 for a new patient. */
  subject: number;
  profile: Profile;
  time: number;
}

function readRequest({ structure, options }: Analysis, given: Profile): Request {
  const subject =
    given[options.subject] === undefined
      ? -1
      : structure.subjects.levels.indexOf(String(given[options.subject]));
  const rows = structure.subjects.members[subject];
  const profile = { ...(rows && profileOfRow(structure, rows[rows.length - 1])), ...given };
  return {
    subject,
    profile,
    time: options.time === undefined ? (rows?.length ?? 0) + 1 : Number(given[options.time]),
  };
}

function forecastAt(
  { structure, fit, options }: Analysis,
  { subject, profile }: Request,
  time: Float64Array,
) {
  const profiles = Array.from(time, (at) =>
    structure.time === undefined ? profile : { ...profile, [structure.time]: at },
  );
  const found = forecast(fit, [subject], {
    starts: Int32Array.of(0, time.length),
    time,
    mean: structure.at(profiles),
  });
  const edge = (side: number) =>
    found.mean.map((value, row) => value + side * criticalValue(options.level) * found.totalSd[row]);
  return { ...found, lower: edge(-1), upper: edge(1) };
}

function forecastFigure(analysis: Analysis, request: Request, index: number): Figure[] {
  const { structure, options } = analysis;
  const { data, sample, variables, units } = structure;
  const rows = structure.subjects.members[request.subject];
  if (!rows) return [];
  const last = data.time[rows[rows.length - 1]];
  const hasPath =
    request.time > last &&
    structure.time !== undefined &&
    !variables.some(({ name, levels }) => name === structure.time && levels);
  const x = hasPath ? grid(last, request.time, PATH_POINTS) : Float64Array.of(request.time);
  const { mean: y, lower, upper } = forecastAt(analysis, request, x);
  const style = { name: 'Forecast', color: 1 };
  return [
    {
      id: `forecast-${index + 1}`,
      title: `Forecast for ${subjectName(units.ids[request.subject])}`,
      caption:
        'The patient’s readings, and the range in which a new reading is expected ' +
        `${formatPercent(options.level, 5)} of the time if the fitted course continues.`,
      group: GROUP,
      x: timeAxis(structure),
      y: axisOf(sample, structure.outcome),
      layers: [
        { kind: 'paths', paths: subjectPaths(structure, data.y, [request.subject]) },
        {
          kind: 'points',
          name: 'Readings',
          x: pick(data.time, rows),
          y: pick(data.y, rows),
          rows: pick(sample.rows, rows),
          censoring: pick(data.sides, rows),
        },
        { kind: 'band', ...style, x, lower, upper },
        { kind: 'line', ...style, x, y, dashed: true },
        {
          kind: 'interval',
          ...style,
          at: x.subarray(-1),
          estimate: y.subarray(-1),
          lower: lower.subarray(-1),
          upper: upper.subarray(-1),
        },
      ],
    },
  ];
}

export function forecastPart(analysis: Analysis): Part {
  const { structure, options } = analysis;
  if (options.predict.length === 0) return {};
  const { units, sample, outcome } = structure;
  const rows = options.predict.map((given) => {
    const request = readRequest(analysis, given);
    const { mean: values, sd, lower, upper } = forecastAt(analysis, request, Float64Array.of(request.time));
    if (!Number.isFinite(lower[0]))
      throw new Refusal(
        `The curve cannot be computed at ${timePhrase(structure, request.time)}. Choose another time for the forecast.`,
        'predict',
      );
    const others = Object.entries(request.profile).filter(
      ([name]) => name !== options.subject && name !== options.time,
    );
    return {
      ...request,
      given: others.map(([name, value]) => `${name} ${value}`).join(', '),
      estimate: values[0],
      sd: sd[0],
      lower: lower[0],
      upper: upper[0],
    };
  });
  const percent = formatPercent(options.level, 5);
  const note =
    'SD takes the model’s parameters as known. The prediction interval, for a new reading, allows for the error in the coefficients too.';
  const table = makeTable({ id: 'forecasts', title: `Forecasts of ${outcome}`, note, group: GROUP }, rows, [
    ['subject', 'Patient', ({ subject }) => units.ids[subject] ?? 'New patient', 'id'],
    ['time', 'Time', ({ time }) => time],
    rows.some(({ given }) => given) && ['given', 'Given', ({ given }) => given, 'text'],
    ['estimate', 'Forecast', ({ estimate }) => estimate],
    ['sd', 'SD', ({ sd }) => sd],
    ['lower', `Lower ${percent}`, ({ lower }) => lower],
    ['upper', `Upper ${percent}`, ({ upper }) => upper],
  ]);
  const shown = rows.slice(0, MOST_SHOWN);
  const summary = shown.map((row) => {
    const who = row.subject < 0 ? 'a new patient' : subjectName(units.ids[row.subject]);
    return (
      `For ${who} at ${timePhrase(structure, row.time)}, the forecast ${outcome} is ` +
      `${estimatePhrase(row, options.level, sample.unit(outcome), 'prediction interval')}.`
    );
  });
  const [first, last] = extent(structure.data.time);
  const message =
    `A forecast lies outside the times observed (${timePhrase(structure, first)} to ` +
    `${timePhrase(structure, last)}). It assumes that the fitted course continues.`;
  const checks: Check[] = rows.some(({ time }) => time < first || time > last)
    ? [{ level: 'info', message }]
    : [];
  return {
    summary,
    checks,
    tables: [table],
    figures: shown.flatMap((row, index) => forecastFigure(analysis, row, index)),
  };
}

/** Over the measured readings: a censored one has no value to miss. */
function accuracyOf({ y, sides, mean: forecasts }: HeldOut) {
  const errors = y.map((value, row) => value - forecasts[row]).filter((_, row) => sides[row] === 0);
  return {
    readings: errors.length,
    censored: y.length - errors.length,
    mae: mean(errors.map(Math.abs)),
    mse: mean(errors.map((error) => error * error)),
  };
}

export async function accuracyPart({ structure, candidates, options }: Analysis, job: Job): Promise<Part> {
  const last = options.holdOut;
  if (last === 0 || structure.subjects.members.every((rows) => rows.length <= last + 1)) return {};
  const fits = fitsOf(candidates).map(({ settings, parameters, effects }) => ({
    settings,
    parameters,
    effects,
  }));
  const results = await job.map(
    holdOutTask,
    { data: structure.data, fits, last },
    fits.length,
    'Testing the forecasts',
  );
  const rows = results.flatMap((result, at) =>
    result ? { name: CORRELATION_NAMES[fits[at].settings.correlation], ...accuracyOf(result) } : [],
  );
  const which = `each patient’s last ${last === 1 ? 'reading' : count(last, 'reading')}`;
  const message = `Forecast accuracy is missing for ${rows.length > 0 ? 'some structures' : 'this model'}, which cannot be fitted without ${which}.`;
  const checks: Check[] = rows.length < fits.length ? [{ level: 'info', message }] : [];
  if (rows.length === 0) return { checks };
  const skipped =
    rows[0].censored > 0 ? ` Errors leave out ${count(rows[0].censored, 'censored reading')}.` : '';
  const note = `The model was refitted without ${which}, which it then forecast. Lower is better.${skipped}`;
  const table = makeTable(
    { id: 'forecast-accuracy', title: 'How well the model forecasts', note, group: GROUP },
    rows,
    [
      ['correlation', 'Errors', ({ name }) => name, 'text'],
      ['readings', 'Readings forecast', ({ readings }) => readings, 'integer'],
      ['mae', 'Mean absolute error', ({ mae }) => mae],
      ['mse', 'Mean squared error', ({ mse }) => mse],
    ],
  );
  return { checks, tables: [table] };
}
