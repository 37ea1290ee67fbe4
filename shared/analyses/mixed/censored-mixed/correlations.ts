/** Fitting the correlation structures, and showing them side by side. */
import type { Job } from '../../../job';
import {
  type MixedFit,
  informationCriteria,
  mixedFitter,
  shiftsWholeProfile,
} from '../../../models/mixed/fit';
import { type Correlation, errorCorrelation } from '../../../models/mixed/parameters';
import { dot, entry } from '../../../numeric/matrix';
import { extent, grid, mean } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { type Check, type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { formatNumber, listOf } from '../../../report/words';
import { timeAxis } from '../profiles';
import { type MixedStructure, pooledStart } from '../structure';
import { describeTies } from './check';
import type { Options } from './fields';
import type { Part } from '../../present/parts';
import { type Analysis, CORRELATION_NAMES, type Candidate, fitsOf, gapPhrase } from './parts';

const ALL: Correlation[] = ['none', 'ar1', 'dec', 'exchangeable'];
const ABSORBED = 'Not identifiable: the same model as Independent';
const NOT_CONVERGED = 'Did not converge';
const MOST_VISITS = 9;
/** Fewer pairs give no correlation worth showing. */
const FEWEST_PAIRS = 4;
const GROUP = 'Correlation between visits';

/** The fit is the converged one with the lowest AIC or, where none converged, the first that was tried. */
export function compareCorrelations(
  structure: MixedStructure,
  options: Options,
  job: Job,
): { fit: MixedFit; candidates: Candidate[] } {
  const report = (correlation: Correlation) =>
    job.progress(`Fitting: ${CORRELATION_NAMES[correlation]} errors`, ALL.indexOf(correlation) / ALL.length);
  const fitter = mixedFitter(
    structure.data,
    options.covariance === 'diagonal',
    pooledStart(structure, options.start),
    report,
  );
  const isAbsorbed = shiftsWholeProfile(fitter('none'));
  const asked = options.correlation;
  const wanted: Correlation[] =
    asked === 'best' ? ALL : asked === 'exchangeable' && isAbsorbed ? ['none', asked] : [asked];
  const untimed =
    structure.time === undefined
      ? 'Needs a time column'
      : describeTies(structure) && 'Not fitted: repeated times';
  const candidates = wanted.map((correlation): Candidate => {
    if (correlation === 'exchangeable' && isAbsorbed) return { correlation, note: ABSORBED };
    if ((correlation === 'ar1' || correlation === 'dec') && untimed) return { correlation, note: untimed };
    const fit = fitter(correlation);
    return fit.converged ? { correlation, fit } : { correlation, note: NOT_CONVERGED };
  });
  const ranked = fitsOf(candidates).sort((a, b) => informationCriteria(a).aic - informationCriteria(b).aic);
  return { fit: ranked[0] ?? fitter(wanted[0]), candidates };
}

function criteriaTable({ candidates, fit, structure }: Analysis): ResultTable {
  const rows = candidates.map((candidate) => ({
    ...candidate,
    ...(candidate.fit && informationCriteria(candidate.fit)),
  }));
  const several = candidates.length > 1;
  const tests = several
    ? ' Likelihood-ratio tests against independence are not standard χ² tests, since it lies on a boundary.'
    : '';
  const note = `Lower AIC, AICc and BIC are better; differences under 2 matter little. BIC counts readings.${tests}`;
  return makeTable(
    {
      id: 'correlations',
      title: several ? 'Correlation structures compared' : 'Fit of the model',
      note,
      group: GROUP,
    },
    rows,
    [
      ['correlation', 'Errors', ({ correlation }) => CORRELATION_NAMES[correlation], 'text'],
      ['parameters', 'Parameters', ({ count }) => count, 'integer'],
      [
        'logLikelihood',
        structure.model ? 'Log-likelihood (approximate)' : 'Log-likelihood',
        (row) => row.fit?.logLikelihood,
      ],
      ['aic', 'AIC', ({ aic }) => aic],
      ['aicc', 'AICc', ({ aicc }) => aicc],
      ['bic', 'BIC', ({ bic }) => bic],
      several && ['note', 'Note', (row) => (row.fit === fit ? 'Used' : (row.note ?? '')), 'text'],
    ],
  );
}

function sideBySideTable({ structure }: Analysis, fits: MixedFit[]): ResultTable {
  const note =
    'A conclusion that holds in every column does not depend on the choice of correlation. SE: standard error.';
  return makeTable(
    { id: 'coefficients-by-correlation', title: 'Estimates under each structure', note, group: GROUP },
    structure.fixedNames,
    [
      ['term', 'Term', (name) => name, 'text'],
      ...fits.flatMap(({ settings: { correlation }, parameters, covariance }): ColumnSpec<string>[] => [
        [correlation, CORRELATION_NAMES[correlation], (_, j) => parameters.beta[j]],
        [`${correlation}Se`, 'SE', (_, j) => Math.sqrt(entry(covariance, j, j))],
      ]),
    ],
  );
}

function pearson(pairs: number[][]): number {
  const [a, b] = [0, 1].map((side) => {
    const values = pairs.map((pair) => pair[side]);
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  return pairs.length < FEWEST_PAIRS ? NaN : dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

function visitTable({ structure: { subjects, data } }: Analysis): ResultTable {
  const having = (visit: number) => subjects.members.filter((rows) => rows.length > visit);
  const visits = Array.from({ length: MOST_VISITS }, (_, visit) => visit).filter(
    (visit) => visit < 2 || having(visit).length >= FEWEST_PAIRS,
  );
  const between = (j: number, k: number) =>
    pearson(having(Math.max(j, k)).map((rows) => [data.y[rows[j]], data.y[rows[k]]]));
  const note = `Across patients, by the order of each patient’s readings (up to ${MOST_VISITS}), with limits taken as values. No model is involved.`;
  return makeTable(
    {
      id: 'visit-correlations',
      title: 'Observed correlation by visit number',
      note,
      group: GROUP,
      supplementary: true,
    },
    visits,
    [
      ['visit', 'Visit', (visit) => visit + 1, 'integer'],
      ...visits.map((k): ColumnSpec<number> => [`visit${k + 1}`, String(k + 1), (j) => between(j, k)]),
    ],
  );
}

function lagFigure({ structure, fit: chosen }: Analysis, fits: MixedFit[]): Figure[] {
  if (fits.every(({ settings }) => settings.correlation === 'none')) return [];
  const { time } = structure.data;
  const longest = extent(
    structure.subjects.members.map((rows) => time[rows[rows.length - 1]] - time[rows[0]]),
  )[1];
  const x = grid(0, 1, 101)
    .map((share) => longest * share * share)
    .subarray(1);
  const layers = fits.map((fit, color): Layer => ({
    kind: 'line',
    name: CORRELATION_NAMES[fit.settings.correlation],
    color,
    dashed: fit !== chosen,
    x,
    y: x.map((lag) => errorCorrelation(fit.parameters, lag)),
  }));
  const caption =
    'How alike two errors of one patient are, by the time between them. ' +
    'The solid line is the structure used. Patients’ own effects add to this likeness.';
  return [
    {
      id: 'lag',
      title: 'Fitted correlation against the gap',
      caption,
      group: GROUP,
      x: { label: `Gap in ${timeAxis(structure).label}` },
      y: { label: 'Correlation', min: 0, max: 1 },
      layers,
    },
  ];
}

function comparisonChecks({ structure, options, candidates }: Analysis): Check[] {
  const checks: Check[] = [];
  const ties = options.correlation === 'best' && describeTies(structure);
  if (ties)
    checks.push({
      level: 'warning',
      message: `${ties}, so correlations that fade with time were not fitted. To compare them, correct the times or keep one reading of each pair.`,
    });
  const failed = candidates
    .filter(({ note }) => note === NOT_CONVERGED)
    .map(({ correlation }) => CORRELATION_NAMES[correlation]);
  if (failed.length > 0)
    checks.push({
      level: 'warning',
      message: `Left out of the comparison because the fit did not converge: ${listOf(failed)}.`,
    });
  if (options.correlation === 'exchangeable' && candidates.length > 1) {
    const message =
      'Each patient’s own level already makes any two readings equally alike, ' +
      'so an exchangeable correlation is not identifiable. The same model with independent errors is shown.';
    checks.push({ level: 'info', message });
  }
  return checks;
}

function comparisonSentence({ fit, structure }: Analysis, compared: number): string {
  const { settings, parameters } = fit;
  const lead =
    `Of ${compared} correlation structures, ` +
    `${CORRELATION_NAMES[settings.correlation].replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())} ` +
    'errors fit best (lowest AIC)';
  if (settings.correlation === 'none') return `${lead}.`;
  const which =
    settings.correlation === 'exchangeable'
      ? 'any two readings'
      : `readings ${gapPhrase(structure, parameters.gap)}`;
  return `${lead}: about a patient’s own course, ${which} have correlation ${formatNumber(errorCorrelation(parameters, parameters.gap), 2)}.`;
}

export function correlationPart(analysis: Analysis): Part {
  const fits = fitsOf(analysis.candidates);
  return {
    summary: fits.length > 1 ? [comparisonSentence(analysis, fits.length)] : [],
    checks: comparisonChecks(analysis),
    tables: [
      criteriaTable(analysis),
      ...(fits.length > 1 ? [sideBySideTable(analysis, fits)] : []),
      visitTable(analysis),
    ],
    figures: lagFigure(analysis, fits),
  };
}
